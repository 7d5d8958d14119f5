"""Libraries that only the `huggingface` extra installs."""

from importlib import import_module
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
