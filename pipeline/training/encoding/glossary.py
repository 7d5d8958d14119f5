"""Align the words of the training pairs, and count a glossary for each direction."""

from pathlib import Path

from model.glossary.learning import learn_glossaries
from model.glossary.suggestions import AnnotatedShard, WordFinder
from model.vocabulary.truecasing import Truecaser
from model.vocabulary.vocabularies import Vocabularies
from pipeline.corpus.params import AUGMENTED
from pipeline.storage.files import replacing
from pipeline.storage.params import configured_jobs, load_section
from pipeline.storage.tables import DIRECTIONS, LANGUAGES
from pipeline.training.params import Mix, Vocabulary
from pipeline.training.teacher_params import FROM_PAIRS


def main() -> None:
    with replacing(Path("data/glossary")) as folder:
        folder.mkdir()
        if (params := load_section("vocabulary", Vocabulary)).glossary:
            _learn(folder, params.glossary_floor)


def _learn(out: Path, floor: float) -> None:
    vocabularies, mix = Vocabularies.load(Path("data/vocabulary")), load_section("mix", Mix)
    # Augmented and distilled pairs repeat or invent their evidence.
    weights = {
        folder: [_evidence(mix[direction].get(folder.name, 1), floor) for direction in DIRECTIONS]
        for folder in sorted(Path("data/encoded/train").iterdir())
        if folder.name not in (*AUGMENTED, *FROM_PAIRS.values())
    }
    used = [folder for folder in weights if any(weights[folder])]
    truecaser = Truecaser(vocabularies)
    glossaries = learn_glossaries(
        [WordFinder(vocabularies[language], language) for language in LANGUAGES],
        [AnnotatedShard(folder, LANGUAGES, [], False, truecaser=truecaser) for folder in used],
        [[weights[folder][side] for folder in used] for side in range(len(DIRECTIONS))],
        configured_jobs(),
        scratch=out,  # the system's own may be small, or be held in memory
    )
    for direction, counts in zip(DIRECTIONS, glossaries, strict=True):
        counts.save(out / f"{direction}.safetensors")


def _evidence(weight: float, floor: float) -> float:
    """Return what a pair counts, given its weight in `mix`. Seeing it twice is no more evidence."""
    return min(max(weight, floor), 1) if weight else 0
