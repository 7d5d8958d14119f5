"""Dictionary headwords. A verb may be cited with the end of its perfective: gukunda(-nze)."""

import re
from collections.abc import Iterable, Iterator, Mapping

from model.morphology.analysis import Reading
from model.morphology.grammar import INFINITIVE, PLAIN_ENDING

_HEADWORD = re.compile(r"([a-z]+) ?(?:\((?:-([a-z]*e)|[^()]*)\))?")


def parse_headwords(cited: Iterable[str]) -> dict[str, str]:
    """Each single lower-case word, with the end of its perfective or an empty string."""
    words: dict[str, str] = {}
    for entry in filter(None, map(_HEADWORD.fullmatch, cited)):
        words[entry[1]] = entry[2] or words.get(entry[1], "")
    return words


def cited_perfectives(
    headwords: Mapping[str, str], readings: Mapping[str, list[Reading]]
) -> Iterator[tuple[str, str]]:
    """Stems, and the perfectives that the dictionary gives them."""
    for word, ending in headwords.items():
        for _, prefixes, stem, suffixes, form, _ in readings[word] if ending else ():
            if form.tag == INFINITIVE and len(prefixes) == 1 and suffixes == (PLAIN_ENDING,):
                yield stem, re.sub("[^aeiou]*$", "", stem) + ending
