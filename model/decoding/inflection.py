"""From predicted units to words that the synthesiser can spell."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from model.morphology.interface import OPEN_TAGS
from model.vocabulary.specials import EOS, PAD, SPECIALS, UNKNOWN
from model.vocabulary.words import MOST_AFFIXES, STYLES, Row, WordVocabulary, row_of

# Beside the language's inflection groups: what is never written, the end, and subword pieces.
BARRED, END, PIECE = range(3)
_LAST_RESORT = -46.0  # nats: the paper's floor
_CACHED_WORDS = 1 << 18


class Groups(NamedTuple):
    """The group of each id of each table. A word's units all belong to one."""

    stems: Tensor
    tags: Tensor
    affix_sets: Tensor
    affixes: Tensor


class Bars(NamedTuple):
    """For each group, a row to add to a table's scores: minus infinity outside the group."""

    tags: Tensor
    affix_sets: Tensor
    affixes: Tensor


class Candidates(NamedTuple):
    """Each (N, C), for C candidates of N hypotheses."""

    scores: Tensor
    stems: Tensor
    tags: Tensor
    affix_sets: Tensor
    affixes: Tensor  # (N, C, any): the predicted ones, likeliest first, among padding


class Inflector:
    def __init__(self, vocabulary: WordVocabulary, device: torch.device, chained: bool) -> None:
        """Affixes from `chained` heads were predicted for their set, so any may join it."""
        self._vocabulary, self._inventory = vocabulary, vocabulary.inventory
        self._chained = chained
        self.groups = Groups(*(torch.tensor(ids, device=device) for ids in _groups(vocabulary)))
        each_G1 = torch.arange(int(self.groups.tags.max()) + 1, device=device)[:, None]
        self.bars = Bars(*((ids == each_G1).float().log() for ids in self.groups[1:]))
        self._slots_in_corpus = {
            (SPECIALS + affix_set, self._slot(SPECIALS + affix))
            for affix_set, affix, _ in self._inventory.set_affix_counts
        }
        self._row = lru_cache(_CACHED_WORDS)(self._find_row)

    def correlation(self, stems: Tensor, affix_sets: Tensor) -> Tensor:
        """The log of P(set | stem) in the corpus; zero for pieces. The arguments broadcast."""
        stem = stems.cpu().numpy() - self._vocabulary.sizes.pieces
        affix_set = affix_sets.cpu().numpy() - SPECIALS
        chance = self._inventory.set_probability(stem.clip(0), affix_set.clip(0))
        return torch.from_numpy(np.where(stem < 0, 0, np.log(chance))).float().to(stems.device)

    def complete(
        self, candidates: Candidates, stem_scores: Callable[[int], Tensor]
    ) -> tuple[Tensor, Tensor]:
        """Scores (N, C) and units (N, C, U). Where a row has no spelling, a piece stands in."""
        scores_NC = candidates.scores
        live_NC = scores_NC > -torch.inf
        units = torch.cat([torch.stack(candidates[1:4], 2), candidates.affixes], 2)[live_NC]
        rows = np.array([self._row(*each) for each in units.tolist()], np.int64)
        words_NCU = units.new_zeros(*scores_NC.shape, len(row_of(PAD, PAD, PAD)))
        words_NCU[live_NC] = units.new_tensor(rows).view(len(units), words_NCU.shape[2])
        scores_NC = scores_NC.masked_fill(words_NCU[..., 0] == PAD, -torch.inf)
        for row in scores_NC.isinf().all(1).nonzero()[:, 0].tolist():
            piece = SPECIALS + int(
                stem_scores(row)[SPECIALS : self._vocabulary.sizes.pieces].argmax()
            )
            scores_NC[row, 0] = _LAST_RESORT
            words_NCU[row, 0] = units.new_tensor(self._vocabulary.piece_row(piece))
        return scores_NC, words_NCU

    def _find_row(self, stem: int, tag: int, affix_set: int, *predicted: int) -> Row:
        """With the predicted affixes, or else with the set's own alone, or else padding."""
        if stem < self._vocabulary.sizes.pieces:
            return row_of(stem, tag, affix_set)
        own = list(self._vocabulary.sizes.affixes_of_sets[affix_set])
        for affixes in (self._merged(affix_set, own, predicted), own):
            if len(affixes) <= MOST_AFFIXES:
                row = row_of(stem, tag, affix_set, affixes)
                word = self._vocabulary.token_of(row)
                if self._vocabulary.morphology.inflect(word.group, word.stem, word.affixes):
                    return row
        return row_of(PAD, PAD, PAD)

    def _merged(self, affix_set: int, own: list[int], predicted: Sequence[int]) -> list[int]:
        """An affix joins the set's own if its slot is free, and may be filled."""
        by_slot = {self._slot(affix): affix for affix in own}
        for affix in predicted:
            if affix != PAD and self._may_fill(affix_set, self._slot(affix)):
                by_slot.setdefault(self._slot(affix), affix)
        return [affix for _, affix in sorted(by_slot.items())]

    def _may_fill(self, affix_set: int, slot: int) -> bool:
        return self._chained or (affix_set, slot) in self._slots_in_corpus

    def _slot(self, affix: int) -> int:
        return int(self._inventory.affixes[affix - SPECIALS][1].partition(":")[0])


def _groups(vocabulary: WordVocabulary) -> list[list[int]]:
    inventory, sizes = vocabulary.inventory, vocabulary.sizes
    names = sorted({group for group, _ in inventory.tags})
    number = {name: PIECE + 1 + index for index, name in enumerate(names)}
    specials = [END if each == EOS else BARRED for each in range(SPECIALS)]
    stems = specials + [PIECE] * (sizes.pieces - SPECIALS)
    stems += [number[group] for group, _ in inventory.stems[: sizes.stems]]
    tags = specials + [
        PIECE if tag in OPEN_TAGS else number[group]
        for group, tag in inventory.tags
        for _ in STYLES
    ]
    affix_sets = specials + [number[group] for group, _ in inventory.affix_sets]
    affix_sets[UNKNOWN] = PIECE
    return [
        stems,
        tags,
        affix_sets,
        [BARRED] * SPECIALS + [number[g] for g, _ in inventory.affixes],
    ]
