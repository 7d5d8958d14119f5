"""Counting the glossaries of both directions from one alignment of the training pairs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from model.glossary.alignment import Links, align
from model.glossary.counts import FOLDS, Counts, fold_of
from model.glossary.words import Word, WordFinder
from model.shards import Shard
from model.vocabulary.specials import PAD

# Every two words of a pair make a cell, which takes about 60 bytes while it is aligned.
MOST_CELLS = 60_000_000
_LONGEST_SPELLING = 6
_ENTRIES_OF_A_KEY = 12


class _Side(NamedTuple):
    """One language's words. The arrays have an item for each word of the running text."""

    distinct: list[Word]
    words: np.ndarray
    sources: np.ndarray
    folds: np.ndarray


def learn_glossaries(
    finders: Sequence[WordFinder], shards: Sequence[Shard], weights: Sequence[Sequence[float]]
) -> list[Counts]:
    """From the first language and from the second. For each, `weights` has one for each shard."""
    numbers: list[dict[Word, int]] = [{}, {}]
    sentences: list[list[list[int]]] = [[], []]
    origins = []
    cells = sum(int(shard.lengths(np.arange(len(shard))).prod(1).sum()) for shard in shards)
    # Tokens outnumber words, by about 1.5 on each side.
    share = min(1, 2 * MOST_CELLS / max(cells, 1))
    for source, shard in enumerate(shards):
        for row in np.linspace(0, len(shard) - 1, round(share * len(shard))).round().astype(int):
            pair = [find(tokens) for find, tokens in zip(finders, shard[row], strict=True)]
            if all(pair):
                origins.append((source, fold_of(row)))
                for known, side, words in zip(numbers, sentences, pair, strict=True):
                    side.append([known.setdefault(word, len(known)) for _, word in words])
    if not origins:
        raise ValueError("no pair has words for a glossary; add a corpus, or raise `mix`")
    links = align(*map(_as_roots, numbers, sentences))
    left, right = (
        _Side(
            list(known),
            np.concatenate(side),
            *np.repeat(origins, [len(words) for words in side], 0).T,
        )
        for known, side in zip(numbers, sentences, strict=True)
    )
    return [
        _count(left, right, links, weights[0]),
        _count(right, left, Links(links.right, links.left, links.weights), weights[1]),
    ]


def _as_roots(numbers: Mapping[Word, int], sentences: list[list[int]]) -> list[list[int]]:
    roots = np.unique([word.root for word in numbers], return_inverse=True)[1].tolist()
    return [[roots[word] for word in words] for words in sentences]


def _count(source: _Side, target: _Side, links: Links, weights: Sequence[float]) -> Counts:
    """Each occurrence counts towards two keys: its form and its root."""
    keys, key_of = np.unique([word[:2] for word in source.distinct], return_inverse=True)
    keys_N2 = key_of.reshape(-1, 2)[source.words]
    weight_N = np.array(weights)[source.sources]
    occurrences = np.zeros((len(keys), FOLDS), np.float32)
    np.add.at(occurrences, (keys_N2, source.folds[:, None]), weight_N[:, None])

    spellings, spelling_of = np.unique(
        [_padded(word.spelling) for word in target.distinct], return_inverse=True, axis=0
    )
    met = keys_N2[links.left] * len(spellings) + spelling_of[target.words[links.right], None]
    entries, entry_of = np.unique(met, return_inverse=True)
    counts = np.zeros((len(entries), FOLDS), np.float32)
    np.add.at(
        counts,
        (entry_of.reshape(-1, 2), source.folds[links.left, None]),
        (links.weights * weight_N[links.left])[:, None],
    )

    key, spelling = np.divmod(entries, len(spellings))
    order = np.lexsort((-counts.sum(1), key))
    rank = np.arange(len(key)) - key.searchsorted(key)
    kept = order[(rank < _ENTRIES_OF_A_KEY) & counts[order].any(1)]
    starts = key[kept].searchsorted(np.arange(len(keys) + 1))
    return Counts(
        keys.tolist(), occurrences, starts, spellings[spelling[kept]].astype(np.int32), counts[kept]
    )


def _padded(spelling: tuple[int, ...]) -> tuple[int, ...]:
    return (*spelling, *[PAD] * _LONGEST_SPELLING)[:_LONGEST_SPELLING]
