"""Train the model of one direction."""

import sys
from functools import partial
from pathlib import Path
from typing import cast

import torch

from model.folder import Model, ModelConfig
from model.network.config import NetworkConfig
from model.shards import Shard
from model.training.config import TrainingConfig
from model.training.ranks import Ranks
from model.vocabulary.folder import Vocabularies
from pipeline.errors import one_line_errors
from pipeline.files import replacing
from pipeline.languages import Direction
from pipeline.launch import under_torchrun
from pipeline.params.mix import Mix
from pipeline.params.section import load_section
from pipeline.training import fit

ENCODED = Path("data/encoded")


def main(direction: Direction, ranks: Ranks) -> None:
    training = load_section("train", TrainingConfig)
    weights = load_section("mix", Mix)[direction]
    source, target = languages = direction.split("-")
    config = ModelConfig(
        source_language=source,
        target_language=target,
        network=load_section("network", NetworkConfig),
    )
    torch.manual_seed(training.seed)
    model = Model.untrained(config, Vocabularies.load(Path("data/vocabulary")))
    folders = sorted((ENCODED / "train").iterdir())
    mix = [(Shard(folder, languages), weights.get(folder.name, 1)) for folder in folders]
    validation = Shard(ENCODED / "dev", languages) if (ENCODED / "dev").exists() else None

    def save() -> None:
        with replacing(Path("models") / direction) as folder:
            model.save(folder)

    fit(f"train/{direction}", model.network, training, mix, validation, ranks, save)


if __name__ == "__main__":
    with one_line_errors():
        under_torchrun(partial(main, cast(Direction, sys.argv[1])))
