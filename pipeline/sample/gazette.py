"""The sample's gazette: an invented law, set in three columns like the real ones."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

from pipeline.sample.gazette_text import ARTICLES, CONTENTS, DATE, PREAMBLE, TITLE, Row

PAGE_SIZE = landscape(A4)
_MARGIN = 72
_GUTTER = 11
_FONT_SIZE = 12
_LEADING = 14

Block = tuple[Row, str]  # a paragraph in each language, and its font


class Text(NamedTuple):
    x: float
    y: float
    font: str
    text: str


def write_gazette(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    draw(folder / "public-libraries.pdf", typeset(law_blocks()))


def law_blocks() -> list[Block]:
    headings = [article[0] for article in ARTICLES]
    rows = [TITLE, CONTENTS, *headings, TITLE, PREAMBLE, *(r for a in ARTICLES for r in a), DATE]
    bold = {TITLE, CONTENTS, *headings}
    return [(row, "Times-Bold" if row in bold else "Times-Roman") for row in rows]


def typeset(blocks: Iterable[Block], size: tuple[float, float] = PAGE_SIZE) -> list[list[Text]]:
    """Start each paragraph level in all columns, and let it run on over the page."""
    width, height = size
    pages: list[list[Text]] = []
    y = 0.0
    for row, font in blocks:
        pitch = (width - 2 * _MARGIN + _GUTTER) / len(row)
        columns = [simpleSplit(text, font, _FONT_SIZE, pitch - _GUTTER) for text in row]
        for level in zip_longest(*columns):
            if y < _MARGIN:
                pages.append(_furniture(len(pages) + 1, width, height))
                y = height - _MARGIN
            pages[-1] += [
                Text(_MARGIN + pitch * index, y, font, line)
                for index, line in enumerate(level)
                if line
            ]
            y -= _LEADING
        y -= _LEADING
    return pages


def draw(path: Path, pages: Sequence[Sequence[Text]]) -> None:
    canvas = Canvas(str(path), PAGE_SIZE, invariant=True)
    for page in pages:
        for x, y, font, text in page:
            canvas.setFont(font, _FONT_SIZE)
            canvas.drawString(x, y, text)
        canvas.showPage()
    canvas.save()


def _furniture(number: int, width: float, height: float) -> list[Text]:
    head = "Official Gazette n° Sample of 15/01/2030"
    return [
        Text(width / 2 - 100, height - _MARGIN / 2, "Times-Italic", head),
        Text(width / 2, _MARGIN / 2, "Times-Roman", str(number)),
    ]
