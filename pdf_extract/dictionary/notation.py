"""The marks and labels in an entry that are no part of a translation."""

import re

from pdf_extract.dictionary.styled import Styled

_ABBREVIATIONS = ["e.g", "i.e", "esp", "sb", "sth", "s.o", "s.t", "Mr", "Mrs", "Dr", "St"]
_NOT_ABBREVIATED = "".join(rf"(?<!\b{re.escape(word)})" for word in _ABBREVIATIONS)
FULL_STOP = re.compile(rf"{_NOT_ABBREVIATED}\.(?=\s|$)")

# U+F0B7 is the bullet of the Symbol font.
_SENSE_MARK = re.compile(r"(?:\b\d{1,2}\.? ?)?[•●\uf0b7]")
# Tones, registers such as (BrE), and hints.
_BRACKETS = re.compile(r" ?(?:\[[^\[\]]*\]|\([^()]*\))")
_NOTE = re.compile(rf"\b(?:(?:Syn|Ant|See|Variant|Usage):|lit\.).*?(?:{FULL_STOP.pattern}|$)")
_PART_OF_SPEECH = re.compile(
    r"(?<![\w.'’-])(?:n|v|pl|phr|prop|adj|adv|loc|[Ii]nterj|conj|prep|pron|num)\.(?!\w)"
)
# Labels that could be words as well: they count only before the gloss, such as "BOTANY tree".
LEADING_LABEL = re.compile(r"^(?:proverb[.:]? (?=\w)|(?:[A-Z][A-Za-z]+[.:]|[A-Z]{5,}) (?=[a-z]))")


def senses_of(entry: Styled) -> list[Styled]:
    """An entry's senses, less their notation. The first starts with the headword."""
    return [
        sense.without(_BRACKETS).without(_NOTE).without(_PART_OF_SPEECH)
        for sense in entry.split(_SENSE_MARK)
    ]
