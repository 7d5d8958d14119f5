"""`semura score`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from eval.metrics import Score

Results = list[tuple[Path, dict[str, "Score"]]]


def score(
    hypotheses: Annotated[
        list[Path], typer.Argument(metavar="HYPOTHESIS...", help="Translations, one on each line.")
    ],
    ref: Annotated[Path, typer.Option(metavar="FILE", help="The reference translations.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """Score translations: chrF2, chrF++, BLEU and the paper's sentence-mean ChrF++."""
    from eval import metrics
    from pipeline.readers.aligned import aligned_lines

    results: Results = []
    for path in hypotheses:
        lines = list(aligned_lines(path, ref))
        if not any(reference.strip() for _, reference in lines):
            raise ValueError(f"{ref} has no text to score against")
        results.append((path, metrics.score(*zip(*lines, strict=True))))
    print(_json(results) if as_json else _table(results))


def _json(results: Results) -> str:
    objects = [
        {
            "file": str(path),
            **{name: each.value for name, each in scores.items()},
            "signatures": {name: each.signature for name, each in scores.items()},
        }
        for path, scores in results
    ]
    return json.dumps(objects, indent=2)


def _table(results: Results) -> str:
    first = results[0][1]
    lines = ["".join(f"{name:>7}  " for name in first) + "file"]
    for path, scores in results:
        values = (f"{each.value:{max(len(name), 7)}.2f}  " for name, each in scores.items())
        lines.append("".join(values) + str(path))
    return "\n".join([*lines, "", *(f"{name}: {each.signature}" for name, each in first.items())])
