"""A network in a folder: config.json, with a format version, and weights.safetensors."""

import json
from pathlib import Path
from typing import Any

from safetensors import SafetensorError
from safetensors.torch import load_model, save
from torch import nn

from model.settings import Settings

# Version 2 adds `glossary` to the config, version 3 further kinds of `network.words`, and version 4
# `network.output_projection`.
FORMAT_VERSION = 4


def save_network(folder: Path, config: Settings, network: nn.Module, **more: bool) -> None:
    folder.mkdir(parents=True)
    fields = {"format_version": FORMAT_VERSION, **config.model_dump(), **more}
    (folder / "config.json").write_text(json.dumps(fields, indent=2) + "\n", encoding="utf-8")
    # Of a tied weight's names one is stored. The header would list the rest in no fixed order.
    stored = dict(network.named_parameters())
    # safetensors' own writer would leave a file that only its owner can read.
    weights = save({name: weight.detach() for name, weight in stored.items()})
    (folder / "weights.safetensors").write_bytes(weights)


def read_config(folder: Path) -> dict[str, Any]:
    path = folder / "config.json"
    if not path.is_file():
        raise ValueError(f"{folder} is not a model folder, such as models/rw-en: no config.json")
    try:
        fields: dict[str, Any] = json.loads(path.read_bytes())
        version = fields.pop("format_version")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{path} is damaged, or not Semura's; restore it") from None
    if version > FORMAT_VERSION:
        raise ValueError(f"{folder} has a newer model format; upgrade Semura to read it")
    return fields


def load_weights(folder: Path, network: nn.Module) -> None:
    try:
        load_model(network, folder / "weights.safetensors")
    except (SafetensorError, RuntimeError) as error:
        raise ValueError(f"the weights in {folder} are damaged ({error}); restore them") from None
