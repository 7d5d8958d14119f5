"""Stem lists in the format of KinyaBERT's vocabulary: `V:stem count` and `N:stem count`."""

import re
from collections.abc import Iterable

_GROUPS = {"V": "verb", "N": "noun"}
_ENTRY = re.compile(r"([VN]):([a-z]+)(?:\s+(\d{1,15}))?")


def parse_stem_list(lines: Iterable[str], name: str) -> dict[tuple[str, str], float]:
    """Counts by group and stem. Other kinds of line are passed over; a missing count is 1."""
    counts: dict[tuple[str, str], float] = {}
    is_blank = True
    for line in filter(None, map(str.strip, lines)):
        is_blank = False
        if entry := _ENTRY.fullmatch(line):
            key = _GROUPS[entry[1]], entry[2]
            counts[key] = counts.get(key, 0) + max(1, int(entry[3] or 1))
    if not counts and not is_blank:
        raise ValueError(f"{name} lists no stems; write lines such as 'V:kor 120' or 'N:ntu'")
    return counts
