"""Named arrays in a safetensors file, with a format version."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save


def save_arrays(path: Path, arrays: Mapping[str, np.ndarray], version: int) -> None:
    path.write_bytes(save(dict(arrays), {"format_version": str(version)}))


def load_arrays(path: Path, newest: int) -> dict[str, np.ndarray]:
    try:
        with safe_open(path, "numpy") as file:
            if int(file.metadata()["format_version"]) > newest:
                raise ValueError(f"{path} has a newer format; upgrade Semura to read it")
            return {name: file.get_tensor(name) for name in list(file.keys())}
    except (SafetensorError, FileNotFoundError):
        raise ValueError(f"{path} is missing or damaged; restore it") from None
