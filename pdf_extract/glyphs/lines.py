"""Characters to lines, for a page of one column or one column of a page."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pdf_extract.glyphs.page import Integers, Mask, Page

# Distances are in font sizes.
_LINE_STEP = 0.55  # a superscript rises less than this, and the line above lies further off
_WORD_GAP = 0.19
_SQUEEZED_SPACE = 0.03
_OVERPRINT = 0.08
_RAISED = 0.2

_SYMBOL_FONT_DEGREE = "\uf0b0"
_BOLD = re.compile("bold|black|heavy|demi", re.IGNORECASE)


class Line(NamedTuple):
    text: str
    page: int
    left: float
    right: float
    baseline: float
    size: float
    bold: bool


def lines_of(page: Page) -> list[Line]:
    """The page's lines from top to bottom. Superscripts stay in their line."""
    blank = np.char.isspace(page.text)
    after_space = np.roll(blank, 1)[~blank]
    ink = page.select(~blank)
    if not len(ink):
        return []
    rows = _rows(ink)
    order = np.lexsort((ink.left, rows))
    order = order[~_overprinted(ink.select(order), rows[order])]
    ink, rows, after_space = ink.select(order), rows[order], after_space[order]

    starts = np.flatnonzero(np.diff(rows, prepend=-1))
    counts = np.diff(starts, append=len(ink))
    is_bold = np.array([bool(_BOLD.search(name)) for name in ink.font_names])[ink.font]
    # The median character speaks for the line, so that a superscript or bullet does not.
    typical = np.lexsort((ink.baseline, ink.size, rows))[starts + counts // 2]
    columns = zip(
        _texts(_with_ordinal_signs(ink, typical[rows]), starts, after_space),
        ink.left[starts].tolist(),
        np.maximum.reduceat(ink.right, starts).tolist(),
        ink.baseline[typical].tolist(),
        ink.size[typical].tolist(),
        (np.add.reduceat(is_bold, starts, dtype=np.intp) > 0.6 * counts).tolist(),
        strict=True,
    )
    return [Line(text, page.number, *measures) for text, *measures in columns]


def _rows(ink: Page) -> Integers:
    order = np.argsort(ink.baseline, kind="stable")
    size = ink.size[order]
    reach = _LINE_STEP * np.maximum(np.minimum(size[1:], size[:-1]), np.median(size))
    rows = np.zeros(len(ink), np.intp)
    rows[order[1:]] = np.cumsum(np.diff(ink.baseline[order]) > reach)
    return rows


def _overprinted(ink: Page, rows: Integers) -> Mask:
    """Some writers make bold by drawing a character twice."""
    repeated = (ink.text[1:] == ink.text[:-1]) & (rows[1:] == rows[:-1])
    return np.append(False, repeated & (np.diff(ink.left) < _OVERPRINT * ink.size[1:]))


def _with_ordinal_signs(ink: Page, typical: Integers) -> Page:
    """Typists make the ° of "n°" and "1°" from a raised o or zero, which would turn 1° into 10."""
    is_raised = ink.baseline[typical] - ink.baseline > _RAISED * ink.size[typical]
    is_alone = ~np.roll(is_raised & np.char.isdigit(ink.text), 1)
    is_sign = is_raised & is_alone & np.isin(ink.text, ("o", "O", "0"))
    return replace(ink, text=np.where(is_sign | (ink.text == _SYMBOL_FONT_DEGREE), "°", ink.text))


def _texts(ink: Page, starts: Integers, after_space: Mask) -> list[str]:
    gap = (ink.left - np.roll(ink.right, 1)) / np.maximum(ink.size, np.roll(ink.size, 1))
    before = np.where(gap > np.where(after_space, _SQUEEZED_SPACE, _WORD_GAP), " ", "")
    before[starts] = "\n"
    woven = np.column_stack((before, ink.text)).tobytes().decode("utf-32-le")
    return woven.replace("\0", "").split("\n")[1:]
