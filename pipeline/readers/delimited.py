"""Rows of cells from TSV and CSV files, whether or not their writer quoted fields."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from pipeline.readers.text import MAX_LINE_LENGTH, read_lines

_SEPARATORS = "\t;,|"
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?')  # Excel's first line
_SNIFFED_ROWS = 200
_MAX_LINES_IN_A_CELL = 500

csv.field_size_limit(MAX_LINE_LENGTH)


def read_cells(path: Path, encoding: str | None = None) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that is not blank, with the number of its first line."""
    head = list(islice(read_lines(path, encoding), 10 * _SNIFFED_ROWS))
    hint = _SEPARATOR_HINT.fullmatch(head[0].strip()) if head else None
    separator = hint[1] if hint else max(_SEPARATORS, key=lambda each: _regularity(head, each))
    rows = _rows(read_lines(path, encoding), separator)
    return islice(rows, 1, None) if hint else rows


def _regularity(lines: list[str], separator: str) -> float:
    """The share of rows that `separator` cuts into the usual number of cells."""
    widths = Counter(len(cells) for _, cells in islice(_rows(lines, separator), _SNIFFED_ROWS))
    share = max((n for width, n in widths.items() if width > 1), default=0) / (widths.total() or 1)
    # Prose has commas and semicolons of its own, but no tabs.
    return 2 * share if separator == "\t" else share


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    source = iter(lines)
    window = deque(islice(source, _MAX_LINES_IN_A_CELL))
    number = 1
    while window:
        cells, used = _first_row(window, separator)
        if any(cells := [cell.strip() for cell in cells]):
            yield number, cells
        number += used
        for _ in range(used):
            window.popleft()
        window.extend(islice(source, used))


def _first_row(lines: deque[str], separator: str) -> tuple[list[str], int]:
    """Parse one row and count its lines. A stray quote never swallows the rows after it."""
    if '"' in lines[0]:
        ended = (line + "\n" for line in lines)
        reader = csv.reader(ended, delimiter=separator, strict=True, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error:
            pass
        else:
            if separator != "\t" or not any("\t" in cell for cell in cells):
                return cells, reader.line_num
    return lines[0].split(separator), 1
