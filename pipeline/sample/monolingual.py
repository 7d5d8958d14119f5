"""The sample's monolingual files, one of each kind that a user might bring."""

import csv
import gzip
import textwrap
from pathlib import Path

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate

from pipeline.sample.grammar import sentence_pairs

_SENTENCES_A_PARAGRAPH = 5


def write_monolingual(folder: Path) -> None:
    (folder / "books").mkdir(parents=True, exist_ok=True)
    write_pdf_book(folder / "books" / "igitabo.pdf", _paragraphs(30, seed=201, side=0))
    wrapped = (textwrap.fill(paragraph, 70) for paragraph in _paragraphs(60, seed=202, side=0))
    (folder / "books" / "inkuru.txt").write_bytes(("\n\n".join(wrapped) + "\n").encode())

    dump = "".join(f"{en}\n" for _, en in sentence_pairs(300, seed=203))
    (folder / "sentences.en.gz").write_bytes(gzip.compress(dump.encode(), mtime=0))

    with (folder / "articles.tsv").open("w", encoding="utf-8", newline="") as file:
        rows = enumerate(_paragraphs(30, seed=204, side=1), 1)
        csv.writer(file, delimiter="\t").writerows([("id", "text"), *rows])


def write_pdf_book(path: Path, paragraphs: list[str]) -> None:
    style = ParagraphStyle("prose", fontSize=12, leading=15, spaceAfter=10)
    book = SimpleDocTemplate(str(path), invariant=True)
    book.build([Paragraph(paragraph, style) for paragraph in paragraphs])


def _paragraphs(count: int, seed: int, side: int) -> list[str]:
    sentences = [pair[side] for pair in sentence_pairs(count * _SENTENCES_A_PARAGRAPH, seed)]
    return [" ".join(sentences[start::count]) for start in range(count)]
