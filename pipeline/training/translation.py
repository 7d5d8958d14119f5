"""Training translation models on a workspace's data: a seed, a later round's, or the last."""

from dataclasses import replace
from functools import reduce
from importlib.metadata import version
from pathlib import Path

import numpy as np
import torch

from model.folder import Model, ModelConfig, load_weights, read_config
from model.glossary.counts import Counts
from model.glossary.suggestions import AnnotatedShard, Glossary
from model.network.config import NetworkConfig
from model.network.encoder import PretrainedEncoder
from model.runtime.manifest import (
    Provenance,
    Source,
    Teacher,
    check_files,
    is_sample_model,
    read_manifest,
    read_provenance,
)
from model.training.config import TrainingConfig
from model.training.initialization import start_from_translations, start_from_vectors
from model.vocabulary.pretrained import PieceVectors
from model.vocabulary.shards import Shard, States, has_sentences
from model.vocabulary.specials import AFFIXES, BACK_TRANSLATED
from model.vocabulary.subwords import SubwordVocabulary
from model.vocabulary.truecasing import Truecaser
from model.vocabulary.vocabularies import Vocabularies
from pipeline.corpus.params import AUGMENTED, EXTRACTED
from pipeline.storage.files import replacing, sha256
from pipeline.storage.params import load_section
from pipeline.storage.tables import Direction
from pipeline.training.fit import Worker, fit
from pipeline.training.params import (
    CORPUS_RECORD,
    ENCODED,
    ENCODER_STATES,
    START,
    VECTORS,
    Mix,
    states_file,
)
from pipeline.training.teacher_params import FROM_PAIRS, FROM_TEXT, RECORD, TEACHER_SOURCES

TRAIN, DEV = ENCODED / "train", ENCODED / "dev"
GLOSSARY, JOINT, SEEDS = Path("data/glossary"), Path("data/joint"), Path("data/seeds")


def train_translation(
    worker: Worker,
    name: str,
    direction: Direction,
    training: TrainingConfig,
    out: Path,
    backtranslated: Path | None = None,
    warm_start: bool = False,
) -> list[Path]:
    """Train one direction's model, save it as `out`, and return the files of its resume state.

    `name` is the folder of its curves and state. `backtranslated` has a shard for each direction.
    """
    ranks = worker.ranks
    torch.manual_seed(training.seed)
    model = _seed_model(direction) if warm_start else first_model(direction)
    mix = training_mix(direction, model, backtranslated)
    validation = annotated_shard(DEV, model) if has_sentences(DEV) else None
    origin = model_origin(model, warm_start) if ranks.leads else None
    state = fit(f"{name}/{direction}", model.network, origin, training, mix, validation, worker)
    if ranks.leads:
        seed = read_provenance(SEEDS / direction) if warm_start else None
        provenance = new_provenance(training, mix, seed)
        if provenance and (START / direction).exists():
            provenance = _with_start(provenance, START / direction)
        with replacing(out) as folder:
            replace(model, provenance=provenance).save(folder)
    ranks.wait_for_all()
    return state


def training_mix(
    direction: Direction, model: Model, backtranslated: Path | None = None
) -> list[tuple[Shard, float]]:
    folders = {folder.name: folder for folder in source_folders()}
    if backtranslated and (backtranslated / direction).exists():
        folders["backtranslated"] = backtranslated / direction
    weights = load_section("mix", Mix)[direction]
    return [
        (annotated_shard(folder, model), weights.get(name, 1)) for name, folder in folders.items()
    ]


def new_provenance(
    training: TrainingConfig, mix: list[tuple[Shard, float]], seed: Provenance | None
) -> Provenance | None:
    """Add this run to the record of the corpus, and drop the names that the user chose."""
    if not CORPUS_RECORD.exists():  # an earlier release made the vocabulary
        return None
    corpus = Provenance.model_validate_json(CORPUS_RECORD.read_bytes())
    recorded, pairs = {source.name: source for source in corpus.pairs}, []
    for shard, weight in mix:
        folder = shard.files[0].parent
        name = folder.name if folder.parent == TRAIN else "backtranslated"
        is_taught = name in TEACHER_SOURCES
        source = recorded.get(name) or Source(
            name=name, rows=len(shard), machine_translated=is_taught
        )
        shown = name if is_taught or name in (*EXTRACTED, *AUGMENTED, "backtranslated") else None
        pairs.append(source.model_copy(update={"name": shown, "weight": weight}))
    runs = (*(seed.runs if seed else ()), training.model_dump())
    provenance = corpus.model_copy(
        update={"semura": version("semura"), "pairs": tuple(pairs), "runs": runs}
    )
    # Even at a weight of 0, a teacher's pairs may reach a model through the other direction's.
    records = sorted(TRAIN.glob(f"*/{RECORD}"))
    teachers = [Teacher.model_validate_json(path.read_bytes()) for path in records]
    return provenance.with_teachers([*teachers, *(seed.teachers if seed else ())])


def _with_start(provenance: Provenance, start: Path) -> Provenance:
    """Record the model that training went on from. One that knows the sample remains a sample."""
    weights, sample = sha256(start / "weights.safetensors"), is_sample_model(start)
    if earlier := read_provenance(start):
        provenance = provenance.with_teachers(earlier.teachers)
    return provenance.model_copy(
        update={"started_from": weights, "sample": provenance.sample or sample}
    )


