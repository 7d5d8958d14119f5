"""Small morphological models of the sample's sentences."""

from functools import cache

import torch

from model.folder import Model, ModelConfig
from model.morphology.learning.learner import learn_morphology
from model.morphology.learning.stem_list import parse_stem_list
from model.shards import Shard, ShardWriter
from model.training.checkpoint import Checkpoint
from model.training.ranks import Ranks
from model.training.trainer import Trainer
from model.vocabulary.folder import Vocabularies
from model.vocabulary.subwords import SubwordVocabulary
from pipeline.sample.grammar import sentence_pairs
from pipeline.sample.words import VERBS
from tests.model import tiny

PAIRS = [{"rw": rw, "en": en} for rw, en in sentence_pairs(1500, seed=1)]


@cache
def vocabularies():
    text = {language: [pair[language] for pair in PAIRS] for language in ("rw", "en")}
    pieces = SubwordVocabulary.learn(text["rw"] + text["en"], 600)
    stems = parse_stem_list((f"V:{verb.stem} 1000" for verb in VERBS), "stems")
    return Vocabularies(
        dict.fromkeys(text, pieces),
        # So few affix sets that many words have affixes beyond their set's.
        {"rw": learn_morphology(text["rw"], stems, affix_sets=32)},
        {"rw": 200},
        {
            key: frozenset(" ".join(lines).lower().replace(".", "").split())
            for key, lines in text.items()
        },
    )


def untrained(direction, language_models=False, outputs="chained", combine="add"):
    torch.manual_seed(0)
    words = tiny.WORDS | {"width": 32 if combine == "add" else 8, "feed_forward": 32}
    stack = tiny.NETWORK | {"width": 64, "heads": 4, "positions": "untied"}
    stack["words"] = words | {"outputs": outputs, "combine": combine}
    source, target = direction.split("-")
    config = {"source_language": source, "target_language": target}
    config["network"] = stack | {"cross_positions": True}
    if language_models:
        network = {key: stack[key] for key in stack if "_layers" not in key and "cross" not in key}
        for kind in ("masked", "causal"):
            config[kind] = {"causal": kind == "causal", "network": network | {"layers": 1}}
    model = Model.untrained(ModelConfig(**config), vocabularies())
    model.network.eval()
    return model


def shard(folder, languages, pairs=PAIRS):
    with ShardWriter(folder) as writer:
        for pair in pairs:
            writer.append({key: vocabularies()[key].encode(text) for key, text in pair.items()})
    return Shard(folder, languages)


def train(folder, network, languages, steps, **changes):
    """The records of the steps."""
    config = tiny.training(
        steps=steps,
        batch_tokens=400,
        micro_batch_tokens=400,
        optimizer="muon",
        schedule="linear_decay",
        learning_rate=1e-2,
        checkpoint_every=steps,
        **changes,
    )
    ranks = Ranks(0, 1, torch.device("cpu"))
    trainer = Trainer(network, config, ranks, Checkpoint(folder / "checkpoint", ""))
    records = list(trainer.run([(shard(folder / "shard", languages), 1)], None))
    network.eval()
    return records


def trained(folder, direction, steps, **options):
    model = untrained(direction, **options)
    train(folder, model.network, direction.split("-"), steps)
    return model


def batches(model, pairs):
    """The source and the target."""
    languages = model.config.source_language, model.config.target_language
    return [
        tiny.batch([model.vocabularies[side].encode(pair[side]) for pair in pairs])
        for side in languages
    ]
