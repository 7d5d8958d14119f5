"""What the network does with a memory's matches: it aligns them, and borrows from the near ones.

A near match lends the translations of the words that it shares with a sentence. They join the
glossary's suggestions, and the search earns a reward for their n-grams (Zhang et al. 2018).
A match that differs in a negation lends nothing, as the translation would take over its sense.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from model.decoding.beam import Rewards
from model.decoding.decoder import Source
from model.folder import Model
from model.glossary.suggestions import (
    CERTAIN,
    COLUMNS,
    FIRST_SET,
    SET_SLOTS,
    SLOTS,
    Word,
    WordFinder,
)
from model.inference.alignment import Aligner
from model.inference.links import Link
from model.inference.memory import Match
from model.morphology import Morphology
from model.morphology.kinyarwanda import LANGUAGE, Kinyarwanda
from model.text.normalize import normalize
from model.vocabulary.specials import PAD
from model.vocabulary.surfaces import Surfaces

_MOST_TOKENS = 250  # of either side; the cost of aligning grows with the product of the two
_LEAST_SHARE = 0.2  # of a target word in a source word, to count as its translation
_LEAST_KEPT = 0.1  # of the chances of the glossary's own suggestions
_LONGEST_NGRAM = 4
_REWARD = 0.5  # for each n-gram, times the square of the match's similarity

_NEGATIVE_ENGLISH = re.compile(
    r"\b(?:no|not|cannot|never|none|nobody|nothing|nowhere|neither|nor|without|unless)\b|n't\b",
    re.IGNORECASE,
)
_NEGATIVE_STARTS = ("nt", "wi", "mwi")  # nti-, nta, ntabwo, and prohibitions
_NEGATIVE_AFFIXES = {"1:si", "3:ta"}

_Words = list[tuple[int, Word]]  # each with the position of its first token
_Chances = dict[tuple[int, ...], float]


class _Pair(NamedTuple):
    """The tokens of an entry."""

    source: np.ndarray
    target: list[list[int]]


class _Loan(NamedTuple):
    """What a match lends. The chances are listed by the number of the word that borrows them."""

    steps: dict[int, _Chances]  # of pieces and stems, each with the id before it
    affix_sets: dict[int, _Chances]
    withheld: set[int]  # the positions of the target's tokens that earn no reward


class Matches:
    """Aligns approved translations with their sources, for one thread at a time."""

    def __init__(self, model: Model) -> None:
        self._model, self._surfaces = model, Surfaces(model.target)
        self._align = Aligner(model.network, Surfaces(model.source), self._surfaces)
        self._source_words = WordFinder(model.source, model.config.source_language)
        self._target_words = WordFinder(model.target, model.config.target_language)

    def links(self, source: str, target: str) -> tuple[Link, ...]:
        """Return the links between a text and its approved translation. A long one has none."""
        pair = self._encoded(source, target)
        return tuple(self._align([pair])[0].links(source, target)) if pair else ()

    def lent(self, sources: Sequence[Source], matches: Sequence[Match | None]) -> list[Source]:
        """Return the sources, each with what its near match lends to it."""
        near = [
            (at, match.similarity, pair)
            for at, match in enumerate(matches)
            if match
            and self._negations(match.source) == self._negations(sources[at].text)
            and (pair := self._encoded(match.source, match.target))
        ]
        alignments = self._align([pair for *_, pair in near])
        found = list(sources)
        for (at, similarity, pair), alignment in zip(near, alignments, strict=True):
            tokens = sources[at].tokens
            words = self._words(tokens)
            loan = self._loan(words, pair, alignment.shares_TS, similarity)
            found[at] = sources[at]._replace(
                tokens=_with_loan(tokens, words, loan) if self._model.glossary else tokens,
                rewards=self._rewards(pair.target, loan.withheld, similarity),
                known_words=None,  # a match may have words that the model never met
            )
        return found

    def _encoded(self, source: str, target: str) -> _Pair | None:
        pair = _Pair(
            self._model.encode_source(normalize(source)),
            self._model.target.encode(normalize(target)).tolist(),
        )
        return pair if max(len(pair.source), len(pair.target)) <= _MOST_TOKENS else None

    def _negations(self, source: str) -> int:
        if self._model.config.source_language != LANGUAGE:
            return len(_NEGATIVE_ENGLISH.findall(source))
        return sum(
            token.surface.lower().startswith(_NEGATIVE_STARTS)
            or not _NEGATIVE_AFFIXES.isdisjoint(token.affixes)
            for token in self._morphology.analyze(source)
        )

    @cached_property
    def _morphology(self) -> Morphology:
        return self._model.vocabularies.morphologies.get(LANGUAGE) or Kinyarwanda.built_in()

    def _words(self, source_SU: np.ndarray) -> _Words:
        return self._source_words(source_SU[:, :-COLUMNS] if self._model.glossary else source_SU)

    def _loan(self, words: _Words, pair: _Pair, shares_TS: np.ndarray, similarity: float) -> _Loan:
        """Return the translations of the shared words, and withhold those of the others."""
        origins = self._words(pair.source)
        shared = _shared_words(origins, words)
        loan = _Loan(defaultdict(dict), defaultdict(dict), set())
        for start, word in self._target_words(np.array(pair.target)):
            positions = range(start, start + len(word.spelling))
            shares_S = shares_TS[positions].mean(0).tolist()
            shares = [sum(shares_S[first : first + len(each.spelling)]) for first, each in origins]
            least = min(_LEAST_SHARE, max(shares, default=0))
            for number, share in enumerate(shares):
                if share < least:
                    continue
                if number not in shared:
                    loan.withheld.update(positions)
                    continue
                own, chance = shared[number], share * similarity
                for step in zip(word.spelling, (PAD, *word.spelling), strict=False):
                    loan.steps[own][step] = max(loan.steps[own].get(step, 0), chance)
                if word.affix_set == PAD:
                    continue
                # The word before often decides on the affixes: "they take", "will take".
                if shared.get(number - 1) == own - 1 or number == own == 0:
                    loan.affix_sets[own][word.affix_set,] = chance
                else:
                    loan.withheld.update(positions)
        return loan

    def _rewards(self, target: list[list[int]], withheld: set[int], similarity: float) -> Rewards:
        """Return the reward of each n-gram of a match's target that has no digit, and is lent."""
        texts = [self._surfaces.part(token).text for token in target]
        rewards = {}
        for start in range(len(texts)):
            for at, text in enumerate(texts[start : start + _LONGEST_NGRAM], start):
                if at in withheld or not text or any(map(str.isdigit, text)):
                    break
                rewards[tuple(texts[start : at + 1])] = _REWARD * similarity**2
        return rewards


