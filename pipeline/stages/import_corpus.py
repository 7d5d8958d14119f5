"""Turn one entry of `corpora` into a table of pairs."""

import sys
from dataclasses import asdict
from pathlib import Path

from pipeline.errors import one_line_errors
from pipeline.params.corpora import Corpora
from pipeline.params.section import load_section
from pipeline.readers.pairs import read_pairs
from pipeline.sieve import sieve
from pipeline.tables import PAIRS


def main(name: str) -> None:
    corpus = load_section("corpora", Corpora)[name]
    with sieve(Path(f"data/corpora/{name}.parquet"), PAIRS, f"import_corpus/{name}") as sort:
        for pair in read_pairs(corpus.path, corpus):
            sort({**asdict(pair), "source": name, "synthetic": corpus.synthetic}, pair.fault)


if __name__ == "__main__":
    with one_line_errors():
        main(sys.argv[1])
