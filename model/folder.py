"""A translation model, and the self-contained folder that stores it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from safetensors import SafetensorError
from safetensors.torch import load_model, save_model

from model.network.config import NetworkConfig
from model.network.transformer import Transformer
from model.settings import Settings
from model.vocabulary.folder import Vocabularies
from model.vocabulary.subwords import SubwordVocabulary

FORMAT_VERSION = 1


class ModelConfig(Settings):
    source_language: str
    target_language: str
    network: NetworkConfig


@dataclass(frozen=True)
class Model:
    config: ModelConfig
    vocabularies: Vocabularies
    network: Transformer

    @property
    def source(self) -> SubwordVocabulary:
        return self.vocabularies[self.config.source_language]

    @property
    def target(self) -> SubwordVocabulary:
        return self.vocabularies[self.config.target_language]

    @classmethod
    def untrained(cls, config: ModelConfig, vocabularies: Vocabularies) -> Self:
        source, target = vocabularies[config.source_language], vocabularies[config.target_language]
        network = Transformer(
            config.network, len(source), None if target is source else len(target)
        )
        return cls(config, vocabularies, network)

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        config = {"format_version": FORMAT_VERSION, **self.config.model_dump()}
        (folder / "config.json").write_text(json.dumps(config, indent=2) + "\n", encoding="utf-8")
        self.vocabularies.save(folder / "vocabulary")
        save_model(self.network, str(folder / "weights.safetensors"))

    @classmethod
    def load(cls, folder: Path) -> Self:
        if not (folder / "config.json").is_file():
            raise ValueError(
                f"{folder} is not a model folder, such as models/rw-en: no config.json"
            )
        config = json.loads((folder / "config.json").read_bytes())
        if config.pop("format_version", 0) > FORMAT_VERSION:
            raise ValueError(f"{folder} has a newer model format; upgrade Semura to read it")
        model = cls.untrained(ModelConfig(**config), Vocabularies.load(folder / "vocabulary"))
        try:
            load_model(model.network, folder / "weights.safetensors")
        except (SafetensorError, RuntimeError) as error:
            raise ValueError(
                f"the weights in {folder} are damaged ({error}); restore them"
            ) from None
        return model
