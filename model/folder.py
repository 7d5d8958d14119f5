"""A translation model, and the self-contained folder that stores it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from model.network.config import LanguageModelConfig, NetworkConfig, RobertaConfig
from model.network.context import Pretrained
from model.network.language_model import LanguageModel
from model.network.roberta import Roberta
from model.network.transformer import Transformer
from model.settings import Settings
from model.storage import load_weights, read_config, save_network
from model.vocabulary.folder import Vocabularies, Vocabulary
from model.vocabulary.specials import Sizes

PretrainedConfig = LanguageModelConfig | RobertaConfig


class ModelConfig(Settings):
    source_language: str
    target_language: str
    network: NetworkConfig
    masked: PretrainedConfig | None = None
    causal: LanguageModelConfig | None = None


@dataclass(frozen=True)
class Model:
    config: ModelConfig
    vocabularies: Vocabularies
    network: Transformer

    @property
    def source(self) -> Vocabulary:
        return self.vocabularies[self.config.source_language]

    @property
    def target(self) -> Vocabulary:
        return self.vocabularies[self.config.target_language]

    @classmethod
    def untrained(cls, config: ModelConfig, vocabularies: Vocabularies) -> Self:
        """Its language models are untrained too."""
        languages = config.source_language, config.target_language
        source, target = (vocabularies[language].sizes for language in languages)
        network = Transformer(
            config.network,
            source,
            target,
            vocabularies.subwords[languages[0]] is vocabularies.subwords[languages[1]],
            _language_model(config.masked, source) if config.masked else None,
            LanguageModel(config.causal, target) if config.causal else None,
        )
        return cls(config, vocabularies, network)

    def save(self, folder: Path) -> None:
        save_network(folder, self.config, self.network)
        self.vocabularies.save(folder / "vocabulary")

    @classmethod
    def load(cls, folder: Path) -> Self:
        config = ModelConfig(**read_config(folder))
        model = cls.untrained(config, Vocabularies.load(folder / "vocabulary"))
        load_weights(folder, model.network)
        return model


def _language_model(config: PretrainedConfig, sizes: Sizes) -> Pretrained:
    return Roberta(config) if isinstance(config, RobertaConfig) else LanguageModel(config, sizes)
