"""Standard input and output, for commands that work line by line."""

import select
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

FileArgument = Annotated[Path | None, typer.Argument(help="Default: standard input.")]


def print_lines(lines: Iterable[str]) -> None:
    """Write UTF-8 and LF whatever the locale, a line at a time for a reader who is waiting."""
    for line in lines:
        sys.stdout.buffer.write(line.encode() + b"\n")
        sys.stdout.buffer.flush()


def blocks(file: Path | None, size: int) -> Iterator[list[str]]:
    """The lines in blocks, cut short whenever standard input has no more to give just now."""
    from pipeline.readers.text import read_lines

    block = []
    for line in read_lines(file):
        block.append(line)
        if len(block) == size or not (file or select.select([sys.stdin], [], [], 0)[0]):
            yield block
            block = []
    yield block
