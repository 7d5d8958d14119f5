"""One language's lines to paragraphs, across pages."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pdf_extract.gazette.labels import Label, split_label
from pdf_extract.glyphs.hyphens import Spelling
from pdf_extract.glyphs.lines import Line

_PARAGRAPH_STEP = 1.3  # times the usual step from one line to the next
_CLOSED = re.compile(r"""[.;:?!]\s?["'”’»)]*\.?$""")
_ITEM_CLOSED = re.compile(r"(,|[;,] (and|or|et|ou|na|cyangwa|kandi))$")


@dataclass(frozen=True)
class Paragraph:
    text: str  # without its label
    label: Label | None
    lines: tuple[Line, ...]

    @property
    def page(self) -> int:
        return self.lines[0].page

    @property
    def is_heading(self) -> bool:
        return self.label is not None and self.label.kind != "item"

    @property
    def article(self) -> str | None:
        """The number of the article that this paragraph opens."""
        return self.label.number if self.label and self.label.kind == "article" else None


def paragraphs_of(lines: Sequence[Line]) -> list[Paragraph]:
    spelling = Spelling(line.text for line in lines)
    setting = _Setting(lines)
    groups: list[list[Line]] = []
    for line in lines:
        if not groups or setting.starts_paragraph(groups[-1], line):
            groups.append([])
        groups[-1].append(line)
    paragraphs = []
    for group in groups:
        label, text = split_label(spelling.join(line.text for line in group))
        paragraphs.append(Paragraph(text, label, tuple(group)))
    return paragraphs


class _Setting:
    """How a column is set on each page: its right edge and its line spacing."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._right: dict[int, float] = defaultdict(float)
        for line in lines:
            self._right[line.page] = max(self._right[line.page], line.right)
        # Only steps inside a sentence count: a page of headings has few others.
        steps = defaultdict(list)
        for above, below in pairwise(lines):
            if above.page == below.page and below.text[0].islower():
                steps[above.page].append((below.baseline - above.baseline) / below.size)
        everywhere = [step for on_page in steps.values() for step in on_page]
        usual = float(np.median(everywhere)) if everywhere else 1.2
        self._leading: dict[int, float] = defaultdict(lambda: usual)
        for page, on_page in steps.items():
            if len(on_page) >= 6:
                self._leading[page] = sorted(on_page)[len(on_page) // 3]

    def starts_paragraph(self, group: list[Line], line: Line) -> bool:
        above = group[-1]
        if line.page > above.page + 1:
            return True
        is_new_page = line.page != above.page
        step = (line.baseline - above.baseline) / max(line.size, above.size)
        is_apart = step > _PARAGRAPH_STEP * self._leading[line.page] and not is_new_page
        is_closed = bool(_CLOSED.search(above.text[-5:]))
        label, _ = split_label(line.text)
        if label and label.kind != "item":
            return is_apart or is_closed or line.bold or self._has_room(above, line) or is_new_page
        if label:
            return self._starts_item(group, line, label, is_apart or is_closed)
        if line.text[0].islower() and above.bold == line.bold and not is_closed:
            return False
        if is_apart:
            return not _is_bare_item(group)
        if _is_bare_heading(group):
            return above.bold and not line.bold
        if above.bold != line.bold and _opens(line.text) and _ends_title(group, line):
            return True
        if not is_new_page:
            return is_closed and self._has_room(above, line)
        # No gap shows at a page break, so the words must tell.
        if _opens(line.text) and (is_closed or _is_capitals(line) != _is_capitals(above)):
            return True
        return (is_closed or _opens(line.text)) and self._has_room(above, line)

    def _starts_item(self, group: list[Line], line: Line, label: Label, is_clear: bool) -> bool:
        above = group[-1]
        # A wrapped "(5) years" or "2° of this Article" looks like an item too.
        if is_clear or _ITEM_CLOSED.search(above.text) or self._has_room(above, line):
            return True
        opening, _ = split_label(group[0].text)
        return bool(opening and opening.kind == "item" and line.left < above.left - line.size / 2)

    def _has_room(self, above: Line, below: Line) -> bool:
        """Whether the next word would have fitted, so that the break was the writer's."""
        first_word = len(below.text.partition(" ")[0])
        return self._right[above.page] - above.right > (first_word + 2) * 0.55 * below.size


def _opens(text: str) -> bool:
    return text.lstrip('“"«‘( ')[:1].isupper()


def _is_capitals(line: Line) -> bool:
    return line.bold and sum(map(str.isupper, line.text)) > 3 * sum(map(str.islower, line.text))


def _is_bare_item(group: list[Line]) -> bool:
    label, rest = split_label(group[0].text)
    return len(group) == 1 and label is not None and label.kind == "item" and not rest


def _is_bare_heading(group: list[Line]) -> bool:
    return len(group) == 1 and not split_label(group[0].text)[1]


def _ends_title(group: list[Line], line: Line) -> bool:
    """Bold also marks defined terms inside a sentence, so only a heading's bold counts."""
    label, _ = split_label(group[0].text)
    return label is not None and label.kind != "item" and not line.bold
