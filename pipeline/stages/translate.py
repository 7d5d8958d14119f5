"""Translate every benchmark with the model of one direction."""

import sys
from pathlib import Path

from tqdm import tqdm

from model.decoding.config import SearchConfig
from model.translator import Translator
from pipeline.benchmarks import benchmark_splits, translation_file
from pipeline.errors import one_line_errors
from pipeline.files import write_lines
from pipeline.params.section import load_section


def main(direction: str) -> None:
    translator = Translator(Path("models") / direction, load_section("search", SearchConfig))
    for key, rows in tqdm(benchmark_splits().items(), direction, unit="set", disable=None):
        lines = translator.translate_lines(row[translator.source_language] for row in rows)
        write_lines(Path("data/translations") / translation_file(direction, *key), lines)


if __name__ == "__main__":
    with one_line_errors():
        main(sys.argv[1])
