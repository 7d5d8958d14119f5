"""One reader for each format of dictionary."""

import json
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.dictionaries.glosses import translations
from pipeline.dictionaries.pdf import read_pdf
from pipeline.params.dictionaries import Dictionary
from pipeline.readers.formats import RawPair
from pipeline.readers.pairs import read_pairs
from pipeline.readers.text import read_text
from pipeline.tables import PAIRS, read_rows


def read_dictionary(entry: Dictionary) -> Iterator[RawPair]:
    """Yield every pair of a dictionary, those with a `fault` too."""
    if not entry.path.exists():
        raise ValueError(f"{entry.path} does not exist; correct `path` in params.yaml")
    if entry.path.is_dir() and entry.format != "pairs":
        raise ValueError(f"{entry.path} is a folder; give each {entry.format} file its own entry")
    match entry.format:
        case "pdf":
            return read_pdf(entry.path, entry.pages or {})
        case "word_list":
            return _read_word_list(entry.path, entry.encoding)
        case "crawl":
            return _read_crawl(entry.path)
        case _:
            return read_pairs(entry.path, entry)


def _read_word_list(path: Path, encoding: str | None) -> Iterator[RawPair]:
    expected = 'a word list is one JSON object such as {"inzu": "house, building"}'
    try:
        # As a tuple of items, since a dict would lose all but the last of a repeated headword.
        words = json.loads(read_text(path, encoding), object_pairs_hook=tuple, strict=False)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON ({error}); {expected}") from None
    if not isinstance(words, tuple) or not words:
        raise ValueError(f"{path} holds no headwords; {expected}")
    for number, (headword, meaning) in enumerate(words, 1):
        if not isinstance(meaning, str | None):
            raise ValueError(f"{path}: the meaning of {headword!r} is not text; {expected}")
        for rw, en, fault in translations(headword, meaning or "", ",;"):
            yield RawPair(rw, en, path.name, f"entry {number}", fault)


def _read_crawl(path: Path) -> Iterator[RawPair]:
    try:
        is_crawl = pq.read_schema(path).equals(PAIRS)
    except pa.ArrowInvalid:
        is_crawl = False
    if not is_crawl:
        raise ValueError(f"{path} is not the table that crawl_dictionary writes; correct `format`")
    for row in read_rows(path):
        place = row["document"], row["locator"]
        if row["locator"].startswith("example"):
            yield RawPair(row["rw"], row["en"], *place)
        else:
            for rw, en, fault in translations(row["rw"], row["en"], ",;"):
                yield RawPair(rw, en, *place, fault)
