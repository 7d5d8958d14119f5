"""Train the final model of one direction."""

import sys
from functools import partial
from pathlib import Path
from typing import cast

from model.training.config import TrainingConfig
from model.training.ranks import Ranks
from pipeline.errors import one_line_errors
from pipeline.languages import Direction
from pipeline.params.backtranslate import TrainSeed
from pipeline.params.section import load_section
from pipeline.training.launch import under_torchrun
from pipeline.training.translation import train_translation


def main(direction: Direction, ranks: Ranks) -> None:
    train_translation(
        "train",
        direction,
        load_section("train", TrainingConfig),
        ranks,
        Path("models") / direction,
        Path("data/backtranslated"),
        load_section("train_seed", TrainSeed).warm_start,
    )


if __name__ == "__main__":
    with one_line_errors():
        under_torchrun(partial(main, cast(Direction, sys.argv[1])))