def _shared_words(theirs: _Words, ours: _Words) -> dict[int, int]:
    """Return the numbers of the words that two sentences share in order, from theirs to ours."""
    forms = [word.form for _, word in theirs], [word.form for _, word in ours]
    blocks = Indel.opcodes(*forms).as_matching_blocks()
    return {each.a + offset: each.b + offset for each in blocks for offset in range(each.size)}


def _with_loan(source_SU: np.ndarray, words: _Words, loan: _Loan) -> np.ndarray:
    """Return the tokens, with the lent suggestions mixed into the glossary's columns."""
    source_SU = source_SU.copy()
    for number, (start, word) in enumerate(words):
        for columns in source_SU[start : start + len(word.spelling), -COLUMNS:]:
            _mix(columns[4:FIRST_SET].reshape(SLOTS - 1, -1), loan.steps.get(number))
            _mix(columns[FIRST_SET:].reshape(SET_SLOTS, -1), loan.affix_sets.get(number))
    return source_SU


def _mix(slots: np.ndarray, lent: _Chances | None) -> None:
    """Mix lent chances into these slots, each of which is ids and then a chance."""
    if not lent:
        return
    kept = max(1 - max(lent.values()), _LEAST_KEPT)
    chances = {tuple(ids): kept * chance / CERTAIN for *ids, chance in slots.tolist()}
    for ids, chance in lent.items():
        chances[ids] = chances.get(ids, 0) + chance
    for slot, ids in zip(slots, sorted(chances, key=lambda ids: -chances[ids]), strict=False):
        slot[:] = *ids, round(min(chances[ids], 1) * CERTAIN)
