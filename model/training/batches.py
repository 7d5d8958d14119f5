"""Cutting a weighted mix of shards into bundles: sentences of like length, to a number of tokens.

A step's batch is the next few bundles. Their sequence depends on the seed alone. Every rank works
out all of it, so ranks cannot fall out of step, and a position in it is two numbers.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise

import numpy as np

from model.vocabulary.shards import Shard, padded

Mix = Sequence[tuple[Shard, float]]
Padded = list[np.ndarray]  # sentences, as one (B, L, U) array per language
Position = tuple[int, int]  # a pool, and a bundle within it

# Sentences are sorted by length within a pool of about this many, which bounds memory.
_POOL_SIZE = 250_000


@dataclass(frozen=True)
class Bundle:
    """Sentences of like length, drawn from a mix."""

    mix: Mix
    examples: np.ndarray  # (sentences, 2): a shard of the mix, and a row of it
    tokens: int  # those to be predicted: the last language's, BOS aside
    width: float  # the padded length of a sentence, averaged over the languages

    def __len__(self) -> int:
        return len(self.examples)


def load(mix: Mix, passes: Sequence[np.ndarray]) -> list[Padded]:
    """Read and pad each pass's examples. It uses no torch, so that a forked worker may run it."""
    found = ([mix[shard][0][row] for shard, row in examples.tolist()] for examples in passes)
    return [[padded(side) for side in zip(*sentences, strict=True)] for sentences in found]


def shuffled_bundles(
    mix: Mix, size: int, seed: int, start: Position = (0, 0)
) -> Iterator[tuple[Bundle, Position]]:
    """Yield bundles for ever, each with the position after it.

    In an epoch, a shard of weight 2.5 is seen twice in full, and a random half once more.
    """
    total = sum(len(shard) * weight for shard, weight in mix)
    if not total:
        raise ValueError("there is nothing to train on; add a corpus, or raise a weight in `mix`")
    pools = math.ceil(total / _POOL_SIZE)
    for pool in count(start[0]):
        random = np.random.default_rng([seed, pool])
        # Striding gives each pool its share of every part of every shard.
        rows = [
            _weighted(np.arange(pool % pools, len(shard), pools), weight, random)
            for shard, weight in mix
        ]
        bundles = _cut(mix, rows, size)
        order = random.permutation(len(bundles))
        for index in range(start[1] if pool == start[0] else 0, len(bundles)):
            yield bundles[order[index]], (pool, index + 1)


def all_bundles(shard: Shard, size: int) -> list[Bundle]:
    """Return bundles that hold every sentence once."""
    return _cut([(shard, 1)], [np.arange(len(shard))], size)


def _weighted(rows: np.ndarray, weight: float, random: np.random.Generator) -> np.ndarray:
    repeats = np.floor(weight + random.random(len(rows))).astype(int)
    return random.permutation(rows.repeat(repeats))


def _cut(mix: Mix, rows: list[np.ndarray], size: int) -> list[Bundle]:
    """Group like lengths, up to `size` tokens with padding, averaged over the languages."""
    examples = np.concatenate([np.stack([np.full_like(r, i), r], 1) for i, r in enumerate(rows)])
    lengths = np.concatenate([shard.lengths(r) for (shard, _), r in zip(mix, rows, strict=True)])
    # Bands of the last language's length, 10% wide, leave room to sort by the first's too.
    bands = (np.log(lengths[:, -1]) / np.log(1.1)).astype(int)
    order = np.lexsort((np.where(bands % 2, -1, 1) * lengths[:, 0], bands))
    examples, lengths = examples[order], lengths[order]
    bundles = []
    start = 0
    while start < len(examples):
        longest = np.maximum.accumulate(lengths[start : start + size]).mean(1)
        fitting = np.count_nonzero(longest * np.arange(1, len(longest) + 1) <= size)
        end = start + max(int(fitting), 1)
        tokens = int((lengths[start:end, -1] - 1).sum())
        bundles.append(Bundle(mix, examples[start:end], tokens, float(longest[end - start - 1])))
        start = end
    return bundles


def merged(bundles: Sequence[Bundle], most_tokens: int) -> list[Bundle]:
    """Merge bundles of the nearest widths, while they fit with the padding that this adds."""
    found: list[Bundle] = []
    for bundle in sorted(bundles, key=lambda each: each.width):
        if found and (len(found[-1]) + len(bundle)) * bundle.width <= most_tokens:
            examples = np.concatenate([found[-1].examples, bundle.examples])
            found[-1] = replace(bundle, examples=examples, tokens=found[-1].tokens + bundle.tokens)
        else:
            found.append(bundle)
    return found


@dataclass(frozen=True)
class MicroBatch:
    """The rows of a bundle that one forward pass takes. Cutting changes no step's sentences."""

    bundle: Bundle
    number: int  # the bundle's, in its step
    start: int
    stop: int

    @property
    def rows(self) -> slice:
        return slice(self.start, self.stop)


def cut(bundles: Sequence[Bundle], most_tokens: int) -> list[MicroBatch]:
    """Cut each bundle into as few equal micro-batches as fit. A sentence is never cut."""
    parts = []
    for number, bundle in enumerate(bundles):
        count = math.ceil(len(bundle) / max(most_tokens // bundle.width, 1))
        edges = (len(bundle) * part // count for part in range(count + 1))
        parts += [MicroBatch(bundle, number, *span) for span in pairwise(edges)]
    return parts


def stretch(parts: Sequence[MicroBatch], rank: int, ranks: int) -> list[MicroBatch]:
    """Return one rank's equal share of the parts laid end to end. It may be empty."""
    share = []
    for place, part in enumerate(parts):
        # In units of which a part has `ranks`, and a stretch `len(parts)`.
        edges = (min(max(edge * len(parts) - place * ranks, 0), ranks) for edge in (rank, rank + 1))
        start, stop = (part.start + (part.stop - part.start) * edge // ranks for edge in edges)
        if start < stop:
            share.append(replace(part, start=start, stop=stop))
    return share
