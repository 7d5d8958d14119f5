"""Word alignment: IBM Model 2 with a diagonal prior (Dyer et al. 2013), in both directions at once.

The two directions learn from the links that they agree on (Liang et al. 2006), which keeps a rare
word from claiming all the words around it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_ROUNDS = 5
_DIAGONAL = 3.0  # how fast the prior falls away from it
_UNALIGNED = 0.1  # the prior of a word without a counterpart
_SMOOTHING = 0.5
_LEAST_WEIGHT = 0.05


class Links(NamedTuple):
    """Positions are counted through all the sentences of a side."""

    left: np.ndarray
    right: np.ndarray
    weights: np.ndarray


def align(left: Sequence[Sequence[int]], right: Sequence[Sequence[int]]) -> Links:
    """Link the numbered words of translated sentences. None may be empty."""
    words = [np.concatenate(side) for side in (left, right)]
    positions, prior = _cells(*(np.array([len(each) for each in side]) for side in (left, right)))
    base = int(words[1].max()) + 1
    kinds, kind = np.unique(
        words[0][positions[0]].astype(np.int64) * base + words[1][positions[1]], return_inverse=True
    )
    kind_words = np.divmod(kinds, base)
    priors = [prior / _totals(at, prior)[at] for at in positions]
    unaligned = [_UNALIGNED * (np.bincount(side) / len(side))[side] for side in words]
    counts = _totals(kind, prior)
    for _ in range(_ROUNDS):
        weights = np.ones_like(prior)
        for side, at in enumerate(positions):
            given = kind_words[1 - side]
            chances = (counts / (_totals(given, counts) + _SMOOTHING)[given])[kind] * priors[side]
            weights *= chances / (_totals(at, chances) + unaligned[side]).astype(np.float32)[at]
        counts = _totals(kind, weights)
    kept = weights >= _LEAST_WEIGHT
    return Links(positions[0][kept], positions[1][kept], weights[kept])


def _cells(left: np.ndarray, right: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """For every two words of a pair: their positions, and how near the diagonal they lie."""
    sizes = left * right
    sentence = np.arange(len(sizes), dtype=np.int32).repeat(sizes)
    places = np.divmod(
        np.arange(len(sentence)) - (sizes.cumsum() - sizes)[sentence], right[sentence]
    )
    positions, shares = [], []
    for lengths, place in zip((left, right), places, strict=True):
        positions.append(((lengths.cumsum() - lengths)[sentence] + place).astype(np.int32))
        shares.append(((place + 0.5) / lengths[sentence]).astype(np.float32))
    return positions, np.exp(-_DIAGONAL * np.abs(shares[0] - shares[1]))


def _totals(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(groups, values).astype(np.float32)
