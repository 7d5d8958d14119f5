"""Seeing to it that numbers, addresses and unknown names survive translation.

What no model could copy is swapped for a number first. Afterwards each item is looked for in the
translation: a garbled copy is mended, and a lost one is put back where it stood in the source.
"""

import re
from collections.abc import Callable
from difflib import SequenceMatcher
from itertools import count
from typing import NamedTuple

from model.text.normalize import normalize

_OPAQUE = re.compile(
    r"""
    \b(?:[a-zA-Z]{2,10}://|www\.)\S*[^\s.,;:!?'"”’»)\]]
    | (?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+
    | (?<![\w.-])(?:[a-zA-Z\d-]+\.)+(?:com|org|net|edu|gov|info|io|rw)\b(?:/\S*[\w/])?
    | (?<!\w)[@\#][^\W\d]\w+
    | (?<!\S)\S{41,}
    | (?<![\w.,])(?<![^\W\d]-)\d{1,3}(?:[ \u00a0\u202f]\d{3})+(?!\d)   # 12 500 is one number
    | \b[A-Z]{2}[A-Za-z-]{0,12}\d+\b | \b(?:[A-Z]\d+){2,}\b   # COVID-19, H5N1
    | (?:[^\W\d_\x00-\u036f\u1e00-\u1eff\ufb00-\ufb04][^\x00-\x7f]*\s?)+(?<!\s)   # other scripts
    """,
    re.VERBOSE,
)
_NUMBER = re.compile(r"(?:[$€£]|(?<!\S)[-−])?(?<![^\W_])\d+(?:[.,:/-]\d+)*(?: ?%|°[CF])?")
_WORD = re.compile(r"(?:\b[OD]'(?=[A-Z]))?[^\W\d_]\w+(?:-[A-Z\d]\w*)*")
_NAME_PART = re.compile(r"(?<!\w)[^\W\d_]\w+")
_LETTER = re.compile(r"[^\W\d_]")
_FIRST_PLACEHOLDER = 71
_GARBLED_NAME = 0.5  # the least likeness of a name and a model's try at it


class _Item(NamedTuple):
    text: str
    place: float  # as a share of the sentence


class Protected:
    def __init__(self, sentence: str, is_name: Callable[[str, bool], bool]) -> None:
        """`is_name` takes a capitalised word, and whether it opens the sentence."""
        self._hidden: dict[str, str] = {}
        free = (str(n) for n in count(_FIRST_PLACEHOLDER) if str(n) not in sentence)

        def hide(found: re.Match[str]) -> str:
            self._hidden[placeholder := next(free)] = found[0]
            before = sentence[found.start() - 1 : found.start()]
            return (
                " " * before.isalnum() + placeholder + " " * sentence[found.end() :][:1].isalnum()
            )

        text = normalize(_OPAQUE.sub(hide, sentence))
        # Models see few sentences in capitals, and copy or mangle them.
        words = _WORD.findall(text)
        self._shouts = text.isupper() and bool(
            words[1:] or (words and not is_name(words[0], False))
        )
        self.text = text = text.capitalize() if self._shouts else text
        self.has_words = bool(_LETTER.search(text))
        self._numbers = [_item(found) for found in _NUMBER.finditer(text)]
        self._names = [
            _item(found)
            for index, found in enumerate(_WORD.finditer(text))
            if found[0][0].isupper()
            and any(is_name(part, index == 0) for part in _NAME_PART.findall(found[0]))
        ]

    def restore(self, translation: str) -> str:
        # A second mention is often a pronoun, so once is enough for a name.
        names = list({name.text: name for name in self._names}.values())
        for name in names:
            if "-" in name.text:  # its parts may have come apart
                translation = re.sub(name.text.replace("-", r"[\s-]*"), name.text, translation)
        text = _mend(translation, names, _WORD, self._name_likeness)
        text = _mend(text, self._numbers, _NUMBER, _likeness)
        text = text.upper() if self._shouts else text
        return re.sub(r"\d+", lambda found: self._hidden.get(found[0], found[0]), text)

    def _name_likeness(self, name: str, word: str) -> float | None:
        if name == word:
            return 1
        is_candidate = word[0].isupper() and word not in _WORD.findall(self.text)
        likeness = _likeness(name.lower(), word.lower()) if is_candidate else 0
        return likeness if likeness >= _GARBLED_NAME else None


def _item(found: re.Match[str]) -> _Item:
    return _Item(found[0], found.start() / max(len(found.string) - len(found[0]), 1))


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()


def _mend(
    text: str,
    items: list[_Item],
    pattern: re.Pattern[str],
    likeness: Callable[[str, str], float | None],
) -> str:
    """Pair the items with the pattern's matches, the most alike and then the nearest first."""
    found = list(pattern.finditer(text)) if items else []
    pairs = sorted(
        (-score, abs(item.place - _item(match).place), i, j)
        for i, item in enumerate(items)
        for j, match in enumerate(found)
        if (score := likeness(item.text, match[0])) is not None
    )
    lost, mended = dict(enumerate(items)), {}
    for *_, i, j in pairs:
        if i in lost and found[j].start() not in mended:
            mended[found[j].start()] = lost.pop(i).text
    words = pattern.sub(lambda match: mended.get(match.start(), match[0]), text)
    body = words.rstrip(".!?")
    parts = body.split()
    length = len(parts)
    for item in reversed(lost.values()):
        parts.insert(round(item.place * length), item.text)
    return " ".join(parts) + words[len(body) :]
