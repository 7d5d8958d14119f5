"""Joining lines into running text."""

import re
from collections import Counter
from collections.abc import Iterable

_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
_BROKEN = re.compile(r"([^\W\d_]+)[-‐]\n([^\W\d_]+)")
# A line may also break after a slash, an elision or the hyphen of a number, with no space due.
_TIGHT = re.compile(r"(?<=\w[-/])\n(?=\w)|(?<=[^\W\daeious][’'‟])\n|\u00ad\n")


class Spelling:
    """A document's words, which tell a typesetter's hyphen from the hyphen of a compound."""

    def __init__(self, lines: Iterable[str]) -> None:
        text = "\n".join(lines).lower()
        broken = _BROKEN.findall(text) if "-\n" in text or "‐\n" in text else []
        self._counts = Counter(_WORD.findall(text) if broken else ())
        # For a word seen nowhere else, go by what this document's other hyphens proved to be.
        self._hyphenates = sum(self._evidence(head, tail) for head, tail in broken) >= 0

    def join(self, lines: Iterable[str]) -> str:
        text = "\n".join(lines)
        if "-\n" in text or "‐\n" in text:
            text = _BROKEN.sub(self._mend, text)
        return _TIGHT.sub("", text).replace("\n", " ")

    def _evidence(self, head: str, tail: str) -> int:
        """1 if the halves are more often one word, -1 if a compound, 0 if there is no telling."""
        solid, compound = self._counts[head + tail], self._counts[f"{head}-{tail}"]
        if solid != compound:
            return 1 if solid > compound else -1
        return -any(self._counts[half] > 1 and len(half) > 3 for half in (head, tail))

    def _mend(self, match: re.Match[str]) -> str:
        head, tail = match.groups()
        evidence = self._evidence(head.lower(), tail.lower())
        same_case = head[-1].isupper() == tail[0].isupper()
        is_solid = evidence > 0 or (evidence == 0 and self._hyphenates and same_case)
        return head + tail if is_solid else f"{head}-{tail}"
