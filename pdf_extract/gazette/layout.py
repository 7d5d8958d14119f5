"""Which pages set languages side by side, and which language each column holds."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pdf_extract.gazette.gutters import Cuts, Words, split_at
from pdf_extract.glyphs.lines import Line, lines_of
from pdf_extract.glyphs.page import Page

Identify = Callable[[str], str]

_ENOUGH_LETTERS = 50  # to tell a language by
_SAMPLE = 200  # characters that are shown to the identifier
_STRAY_LINES = 2  # lines that may lie across a gutter without being a full-width block
_COMMON_WORD = re.compile(r"\b(?:[a-zà-ÿ]+|[A-ZÀ-Þ]{2,})\b")


@dataclass(frozen=True)
class Columns:
    """A page with a column for each language, in order from the left."""

    page_width: float
    cuts: Cuts
    lines: dict[str, list[Line]]


def find_columns(pages: Sequence[Page], identify: Identify) -> dict[int, Columns]:
    """The columns of each page that has them, by page number."""
    pages = [page for page in pages if len(page.ink())]
    words = {page.number: Words(page) for page in pages}
    found = {}
    for page in pages:
        if own := _own_columns(page, words[page.number], identify):
            found[page.number] = own
    # A page with little text, or with a table under it, is set like the page next to it.
    for order in (pages, pages[::-1]):
        neighbour: Columns | None = None
        for page in order:
            columns = found.get(page.number)
            if neighbour and not columns:
                columns = _columns_like(neighbour, page, words[page.number], identify)
            if neighbour := columns:
                found[page.number] = neighbour
    return dict(sorted(found.items()))


def language_of(text: str, identify: Identify) -> str | None:
    """None if there is too little to tell by. Names and figures say nothing of the language."""
    sample = " ".join(_COMMON_WORD.findall(text[: 3 * _SAMPLE]))[:_SAMPLE].lower()
    return identify(sample) if len(sample) >= _ENOUGH_LETTERS else None


def _own_columns(page: Page, words: Words, identify: Identify) -> Columns | None:
    for count in (3, 2):
        if cuts := words.cuts(count):
            columns = [lines_of(column) for column in split_at(page, cuts)]
            languages = _languages(columns, identify)
            lines = {key: each for key, each in zip(languages, columns, strict=True) if key}
            if len(lines) == count and {"rw", "en"} <= lines.keys():
                return Columns(page.width, cuts, lines)
    return None


def _columns_like(model: Columns, page: Page, words: Words, identify: Identify) -> Columns | None:
    across = words.across(model.cuts)
    has_wide_block = len(across) > _STRAY_LINES
    if has_wide_block:
        page = page.select(np.abs(page.baseline - page.baseline.clip(across[0], across[-1])) > 6)
    columns = [lines_of(column) for column in split_at(page, model.cuts)]
    agreements = [
        found == expected
        for found, expected in zip(_languages(columns, identify), model.lines, strict=True)
        if found
    ]
    needed = 2 if has_wide_block or not all(agreements) else 0
    if sum(agreements) < needed or abs(page.width - model.page_width) > 0.1 * page.width:
        return None
    return Columns(page.width, model.cuts, dict(zip(model.lines, columns, strict=True)))


def _languages(columns: list[list[Line]], identify: Identify) -> list[str | None]:
    return [language_of(" ".join(line.text for line in lines), identify) for lines in columns]
