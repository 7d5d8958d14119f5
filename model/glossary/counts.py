"""How often each key met each spelling, fold by fold, and the file that stores it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save

FORMAT_VERSION = 1

FOLDS = 4
_FOLD_ROWS = 64  # neighbouring rows often share their rare words


def fold_of(row: int) -> int:
    return row // _FOLD_ROWS % FOLDS


@dataclass(frozen=True)
class Counts:
    keys: Sequence[str]
    occurrences: np.ndarray  # (keys, FOLDS)
    starts: np.ndarray  # (keys + 1,): where the entries of each key begin
    spellings: np.ndarray  # (entries, longest), padded
    links: np.ndarray  # (entries, FOLDS)

    def save(self, path: Path) -> None:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays["keys"] = np.frombuffer(json.dumps(self.keys).encode(), np.uint8)
        path.write_bytes(save(arrays, {"format_version": str(FORMAT_VERSION)}))

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            with safe_open(path, "numpy") as file:
                if int(file.metadata()["format_version"]) > FORMAT_VERSION:
                    raise ValueError(f"{path} has a newer glossary format; upgrade Semura")
                arrays = {field.name: file.get_tensor(field.name) for field in fields(cls)}
        except (SafetensorError, FileNotFoundError):
            raise ValueError(f"{path} is missing or damaged; restore it") from None
        return cls(keys=json.loads(arrays.pop("keys").tobytes()), **arrays)
