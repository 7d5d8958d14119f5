"""`semura init`."""

from pathlib import Path
from typing import Annotated

import typer


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    profile: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="sample (offline, minutes), laptop (public data, hours) or paper (GPUs).",
        ),
    ] = "sample",
    mirror: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Copy the public files from here instead of the network."),
    ] = None,
) -> None:
    """Make a workspace in which `dvc repro` runs."""
    from pipeline.workspace import create_workspace

    create_workspace(folder, profile, mirror)
    print(f"Made a {profile} workspace. Run `dvc repro` in {folder}; its settings are params.yaml.")
