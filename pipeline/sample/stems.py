"""The sample's stem list."""

from pathlib import Path

from pipeline.sample.words import VERBS


def write_stems(path: Path) -> None:
    lines = (f"V:{verb.stem} 1000\n" for verb in VERBS)
    path.write_text("".join(lines), encoding="utf-8", newline="\n")
