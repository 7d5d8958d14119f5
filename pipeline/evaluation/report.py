"""Write reports/index.html."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from eval.report import Curve, TestSet, render
from model.runtime.manifest import read_provenance
from pipeline.evaluation.rejected_examples import rejected_examples
from pipeline.evaluation.teacher_notices import teacher_notices
from pipeline.readers.text import read_lines
from pipeline.sample import Sample
from pipeline.sources.importing.benchmark_tables import benchmark_splits, translation_file
from pipeline.sources.params import Corpora, Dictionary
from pipeline.storage.files import write_lines
from pipeline.storage.params import load_section
from pipeline.storage.tables import DIRECTIONS
from pipeline.training.params import TRAINED, Encoders, Vocabulary

PAPER_TABLES = Path("reports/paper/tables.json")  # `semura ablate --tables` writes it

STEPS = {
    "extract_gazette": "Gazette extraction",
    "clean_pairs": "Pairs",
    "clean_augmented": "Augmented pairs",
    "clean_monolingual": "Monolingual text",
    "backtranslate": "Back-translation",
}


def main() -> None:
    corpus = {title: _report(stage) for stage, title in STEPS.items()}
    curves = {str(direction): dict(_curves(direction)) for direction in DIRECTIONS}
    paper = json.loads(PAPER_TABLES.read_bytes()) if PAPER_TABLES.exists() else None
    rejected = {
        title: rejected_examples(Path(f"data/rejects/{stage}.parquet"))
        for stage, title in STEPS.items()
    }
    facts, grammar = _report("facts"), _report("challenge")
    said = notices() + teacher_notices(read_provenance(TRAINED / each) for each in DIRECTIONS)
    page = render(said, list(_test_sets()), facts, grammar, corpus, curves, paper, rejected)
    write_lines(Path("reports/index.html"), [page])


def _report(name: str) -> Any:
    return json.loads(Path(f"reports/{name}.json").read_bytes())


def _test_sets() -> Iterator[TestSet]:
    comparison, splits = _report("comparison"), benchmark_splits()
    for direction in DIRECTIONS:
        source, target = direction.split("-")
        for (benchmark, split), rows in splits.items():
            if split == "test":
                ours = read_lines(
                    Path("data/translations") / translation_file(direction, benchmark, split)
                )
                lines = [
                    (row[source], text, row[target]) for row, text in zip(rows, ours, strict=True)
                ]
                yield TestSet(direction, benchmark, comparison[direction][benchmark][split], lines)


def _curves(direction: str) -> Iterator[tuple[str, Curve]]:
    for name, label in ("loss", "training"), ("validation_loss", "validation"):
        path = Path(f"reports/train/{direction}/plots/metrics/{name}.tsv")
        if path.exists():
            rows = [line.split() for line in read_lines(path)][1:]
            yield label, [(float(step), float(value)) for step, value in rows]


def notices() -> list[str]:
    """Return what must be said beside the workspace's scores."""
    said = data_notices()
    if model := load_section("vocabulary", Vocabulary).embeddings:
        said.append(f"The English embeddings start from those of a pretrained model: {model}.")
    for language, encoder in load_section("encoders", Encoders):
        if encoder:
            said.append(
                f"The model from {language} reads with a pretrained encoder, {encoder.model}, "
                "whose training text we cannot check for benchmark sentences."
            )
    return said


def data_notices() -> list[str]:
    """Return what must be said of the training data beside any score."""
    said = []
    if load_section("sample", Sample).enabled:
        said.append(
            "The sample's text is synthetic: a small, model-written grammar made it. Scores on it "
            "show that the models learn, and say nothing about real Kinyarwanda."
        )
    if names := [name for name, each in load_section("corpora", Corpora).items() if each.synthetic]:
        kind = "machine-translated or model-written text"
        said.append(f"The training data includes {kind}: {', '.join(names)}.")
    dictionaries = load_section("dictionaries", dict[str, Dictionary])
    if names := [name for name, each in dictionaries.items() if each.synthetic]:
        said.append(f"The training data includes model-written word lists: {', '.join(names)}.")
    return said
