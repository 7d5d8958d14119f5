"""Seeing to it that numbers, addresses, placeholders and names survive translation.

What no model could copy is swapped for a number first. Afterwards each item is looked for in the
translation: a garbled copy is mended, and a lost one is put back beside its neighbour.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache
from typing import Literal

from model.text.normalize import normalize
from model.text.repairs import Edit, Links, applied, insertion, replacements
from model.text.stand_ins import StandIns

# Training never taught an unknown name, so it must be copied. It taught that a known one is.
NameKind = Literal["unknown", "known"] | None

_NUMBER = re.compile(r"(?:[$€£]|(?<!\S)[-−])?(?<![^\W_])\d+(?:[.,:/-]\d+)*(?: ?%|°[CF])?")
_WORD = re.compile(r"(?:\b[OD]'(?=[A-Z]))?[^\W\d_]\w+(?:-[A-Z\d]\w*)*")
_NAME_PART = re.compile(r"(?<!\w)[^\W\d_]\w+")
_LETTER = re.compile(r"[^\W\d_]")
_GARBLED_NAME = 0.5  # the least likeness of a name and a model's try at it
_SHORTEST_COPY = 4  # shorter words may be alike in both languages by chance: No, no
_LINKED = 0.3  # the least confidence that a word stands for a name


class Protected:
    def __init__(
        self,
        sentence: str,
        name_kind: Callable[[str, bool], NameKind],
        prepare: Callable[[str], str] = str,
    ) -> None:
        """`name_kind` takes a capitalised word, and whether it opens the sentence."""
        self._stand_ins = StandIns(sentence)
        text = normalize(self._stand_ins.text)
        # Models see few sentences in capitals, and copy or mangle them.
        words = _WORD.findall(text)
        self._shouts = text.isupper() and bool(
            words[1:] or (words and name_kind(words[0], False) != "unknown")
        )
        self.text = text = prepare(text.capitalize() if self._shouts else text)
        self.has_words = bool(_LETTER.search(text))
        # A second mention is often a pronoun, so once is enough for a name.
        self._unknown_names: dict[str, re.Match[str]] = {}
        self._known_names: dict[str, re.Match[str]] = {}
        self._capitalised: dict[str, str] = {}  # by their lower case
        for index, word in enumerate(_WORD.finditer(text)):
            parts = _NAME_PART.findall(word[0]) if word[0][0].isupper() else []
            kinds = {name_kind(part, index == 0) for part in parts}
            if "unknown" in kinds:
                self._unknown_names.setdefault(word[0], word)
            elif kinds == {"known"}:
                self._known_names.setdefault(word[0], word)
            elif index and word[0].istitle() and len(word[0]) >= _SHORTEST_COPY:
                self._capitalised[word[0].lower()] = word[0]
        # The number of "Sputnik-1" comes back with its name.
        names = [word for word in _WORD.finditer(text) if word[0] in self._unknown_names]
        self._numbers = [
            number
            for number in _NUMBER.finditer(text)
            if not any(name.start() < number.end() <= name.end() for name in names)
        ]

    def restore(self, translation: str, links: Callable[[], Links] = tuple) -> str:
        """`links` aligns `text` with the translation. It is called only if an item is lost."""
        links = cache(links)
        translation = self._with_capitals(translation)
        names = list(self._name_edits(translation, links))
        mended, lost = replacements(self._numbers, _NUMBER.finditer(translation), _likeness)
        numbers = [*mended, *(insertion(number, translation, links()) for number in lost)]
        text = applied(translation, [*names, *numbers])
        return self._stand_ins.restore(text.upper() if self._shouts else text)

    def _with_capitals(self, translation: str) -> str:
        """A name that is also a common word may have been copied as that word: Keza, keza."""
        own, written = (set(_WORD.findall(text)) for text in (self.text, translation))
        lost = {
            small: name
            for small, name in self._capitalised.items()
            if small not in own and name not in written
        }
        return _WORD.sub(lambda word: lost.get(word[0], word[0]), translation)

    def _name_edits(self, translation: str, links: Callable[[], Links]) -> Iterator[Edit]:
        wanted = []
        for text, name in self._unknown_names.items():
            # The parts of a hyphenated name may have come apart.
            parts = r"[\s-]*".join(map(re.escape, text.split("-")))
            if found := re.search(rf"(?<!\w){parts}(?!\w)", translation):
                yield Edit(*found.span(), text)
            else:
                wanted.append(name)
        own = set(_WORD.findall(self.text))
        strangers = [
            w for w in _WORD.finditer(translation) if w[0][0].isupper() and w[0] not in own
        ]
        mended, lost = replacements(wanted, strangers, _name_likeness)
        yield from mended
        taken = {edit.start for edit in mended}
        # The first word has its capital anyway.
        strangers = [word for word in strangers if word.start() not in {0, *taken}]
        missing = [name for text, name in self._known_names.items() if text not in translation]
        for name in (*lost, *missing):
            # "Rwandan" is no other name than "Rwanda", and a pronoun may stand for a known one.
            others = [word for word in strangers if not _name_likeness(name[0], word[0])]
            if others and (impostor := _standing_for(name, others, links())):
                strangers.remove(impostor)
                yield Edit(*impostor.span(), name[0])
            elif name in lost:
                yield insertion(name, translation, links())


def _standing_for(
    name: re.Match[str], words: Sequence[re.Match[str]], links: Links
) -> re.Match[str] | None:
    for source, target, confidence in sorted(links, key=lambda link: -link[2]):
        if confidence >= _LINKED and source[0] < name.end() and name.start() < source[1]:
            for word in words:
                if target[0] < word.end() and word.start() < target[1]:
                    return word
    return None


def _name_likeness(name: str, word: str) -> float | None:
    likeness = _likeness(name.lower(), word.lower())
    return likeness if likeness >= _GARBLED_NAME else None


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()
