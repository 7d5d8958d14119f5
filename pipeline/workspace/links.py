"""data/links: the hashes of input files that DVC does not reach.

DVC follows a dependency that is a link, and links to files. It does not enter a linked folder that
lies within a dependency, though our readers do. Nor can a pretrained model's folder be a
dependency, as its name may be one on the hub instead.
"""

import json
from collections.abc import Iterator
from pathlib import Path

from pipeline.storage.files import sha256, write_json
from pipeline.storage.params import PARAMS_FILE, read_yaml
from pipeline.workspace.fingerprints import write_changed

LINKS = Path("data/links")

_KNOWN_HASHES = Path("data/state/listings.json")


def refresh_links() -> None:
    """Write a file for each stage that enters linked folders, with a line for each file there."""
    params, hashes, listings = read_yaml(PARAMS_FILE), _Hashes(), {}
    sources = {
        "extract_gazette": [params["gazette"]],
        "import_corpus": params["corpora"].values(),
        "import_monolingual": params["monolingual"].values(),
        "import_benchmark": params["benchmarks"].values(),
    }
    unseen = {}
    for stage, entries in sources.items():
        paths = sorted({Path(entry["path"]) for entry in entries})
        unseen[stage] = [file for path in paths for file in _linked_files(path)]
    vocabulary = params["vocabulary"]
    pretrained = {
        "vocabulary": [vocabulary.get("embeddings"), vocabulary["roberta"]],
        "pretrain": [vocabulary["roberta"]],
        "encoder_states": [each["model"] for each in params.get("encoders", {}).values() if each],
    }
    for stage, names in pretrained.items():
        paths = sorted(map(Path, filter(None, set(names))))
        unseen[stage] = [file for path in paths for file in _linked_files(path, (), True)]
    for stage, files in unseen.items():
        lines = (f"{hashes.of(file)}  {file.as_posix()!a}\n" for file in files)
        listings[stage] = "".join(lines) or "No files in linked folders.\n"
    write_changed(LINKS, listings)
    hashes.save()


def _linked_files(path: Path, above: tuple[Path, ...] = (), linked: bool = False) -> Iterator[Path]:
    """Yield the files behind linked folders within `path`. A cycle is followed once."""
    if path.is_dir() and path.resolve() not in above:
        linked = linked or (bool(above) and path.is_symlink())
        for entry in sorted(path.iterdir()):
            if not entry.name.startswith("."):
                yield from _linked_files(entry, (*above, path.resolve()), linked)
    elif linked and path.is_file():
        yield path


class _Hashes:
    """The hashes of files, remembered between runs until a file is touched."""

    def __init__(self) -> None:
        self._used: dict[str, str] = {}
        try:
            self._known: dict[str, str] = json.loads(_KNOWN_HASHES.read_bytes())
        except (OSError, ValueError):
            self._known = {}

    def of(self, file: Path) -> str:
        state = file.stat()
        key = (
            f"{state.st_dev} {state.st_ino} {state.st_size} {state.st_mtime_ns} {state.st_ctime_ns}"
        )
        self._used[key] = self._known.get(key) or sha256(file)
        return self._used[key]

    def save(self) -> None:
        if self._used != self._known:
            write_json(_KNOWN_HASHES, self._used)
