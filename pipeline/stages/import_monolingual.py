"""Turn one entry of the `monolingual` section into a table of sentences."""

import sys
from collections.abc import Iterator
from pathlib import Path

from pipeline.errors import one_line_errors
from pipeline.params.monolingual import MonolingualSource
from pipeline.params.section import load_section
from pipeline.readers.monolingual import read_passages
from pipeline.tables import MONOLINGUAL, Row, write_rows
from pipeline.tally import kept_rows
from pipeline.text.sentences import split_sentences


def main(name: str) -> None:
    sources = load_section("monolingual", dict[str, MonolingualSource])
    if name not in sources:
        raise ValueError(f"params.yaml: monolingual has no entry {name!r}")
    rows = kept_rows(_rows(name, sources[name]), MONOLINGUAL, f"import_monolingual/{name}")
    write_rows(Path(f"data/monolingual/{name}.parquet"), MONOLINGUAL, rows)


def _rows(name: str, source: MonolingualSource) -> Iterator[Row]:
    for text, document, fault in read_passages(source):
        row = {"language": source.language, "source": name, "document": document, "reason": fault}
        for sentence in [text] if fault else split_sentences(text):
            yield {**row, "text": sentence}


if __name__ == "__main__":
    with one_line_errors():
        main(sys.argv[1])
