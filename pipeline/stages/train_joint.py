"""Train one network on both directions, to serve as both seed models."""

from pathlib import Path

from model.training.config import TrainingConfig
from model.training.ranks import Ranks
from pipeline.errors import one_line_errors
from pipeline.params.backtranslate import TrainSeed
from pipeline.params.section import load_section
from pipeline.training.launch import under_torchrun
from pipeline.training.translation import JOINT, train_jointly


def main(ranks: Ranks) -> None:
    seed = load_section("train_seed", TrainSeed)
    training = seed.shortened(load_section("train", TrainingConfig))
    if seed.joint and training.steps:
        train_jointly("train_joint", training, ranks, JOINT)
    else:
        for output in (JOINT, Path("reports/train_joint")):
            output.mkdir(parents=True, exist_ok=True)


if __name__ == "__main__":
    with one_line_errors():
        under_torchrun(main)
