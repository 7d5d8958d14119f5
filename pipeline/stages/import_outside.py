"""Check and copy another system's translations: files such as rw-en/flores200.test.txt."""

import sys
from pathlib import Path

from pipeline.benchmarks import benchmark_splits, translation_file
from pipeline.errors import one_line_errors
from pipeline.files import replacing, write_lines
from pipeline.languages import DIRECTIONS
from pipeline.params.outside import OutsideFileSets
from pipeline.params.section import load_section
from pipeline.readers.text import read_lines


def main(name: str) -> None:
    folder = load_section("outside_files", OutsideFileSets)[name].path
    sizes = {
        translation_file(direction, *key): len(rows)
        for key, rows in benchmark_splits().items()
        for direction in DIRECTIONS
    }
    given = [path.relative_to(folder) for path in sorted(folder.rglob("[!.]*.txt"))]
    if not given or not sizes.keys() >= set(given):
        stray = next((path for path in given if path not in sizes), "no .txt file")
        raise ValueError(f"{folder} has {stray}; name its files from {', '.join(map(str, sizes))}")
    with replacing(Path("data/outside") / name) as out:
        for path in given:
            lines, size = list(read_lines(folder / path)), sizes[path]
            if len(lines) < size or any(map(str.strip, lines[size:])):
                raise ValueError(
                    f"{folder / path} has {len(lines)} lines, but its benchmark has {size}"
                )
            write_lines(out / path, lines[:size])


if __name__ == "__main__":
    with one_line_errors():
        main(sys.argv[1])
