"""`semura init` and `semura rebuild`."""

from pathlib import Path
from typing import Annotated

import typer

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR")]
MirrorOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Copy the public files from here instead of the network."),
]


def init(
    folder: FolderArgument,
    profile: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="sample (offline, minutes), laptop (public data, hours) or paper (GPUs).",
        ),
    ] = "sample",
    mirror: MirrorOption = None,
) -> None:
    """Make a workspace in which `dvc repro` runs."""
    from pipeline.workspace import create_workspace, profile_params

    create_workspace(folder, profile_params(profile), mirror)
    print(f"Made a {profile} workspace. Run `dvc repro` in {folder}; its settings are params.yaml.")


def rebuild(
    release: Annotated[Path, typer.Argument(metavar="RELEASE")],
    folder: FolderArgument,
    mirror: MirrorOption = None,
) -> None:
    """Rebuild a release's corpus in a workspace, and say which sources are identical.

    The exit status is 1 if any differs.
    """
    from pipeline.release import rebuilding

    verdicts = rebuilding.rebuild(release, folder, mirror)
    for source, verdict in verdicts:
        print(f"{source:32} {verdict}")
    raise typer.Exit(any(verdict != rebuilding.IDENTICAL for _, verdict in verdicts))
