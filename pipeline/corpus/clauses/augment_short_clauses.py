"""The stage `augment_short_clauses`: drawn clauses, sentences about facts, and everyday phrases."""

from collections.abc import Iterator
from itertools import islice
from random import Random

from eval.facts import is_fact
from model.text.everyday_phrases import everyday_phrases
from pipeline.corpus.augmentation.rows import Pair, write_augmented
from pipeline.corpus.clauses.drawing import draw_clause
from pipeline.corpus.clauses.english import in_english
from pipeline.corpus.clauses.kinyarwanda import in_kinyarwanda
from pipeline.corpus.clauses.patterns import expand
from pipeline.corpus.clauses.words import TRAINING_WORDS, read_words
from pipeline.corpus.params import ShortClauses
from pipeline.storage.params import load_section

_PATTERN_SHARE = 0.17
_EVERYDAY_SHARE = 0.04
_EVERYDAY_REPEATS = 4  # at most, so that a large profile does not drill them


def main() -> None:
    params = load_section("augment_short_clauses", ShortClauses)
    write_augmented("short_clauses", params, lambda random: short_pairs(params.rows, random))


def short_pairs(count: int, random: Random) -> Iterator[Pair]:
    """Yield `count` pairs. Each one's `document` is "everyday", "patterns" or "grammar".

    A sentence of the fact set can come up by chance, and is passed over.
    """
    pairs = _endless_pairs(round(_EVERYDAY_SHARE * count), random)
    return islice((each for each in pairs if not (is_fact(each.rw) or is_fact(each.en))), count)


def _endless_pairs(most_phrases: int, random: Random) -> Iterator[Pair]:
    words, phrases = read_words(TRAINING_WORDS), everyday_phrases() * _EVERYDAY_REPEATS
    for phrase in random.sample(phrases, min(most_phrases, len(phrases))):
        yield Pair(phrase.rw, phrase.en, "everyday")
    while True:
        if random.random() < _PATTERN_SHARE:
            texts, kind = ("<sentence>", "<sentence>"), "patterns"
        else:
            clause = draw_clause(words, random)
            texts, kind = (in_kinyarwanda(clause), in_english(clause)), "grammar"
        yield Pair(*expand(*texts, words.names, random), kind)