def model_origin(model: Model, warm_start: bool) -> object:
    """Return the model's settings, and the hashes of the weights that it starts from."""
    source, target = model.config.source_language, model.config.target_language
    loaded = [SEEDS / f"{source}-{target}"] if warm_start else _language_models(source, target)
    loaded.append(START / f"{source}-{target}")
    weights = [sha256(folder / "weights.safetensors") for folder in loaded if folder.exists()]
    if VECTORS.exists():
        weights.append(sha256(VECTORS))
    return [model.config.model_dump(exclude_defaults=True), weights]


def _language_models(source: str, target: str) -> list[Path]:
    folder = Path("data/language_models")
    return [folder / source / "masked", folder / target / "causal"]


def source_folders() -> list[Path]:
    return sorted(TRAIN.iterdir())


def annotated_shard(folder: Path, *models: Model) -> Shard:
    """Open a shard in the first model's direction, with each model's suggestions and states."""
    languages = models[0].config.source_language, models[0].config.target_language
    glossaries = [model.glossary for model in models if model.glossary]
    states = [_stored_states(folder, model) for model in models]
    truecaser = Truecaser(models[0].vocabularies) if glossaries and languages[1] == "en" else None
    kind = _TaggedShard if len(models) == 1 and _is_backward(folder, *languages) else AnnotatedShard
    shard = kind(folder, languages, glossaries, folder.parent == TRAIN, states, truecaser)
    shard.files += sorted(GLOSSARY.glob("*.safetensors"))
    for model in models:
        shard.files += sorted(_encoder_folder(model.config.source_language).glob("*"))
    return shard


def _stored_states(shard: Path, model: Model) -> States:
    """Return the states of a shard's sources. Those of back-translations are computed later."""
    if not model.encoder:
        return States(None, 0)
    folder = ENCODER_STATES / model.config.source_language
    path = states_file(folder, shard) if shard.is_relative_to(ENCODED) else None
    return States(path, model.encoder.width)


def _encoder_folder(language: str) -> Path:
    return ENCODER_STATES / language / "encoder"


def _is_backward(shard: Path, source: str, target: str) -> bool:
    """Whether a teacher wrote the shard's sources."""
    return shard.name in (FROM_TEXT[f"{target}-{source}"], FROM_PAIRS[f"{target}-{source}"])


class _TaggedShard(AnnotatedShard):
    """Pairs whose sources are marked as back-translated when they are read.

    The other direction reads them as they are, and so does a joint network, whose sources are its
    targets too.
    """

    def __getitem__(self, row: int) -> list[np.ndarray]:
        source, *others = super().__getitem__(row)
        source, (_, units) = np.array(source), self._units[0]
        source[0, : min(units, AFFIXES)] = BACK_TRANSLATED
        return [source, *others]


def first_model(direction: Direction) -> Model:
    """Return the model of `start_from` if there is one, and otherwise an untrained one."""
    start = START / direction
    return _continued_model(start, direction) if start.exists() else untrained_model(direction)


def _continued_model(folder: Path, direction: Direction) -> Model:
    """Load a model, and add the workspace's counts to its glossary's."""
    model, own = Model.load(folder), GLOSSARY / f"{direction}.safetensors"
    if glossary := model.glossary:
        parts = [glossary.counts, *([model.domain] if model.domain else [])]
        counts = reduce(Counts.plus, parts + ([Counts.load(own)] if own.exists() else []))
        glossary = Glossary(counts, model.vocabularies, *direction.split("-"))
    return replace(model, glossary=glossary, provenance=None, search=None)


def untrained_model(direction: Direction) -> Model:
    """Build a model from the glossary, vectors and frozen models that earlier stages left."""
    model = _random_model(direction)
    masked, causal = _language_models(*direction.split("-"))
    for folder, context in (
        (masked, model.network.source_context),
        (causal, model.network.target_context),
    ):
        if context:
            load_weights(folder, context.model)
    if VECTORS.exists():
        _start_embeddings(model, PieceVectors.load(VECTORS))
    return model


def _seed_model(direction: Direction) -> Model:
    model = first_model(direction) if (START / direction).exists() else _random_model(direction)
    check_files(SEEDS / direction, read_manifest(SEEDS / direction).files)
    load_weights(SEEDS / direction, model.network)
    return model


def _random_model(direction: Direction) -> Model:
    source, target = direction.split("-")
    glossary = GLOSSARY / f"{direction}.safetensors"
    counts = Counts.load(glossary) if glossary.exists() else None
    masked, causal = _language_models(source, target)
    config = {
        "source_language": source,
        "target_language": target,
        "network": load_section("network", NetworkConfig),
        **{folder.name: read_config(folder) for folder in (masked, causal) if folder.exists()},
    }
    vocabularies, folder = Vocabularies.load(Path("data/vocabulary")), _encoder_folder(source)
    encoder = PretrainedEncoder.load(folder) if folder.exists() else None
    return Model.untrained(ModelConfig.model_validate(config), vocabularies, counts, encoder)


def _start_embeddings(model: Model, vectors: PieceVectors) -> None:
    tables = {
        model.config.source_language: model.network.source_embedding.pieces,
        model.config.target_language: model.network.target_embedding.pieces,
    }
    english, sizes = model.vocabularies["en"], model.vocabularies["rw"].sizes
    assert isinstance(english, SubwordVocabulary)
    start_from_vectors(tables["en"], vectors, english.pieces())
    if model.glossary and tables["rw"].embedding_dim == tables["en"].embedding_dim:
        stems = range(sizes.pieces, sizes.pieces + sizes.stems)
        counts = Counts.load(GLOSSARY / "rw-en.safetensors")
        start_from_translations(tables["rw"], stems, tables["en"], vectors, counts)
