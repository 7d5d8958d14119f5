"""Pairs from a file, or from a folder of them, in whichever format they come."""

from collections.abc import Iterator
from pathlib import Path

from pipeline.readers import formats
from pipeline.readers.columns import language_named
from pipeline.readers.folders import matching_files
from pipeline.readers.formats import RawPair
from pipeline.readers.selection import Selection

_READERS = {
    **dict.fromkeys(["tsv", "csv", "tab", "txt"], formats.read_delimited),
    **dict.fromkeys(["jsonl", "json", "ndjson"], formats.read_json_lines),
    "tmx": formats.read_tmx,
    "parquet": formats.read_parquet,
}


def read_pairs(path: Path, selection: Selection) -> Iterator[RawPair]:
    """Yield every row under `path`, faulty ones too. A source with no usable pair is an error."""
    usable = False
    for pair in _read(path, selection):
        usable = usable or not pair.fault
        yield pair
    if not usable:
        raise ValueError(f"{path} holds no Kinyarwanda-English pair; check the path and languages")


def _read(path: Path, selection: Selection) -> Iterator[RawPair]:
    if not path.exists():
        raise ValueError(f"{path} does not exist; correct `path` in params.yaml")
    if not path.is_dir():
        if selection.lines or selection.files:
            raise ValueError(f"{path} is a file, but `files` and `lines` choose within a folder")
        yield from _read_table(path, path.name, selection)
        return
    if selection.lines:
        tables: list[Path] = []
        rw_files, en_files = (
            matching_files(path, selection.lines.rw),
            matching_files(path, selection.lines.en),
        )
        if len(rw_files) != len(en_files):
            raise ValueError(
                f"{path}: `lines` matches {len(rw_files)} Kinyarwanda files "
                f"but {len(en_files)} English ones"
            )
        aligned = list(zip(rw_files, en_files, strict=True))
    else:
        files = matching_files(path, selection.files or "**/*")
        tables, aligned = _sort_out(files)
    for rw, en in aligned:
        yield from formats.read_aligned(rw, en, rw.relative_to(path).as_posix(), selection.encoding)
    for table in tables:
        yield from _read_table(table, table.relative_to(path).as_posix(), selection)


def _sort_out(files: list[Path]) -> tuple[list[Path], list[tuple[Path, Path]]]:
    """Tell tables from line-aligned text, such as `news.rw` and `news.en`, and pair the latter."""
    tables = []
    sides: dict[Path, dict[str, Path]] = {}
    for file in files:
        name = file.name.removesuffix(".gz").removesuffix(".txt")
        stem, _, ending = name.rpartition(".")
        if language := language_named(ending):
            sides.setdefault(file.parent / f"{stem}.*", {})[language] = file
        else:
            tables.append(file)
    for found in sides.values():
        if len(found) == 1:
            raise ValueError(f"{next(iter(found.values()))} has no file in the other language")
    return tables, [(found["rw"], found["en"]) for found in sides.values()]


def _read_table(path: Path, document: str, selection: Selection) -> Iterator[RawPair]:
    ending = path.name.lower().removesuffix(".gz").rpartition(".")[2]
    if language_named(ending):
        raise ValueError(f"{path} is one side of line-aligned text; give the folder of both sides")
    if ending not in _READERS:
        raise ValueError(
            f"{path}: unknown format; use {', '.join(_READERS)} or line-aligned text, "
            "or choose the other files with `files`"
        )
    return _READERS[ending](path, document, selection)
