"""The Hugging Face hub, and the libraries that only the `huggingface` extra installs."""

from importlib import import_module
from pathlib import Path
from typing import Any


def require(module: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError:
        raise ValueError(f"this needs {module}; install Semura's `huggingface` extra") from None


def from_hub(kind: str, name: str, **options: object) -> Any:
    """`transformers.KIND.from_pretrained`, for a name on the hub or a folder."""
    loader = getattr(require("transformers"), kind)
    try:
        return loader.from_pretrained(name, **options)
    except (OSError, ValueError) as error:
        raise ValueError(f"{name} is no Hugging Face model or folder: {error}") from None


def hub_file(name: str, file: str) -> Path:
    """One file of a model on the hub, which is cached, or of a model's folder."""
    from huggingface_hub import hf_hub_download

    if Path(name).is_dir():
        if not Path(name, file).is_file():
            raise ValueError(f"the folder {name} has no {file}")
        return Path(name, file)
    try:
        return Path(hf_hub_download(name, file))
    except (OSError, ValueError) as error:
        raise ValueError(
            f"{file} of {name} could not be had from Hugging Face; without a network, give the "
            f"model's folder in place of its name ({error})"
        ) from None
