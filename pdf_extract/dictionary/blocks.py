"""Finding the headwords' style, and cutting the stream of runs into one block per entry."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from pdf_extract.dictionary.layout import Run
from pdf_extract.dictionary.styled import Styled
from pdf_extract.glyphs.hyphens import Spelling

_SAME_INDENT = 0.35  # font sizes


class Block(NamedTuple):
    page: int
    text: Styled


def headword_style(runs: list[Run]) -> str | None:
    """The commonest style among those whose stretches mostly begin at the start of a line."""
    # Two letters, or the initials that head each section would count.
    worded = (run for run in runs if sum(map(str.isalpha, run.text)) > 1)
    stretches = [list(stretch) for _, stretch in groupby(worded, key=lambda run: run.style)]
    # A reference, as after "See:", may share the headwords' style and start anywhere.
    firsts = [now[0] for before, now in pairwise(stretches) if not before[-1].text.endswith(":")]
    total = Counter(run.style for run in firsts)
    opening = Counter(run.style for run in firsts if run.indent is not None)
    likely = (style for style, count in opening.most_common() if count > 0.6 * total[style] > 1)
    return next(likely, None)


def blocks_of(runs: list[Run], headword: str) -> Iterator[Block]:
    """What comes before the first headword belongs to no entry on these pages, and is left out."""
    spelling = Spelling(run.text for run in runs)
    indents = Counter(
        round(run.indent, 1)
        for run in runs
        if run.style == headword and run.indent is not None and _has_word(run)
    )
    [(usual, _)] = indents.most_common(1)
    entries: list[list[Run]] = []
    for run in runs:
        is_aligned = run.indent is not None and abs(run.indent - usual) < _SAME_INDENT
        is_headword = run.style == headword and is_aligned and _has_word(run)
        if is_headword and not (entries and _continues(entries[-1], run)):
            entries.append([run])
        elif entries:
            entries[-1].append(run)
    for entry in entries:
        stretches = groupby(entry, key=lambda run: run.style)
        text = Styled.join((style, _text(list(part), spelling)) for style, part in stretches)
        yield Block(entry[0].page, text)


def _continues(entry: list[Run], run: Run) -> bool:
    """Whether a line that opens in the headwords' style is a wrapped headword or reference."""
    last = entry[-1]
    if last.text.endswith((":", ",", ";")):
        return True
    is_unfinished = last.style == run.style and not last.text.endswith(".")
    is_all_headword = all(each.style == run.style for each in entry)
    return is_unfinished and (is_all_headword or run.text.endswith(".") or ". " in run.text)


def _text(runs: list[Run], spelling: Spelling) -> str:
    return ("" if runs[0].indent is None else " ") + spelling.join(run.text for run in runs)


def _has_word(run: Run) -> bool:
    return any(character.isalpha() for character in run.text)
