"""One reader per format of parallel text."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.readers.aligned import aligned_lines
from pipeline.readers.columns import is_header, language_named, named_positions, unnamed_positions
from pipeline.readers.delimited import read_cells
from pipeline.readers.selection import Selection
from pipeline.readers.text import open_bytes, read_lines

_SNIFFED_ROWS = 200
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_TMX_CODES = {"bpt", "ept", "it", "ph", "ut"}  # these hold the original's markup, not its text


@dataclass(frozen=True, slots=True)
class RawPair:
    """A pair as its file has it. `fault` names what makes the row unusable, if anything."""

    rw: str
    en: str
    document: str
    locator: str
    fault: str | None = None


def _pair(rw: str, en: str, document: str, locator: str) -> RawPair:
    rw, en = rw.strip(), en.strip()
    return RawPair(rw, en, document, locator, None if rw and en else "missing_side")


def read_aligned(rw: Path, en: Path, document: str, encoding: str | None) -> Iterator[RawPair]:
    for number, (rw_line, en_line) in enumerate(aligned_lines(rw, en, encoding), 1):
        if rw_line.strip() or en_line.strip():
            yield _pair(rw_line, en_line, document, f"line {number}")


def read_delimited(path: Path, document: str, selection: Selection) -> Iterator[RawPair]:
    rows = read_cells(path, selection.encoding)
    head = list(islice(rows, _SNIFFED_ROWS))
    if not head:
        return
    # Whatever stands above the header is a title.
    for index, (_, header) in enumerate(head[:10]):
        positions = named_positions(header, selection.columns)
        if positions or is_header(header):
            head, width = head[index + 1 :], len(header)
            break
    else:
        width = Counter(len(cells) for _, cells in reversed(head)).most_common(1)[0][0]
    rw, en = positions or unnamed_positions([row for _, row in head], selection.columns, str(path))
    for number, cells in chain(head, rows):
        if any(cells[width:]):
            yield RawPair(" | ".join(cells), "", document, f"line {number}", "extra_columns")
        elif cells != header or not positions:  # joined files repeat their header
            cells += [""] * (max(rw, en) + 1 - len(cells))
            yield _pair(cells[rw], cells[en], document, f"line {number}")


def read_json_lines(path: Path, document: str, selection: Selection) -> Iterator[RawPair]:
    def records() -> Iterator[tuple[str, dict[str, Any]]]:
        for number, line in enumerate(read_lines(path, selection.encoding), 1):
            if not line.strip():
                continue
            try:
                record = json.loads(line, strict=False)
            except (json.JSONDecodeError, RecursionError):
                record = None
            if not isinstance(record, dict):
                raise ValueError(
                    f"{path}, line {number}: not a JSON object; JSON Lines has one on each line"
                )
            yield f"line {number}", record

    return _pairs_of_records(records(), path, document, selection)


def read_parquet(path: Path, document: str, selection: Selection) -> Iterator[RawPair]:
    with open_bytes(path) as stream:
        try:
            batches = pq.ParquetFile(stream, pre_buffer=False).iter_batches(10_000)
            rows = chain.from_iterable(batch.to_pylist() for batch in batches)
            records = ((f"row {number}", row) for number, row in enumerate(rows, 1))
            yield from _pairs_of_records(records, path, document, selection)
        except pa.ArrowException as error:
            raise ValueError(f"{path} is not a readable Parquet file: {error}") from None


def _pairs_of_records(
    records: Iterable[tuple[str, dict[str, Any]]], path: Path, document: str, selection: Selection
) -> Iterator[RawPair]:
    flat = ((locator, _flatten(record)) for locator, record in records)
    head = list(islice(flat, _SNIFFED_ROWS))
    if not head:
        return
    names = list(dict.fromkeys(name for _, record in head for name in record))
    rows = [[record.get(name, "") for name in names] for _, record in head]
    rw, en = named_positions(names, selection.columns) or unnamed_positions(
        rows, selection.columns, f"{path} (fields: {', '.join(names)})"
    )
    for locator, record in chain(head, flat):
        yield _pair(record.get(names[rw], ""), record.get(names[en], ""), document, locator)


def _flatten(record: dict[str, Any]) -> dict[str, str]:
    """Fields by their innermost name: Hugging Face nests the languages under `translation`."""
    fields = {}
    for name, value in record.items():
        if isinstance(value, dict):
            fields.update(_flatten(value))
        elif isinstance(value, str | int | float):
            # JSON can spell half of a surrogate pair, which no table can store.
            fields[name] = str(value).encode("utf-8", "replace").decode()
    return fields


def read_tmx(path: Path, document: str, selection: Selection) -> Iterator[RawPair]:
    # Fed with decoded text, the parser ignores a declaration that an editor has made untrue.
    parser: Any = ElementTree.XMLPullParser(["end"])
    number = 0
    try:
        for chunk in _xml_chunks(path, selection.encoding):
            parser.feed(chunk)
            for _, element in parser.read_events():
                if _local_name(element) == "tu":
                    number += 1
                    sides = _segments(element)
                    yield _pair(
                        sides.get("rw", ""), sides.get("en", ""), document, f"unit {number}"
                    )
                    element.clear()
        parser.close()
    except ElementTree.ParseError as error:
        raise ValueError(f"{path} is not well-formed TMX ({error}); export it again") from None


def _xml_chunks(path: Path, encoding: str | None) -> Iterator[str]:
    started = False
    # Some tools write a whole translation memory on one line.
    for line in read_lines(path, encoding, limit=100_000_000):
        if started or line.strip():
            yield (line if started else line.lstrip()) + "\n"
            started = True


def _segments(unit: ElementTree.Element) -> dict[str | None, str]:
    return {
        language_named(variant.get(_XML_LANG) or variant.get("lang", "")): _plain_text(segment)
        for variant in unit
        for segment in variant
        if _local_name(segment) == "seg"
    }


def _plain_text(element: ElementTree.Element) -> str:
    inner = (
        ("" if _local_name(child) in _TMX_CODES else _plain_text(child)) + (child.tail or "")
        for child in element
    )
    return (element.text or "") + "".join(inner)


def _local_name(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]
