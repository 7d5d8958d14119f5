"""Adding to each source token the target tokens that its word may be translated by.

A token gains `COLUMNS` integers. The first is its evidence level. Then come `SLOTS` triples: a
target id, the id that it must follow, and its chance. The first triple is the token's own copy.
Last come `SET_SLOTS` pairs of an affix set and its chance.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from model.glossary.counts import FOLDS, Counts, Entries, fold_of
from model.morphology.tokens import UNINFLECTED
from model.vocabulary.shards import Shard, States
from model.vocabulary.specials import AFFIX_SET, BOS, PAD, STEM, TAG
from model.vocabulary.subwords import SubwordVocabulary
from model.vocabulary.truecasing import Truecaser
from model.vocabulary.vocabularies import Vocabularies, Vocabulary
from model.vocabulary.words import WordVocabulary

_CACHED_WORDS = 1 << 18
_ROOT_LETTERS = 5
_PREFIXING = {"rw"}  # the root of a word lies towards its end

SLOTS, SET_SLOTS = 13, 6
FIRST_SET = 1 + 3 * SLOTS
COLUMNS = FIRST_SET + 2 * SET_SLOTS
CERTAIN = 10_000  # a chance is a whole number, out of this
EVIDENCE_LEVELS = 12  # no word, an unknown one, then by the logarithm of its root's count

_ROOT_WEIGHT = 2.0  # a form's translations are smoothed by this many of its root's
_UNTRANSLATED = 0.5
_LEAST_CHANCE = 0.003
_RARE = 10  # occurrences


class Word(NamedTuple):
    form: str
    root: str  # what its inflections share
    spelling: tuple[int, ...]  # its pieces, or its stem
    affix_set: int = PAD


def root_of(stem: int) -> str:
    """Return the key of all the words that have this id for their stem."""
    return f"{stem}-"


class WordFinder:
    def __init__(self, vocabulary: Vocabulary, language: str) -> None:
        self._words = vocabulary if isinstance(vocabulary, WordVocabulary) else None
        subwords = self._words.subwords if self._words else vocabulary
        assert isinstance(subwords, SubwordVocabulary)
        self._pieces = subwords.pieces()
        stems = [False] * vocabulary.sizes.stems
        letters = [piece.removeprefix("▁").isalpha() for piece in self._pieces]
        self._has_letters = letters + stems
        self._may_continue = [piece.isalpha() for piece in self._pieces] + stems
        self._is_prefixing = language in _PREFIXING
        self._spelt = lru_cache(_CACHED_WORDS)(self._word_of_pieces)

    def __call__(self, tokens: np.ndarray) -> list[tuple[int, Word]]:
        """Return each word's first position, and the word. Digits and marks are no words."""
        ids = tokens[:, STEM].tolist()
        found = []
        start = 0
        while start < len(ids):
            end = start + 1
            if ids[start] >= len(self._pieces):
                units = " ".join(map(str, tokens[start, TAG + 1 :].tolist()))
                stem, affix_set = ids[start], int(tokens[start, AFFIX_SET])
                found.append((start, Word(f"{stem} {units}", root_of(stem), (stem,), affix_set)))
            elif self._has_letters[ids[start]]:
                while end < len(ids) and self._may_continue[ids[end]]:
                    end += 1
                found.append((start, self._spelt(tuple(ids[start:end]))))
            start = end
        return found

    def spans(self, tokens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return where each word starts and its number of tokens, for many sentences at once."""
        ids = tokens[:, STEM]
        has_letters, continues = self._kinds_of_id[:, ids]
        continues[0] = False
        continues[1:] &= has_letters[:-1]
        edges = np.flatnonzero(~continues)
        is_word = (has_letters | (ids >= len(self._pieces)))[edges]
        return edges[is_word], np.diff(edges, append=len(ids))[is_word]

    def is_capitalised(self, word: Word) -> bool:
        """Whether the word is spelt in pieces, the first of which has a capital."""
        first = word.spelling[0]
        return first < len(self._pieces) and self._pieces[first].removeprefix("▁")[:1].isupper()

    @cached_property
    def _kinds_of_id(self) -> np.ndarray:
        return np.array([self._has_letters, self._may_continue])

    def _word_of_pieces(self, ids: tuple[int, ...]) -> Word:
        form = "".join(self._pieces[each] for each in ids).removeprefix("▁").lower()
        if self._words and (token := self._words.morphology.analyze(form)[0]).group != UNINFLECTED:
            return Word(form, f"{token.group} {token.stem}-", ids)
        root = form[-_ROOT_LETTERS:] if self._is_prefixing else form[:_ROOT_LETTERS]
        return Word(form, f"{root}-", ids)


class Glossary:
    """Suggests target tokens and affix sets for each source word, from the counts."""

    def __init__(
        self, counts: Counts, vocabularies: Vocabularies, source: str, target: str
    ) -> None:
        self.counts, self._find_words = counts, WordFinder(vocabularies[source], source)
        is_shared = vocabularies.subwords[source] is vocabularies.subwords[target]
        self._copyable = vocabularies[source].sizes.pieces if is_shared else 0
        self._target_pieces = vocabularies.subwords[target]
        self._rows = {key: row for row, key in enumerate(counts.keys)}
        self._columns = lru_cache(_CACHED_WORDS)(self._find_columns)

    def annotate(self, tokens: np.ndarray, held_out: int | None = None) -> np.ndarray:
        """Append the suggestions' columns to the tokens, ignoring the fold `held_out`."""
        tokens = np.asarray(tokens)  # a memory map is slow to index
        ids = tokens[:, STEM]
        columns = np.zeros((len(tokens), COLUMNS), np.int32)
        for start, (form, root, spelling, _) in self._find_words(tokens):
            end = start + len(spelling)
            columns[start:end] = self._columns(form, root, held_out)
            if len(spelling) > 1:
                columns[start + 1 : end, 2] = spelling[:-1]
        is_copyable = ids < self._copyable
        columns[:, 1], columns[:, 3] = ids * is_copyable, CERTAIN * is_copyable
        columns[0, 1:4] = BOS, PAD, CERTAIN  # the target starts here, whatever the source's tag
        return np.concatenate([tokens, columns], 1)

    def copies(self, word: str) -> bool:
        """Whether the commonest translation of a word that is spelt in pieces is that very word."""
        return self.usual_text(word) == word

    def usual_text(self, word: str) -> str:
        """Return a word's commonest translation, as far as its first few pieces spell it."""
        spelling = self._commonest(word.lower())
        pieces = [[each] for each in spelling if PAD < each < self._target_pieces.sizes.pieces]
        return self._target_pieces.decode(pieces)

    def _find_columns(self, form: str, root: str, held_out: int | None) -> np.ndarray:
        used = np.array([fold != held_out for fold in range(FOLDS)], np.float32)
        slots: dict[tuple[int, int], float] = defaultdict(float)
        translations = self._chances(self.counts.translations, form, root, used)
        if held_out is None and self._is_rare_name(form, used):
            # Its other links are accidents of a few sentences, and may be other names.
            translations = [(tuple(self._commonest(form)), sum(each for _, each in translations))]
        for ids, chance in translations:
            steps = [step for step in zip(ids, (PAD, *ids), strict=False) if step[0] != PAD]
            if len(slots.keys() | steps) < SLOTS:
                for step in steps:
                    slots[step] += chance
        sets = self._chances(self.counts.affix_sets, form, root, used)[:SET_SLOTS]

        columns = np.zeros(COLUMNS, np.int32)
        columns[0] = min(1 + math.ceil(math.log2(1 + self._count(root, used))), EVIDENCE_LEVELS - 1)
        for first, suggestions in ((4, list(slots.items())), (FIRST_SET, sets)):  # after the copy
            filled = [n for ids, chance in suggestions for n in (*ids, round(chance * CERTAIN))]
            columns[first : first + len(filled)] = filled
        return columns

    def _commonest(self, form: str) -> list[int]:
        links = self._links(self.counts.translations, form, np.ones(FOLDS, np.float32))
        return max(links, key=lambda link: link[1])[0] if links else []

    def _is_rare_name(self, form: str, used: np.ndarray) -> bool:
        return 0 < self._count(form, used) < _RARE and self.copies(form.capitalize())

    def _chances(
        self, entries: Entries, form: str, root: str, used: np.ndarray
    ) -> list[tuple[tuple[int, ...], float]]:
        """Return the form's entries, smoothed by its root's, the likeliest first."""
        total = self._count(form, used) + _ROOT_WEIGHT
        root_weight = _ROOT_WEIGHT / (self._count(root, used) + _UNTRANSLATED)
        chances: dict[tuple[int, ...], float] = defaultdict(float)
        for key, weight in ((form, 1.0), (root, root_weight)):
            for spelling, count in self._links(entries, key, used):
                chances[tuple(spelling)] += weight * count / total
        likely = (item for item in chances.items() if item[1] >= _LEAST_CHANCE)
        return sorted(likely, key=lambda item: -item[1])

    def _count(self, key: str, used: np.ndarray) -> float:
        return float(self.counts.occurrences[self._rows[key]] @ used) if key in self._rows else 0

    def _links(self, entries: Entries, key: str, used: np.ndarray) -> list[tuple[list[int], float]]:
        if (row := self._rows.get(key)) is None:
            return []
        own = slice(entries.starts[row], entries.starts[row + 1])
        spellings, links = entries.spellings[own], entries.links[own] @ used
        return list(zip(spellings.tolist(), links.tolist(), strict=True))


class AnnotatedShard(Shard):
    """Pairs with suggestions, for as many of their languages as there are glossaries.

    A pair that the glossaries have `counted` gets those of the other folds alone. Its own words
    would always be right, and the network would trust a glossary more than new text allows.

    A `truecaser` changes the second language. If that is a source too, its copy comes last.
    """

    def __init__(
        self,
        folder: Path,
        languages: Sequence[str],
        glossaries: Sequence[Glossary],
        counted: bool,
        states: Sequence[States] = (),
        truecaser: Truecaser | None = None,
    ) -> None:
        super().__init__(folder, languages, states)
        self._glossaries, self._counted, self._truecaser = glossaries, counted, truecaser

    def __getitem__(self, row: int) -> list[np.ndarray]:
        sides = super().__getitem__(row)
        if self._truecaser and len(self._glossaries) > 1:
            sides.append(self._truecaser(sides[1], sides[0]))
        elif self._truecaser:
            sides[1] = self._truecaser(sides[1], sides[0])
        for side, glossary in enumerate(self._glossaries):
            sides[side] = glossary.annotate(sides[side], fold_of(row) if self._counted else None)
        return sides
