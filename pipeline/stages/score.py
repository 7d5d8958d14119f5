"""Score the translations of every benchmark."""

from pathlib import Path
from typing import Any

from eval.metrics import score
from pipeline.benchmarks import benchmark_splits, translation_file
from pipeline.errors import one_line_errors
from pipeline.files import write_json
from pipeline.languages import DIRECTIONS
from pipeline.readers.text import read_lines


def main() -> None:
    scores: dict[str, Any] = {direction: {} for direction in DIRECTIONS}
    signatures: dict[str, str] = {}
    for (benchmark, split), rows in benchmark_splits().items():
        for direction in DIRECTIONS:
            translations = Path("data/translations") / translation_file(direction, benchmark, split)
            references = [row[direction.split("-")[1]] for row in rows]
            found = score(list(read_lines(translations)), references)
            values = {name: round(each.value, 2) for name, each in found.items()}
            scores[direction].setdefault(benchmark, {})[split] = values
            signatures |= {name: each.signature for name, each in found.items()}
    write_json(Path("reports/scores.json"), scores)
    write_json(Path("reports/signatures.json"), signatures)


if __name__ == "__main__":
    with one_line_errors():
        main()
