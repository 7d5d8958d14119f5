"""The data files of a folder."""

from pathlib import Path

_PAPERWORK = ("readme", "license", "licence", "citation")


def matching_files(folder: Path, pattern: str) -> list[Path]:
    """In sorted order, without hidden files and paperwork such as a README."""
    files = sorted(
        file
        for file in folder.glob(pattern)
        if file.is_file()
        and not any(part.startswith(".") for part in file.relative_to(folder).parts)
        and not file.name.lower().startswith(_PAPERWORK)
    )
    if not files:
        raise ValueError(f"no file in {folder} matches {pattern}")
    return files
