"""Training one translation model on a workspace's data: a seed, a later round's, or the last."""

from pathlib import Path

import torch

from model.folder import Model, ModelConfig
from model.network.config import NetworkConfig
from model.shards import Shard
from model.storage import load_weights, read_config
from model.training.config import TrainingConfig
from model.training.ranks import Ranks
from model.vocabulary.folder import Vocabularies
from pipeline.files import replacing
from pipeline.languages import Direction
from pipeline.params.mix import Mix
from pipeline.params.section import load_section
from pipeline.training.fit import fit

ENCODED = Path("data/encoded")
SEEDS = Path("data/seeds")


def train_translation(
    name: str,
    direction: Direction,
    training: TrainingConfig,
    ranks: Ranks,
    out: Path,
    backtranslated: Path | None = None,
    warm_start: bool = False,
) -> None:
    """`name` files its curves and resume state. `backtranslated` has a shard for each direction."""
    languages = direction.split("-")
    torch.manual_seed(training.seed)
    model = _untrained(*languages)
    if warm_start:
        load_weights(SEEDS / direction, model.network)
    folders = {folder.name: folder for folder in sorted((ENCODED / "train").iterdir())}
    if backtranslated and (backtranslated / direction).exists():
        folders["backtranslated"] = backtranslated / direction
    weights = load_section("mix", Mix)[direction]
    mix = [(Shard(folder, languages), weights.get(source, 1)) for source, folder in folders.items()]
    validation = Shard(ENCODED / "dev", languages) if (ENCODED / "dev").exists() else None

    def save() -> None:
        with replacing(out) as folder:
            model.save(folder)

    fit(f"{name}/{direction}", model.network, training, mix, validation, ranks, save)


def _untrained(source: str, target: str) -> Model:
    """With whichever language models `pretrain` has left."""
    masked = Path("data/language_models") / source / "masked"
    causal = Path("data/language_models") / target / "causal"
    config = {
        "source_language": source,
        "target_language": target,
        "network": load_section("network", NetworkConfig),
        **{folder.name: read_config(folder) for folder in (masked, causal) if folder.exists()},
    }
    model = Model.untrained(
        ModelConfig.model_validate(config), Vocabularies.load(Path("data/vocabulary"))
    )
    for folder, context in (
        (masked, model.network.source_context),
        (causal, model.network.target_context),
    ):
        if context:
            load_weights(folder, context.model)
    return model
