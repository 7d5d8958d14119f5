"""Setting dictionary entries as Iriza 2006 does: justified columns under running headwords."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_CENTER, TA_JUSTIFY
from reportlab.lib.pagesizes import A5
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import BaseDocTemplate, Frame, PageBreak, PageTemplate, Paragraph

Marked = Sequence[tuple[str, str]]  # an entry as (role, text) runs, the headword first

_TITLE = "A Sample Dictionary"
_MARGIN = 36
_GUTTER = 14
_FONTS = {
    "headword": ("VeraBd", "black"),
    "bullet": ("VeraBd", "black"),
    "label": ("VeraIt", "black"),
    "en": ("Vera", "black"),
    "rw": ("Vera", "navy"),
    "example": ("VeraBI", "black"),
    "translation": ("Vera", "black"),
}


@dataclass(frozen=True)
class Look:
    fonts: Mapping[str, tuple[str, str]] = field(default_factory=lambda: _FONTS)  # face, colour
    size: float = 9
    columns: int = 2
    hanging_indent: float = 10


def typeset(path: Path, halves: Sequence[Sequence[Marked]], look: Look) -> list[tuple[int, int]]:
    """Write a title page, then each half from a new page. Return each half's page range."""
    for face in ("Vera", "VeraBd", "VeraIt", "VeraBI"):  # ReportLab ships these
        registerFont(TTFont(face, f"{face}.ttf"))
    title = ParagraphStyle("title", fontName="VeraBd", fontSize=16, leading=24, alignment=TA_CENTER)
    body = ParagraphStyle(
        "body",
        fontSize=look.size,
        leading=1.25 * look.size,
        spaceAfter=0.3 * look.size,
        leftIndent=max(look.hanging_indent, 0),
        firstLineIndent=-look.hanging_indent,
        alignment=TA_JUSTIFY,
        allowOrphans=1,
    )
    story = [Paragraph(_TITLE, title)]
    for half in halves:
        story.append(PageBreak())
        initial = ""
        for entry in half:
            if entry[0][1][0].upper() != initial:
                initial = entry[0][1][0].upper()
                story.append(Paragraph(initial, title))
            story.append(Paragraph("".join(_markup(*run, look) for run in entry), body))
    book = _Book(path, look)
    book.build(story)
    ends = [*book.last_pages, book.page]
    return [(ends[index] + 1, ends[index + 1]) for index in range(len(halves))]


def _markup(role: str, text: str, look: Look) -> str:
    face, colour = look.fonts["headword" if role == "homograph" else role]
    markup = f'<font name="{face}" color="{colour}">{escape(text)}</font>'
    return f'<sub rise="2">{markup}</sub>' if role == "homograph" else markup


class _Book(BaseDocTemplate):
    def __init__(self, path: Path, look: Look) -> None:
        # `invariant` leaves the date out, so the bytes never change.
        super().__init__(str(path), pagesize=A5, invariant=True, title=_TITLE)
        self.look = look
        self.last_pages: list[int] = []
        self.headwords: list[str] = []
        step = (A5[0] - 2 * _MARGIN + _GUTTER) / look.columns
        frames = [
            Frame(_MARGIN + column * step, 54, step - _GUTTER, A5[1] - 108, 0, 0, 0, 0)
            for column in range(look.columns)
        ]
        self.addPageTemplates(PageTemplate(frames=frames))

    def afterFlowable(self, flowable: Any) -> None:
        if isinstance(flowable, PageBreak):
            self.last_pages.append(self.page)
        elif isinstance(flowable, Paragraph) and flowable.style.name == "body":
            self.headwords += flowable.getPlainText().replace(",", " ").split()[:1]

    def afterPage(self) -> None:
        self.canv.setFont(self.look.fonts["headword"][0], self.look.size)
        if self.headwords:
            self.canv.drawString(_MARGIN, A5[1] - 36, self.headwords[0])
            self.canv.drawRightString(A5[0] - _MARGIN, A5[1] - 36, self.headwords[-1])
        self.headwords = []
        self.canv.setFont(self.look.fonts["en"][0], self.look.size)
        self.canv.drawString(_MARGIN, 28, _TITLE)
        self.canv.drawRightString(A5[0] - _MARGIN, 28, f"Page {self.page}")
