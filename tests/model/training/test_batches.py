from collections import Counter
from itertools import islice, takewhile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from model.training import batches
from model.training.batches import (
    Bundle,
    all_bundles,
    cut,
    load,
    merged,
    shuffled_bundles,
    stretch,
)
from model.training.optimizers import learning_rate
from tests.model import tiny


@pytest.fixture
def mix(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_POOL_SIZE", 300)  # three pools an epoch
    weights = (1, 2, 0.5, 0)
    return [(tiny.reversal_shard(tmp_path / str(i), 200, i), w) for i, w in enumerate(weights)]


def test_an_epoch_sees_each_shard_as_often_as_its_weight(mix):
    epoch = takewhile(lambda each: each[1][0] < 3, shuffled_bundles(mix, 60, seed=1))
    seen = Counter((shard, row) for batch, _ in epoch for shard, row in batch.examples.tolist())
    times = [[seen[shard, row] for row in range(200)] for shard in range(4)]
    assert [set(each) for each in times] == [{1}, {2}, {0, 1}, {0}]
    assert 80 < sum(times[2]) < 120


def test_a_position_resumes_the_same_sequence(mix):
    whole = list(islice(shuffled_bundles(mix, 60, seed=1), 80))
    for index, (_, position) in enumerate(whole[:-1]):
        following, _ = next(shuffled_bundles(mix, 60, 1, position))
        assert following.examples.tolist() == whole[index + 1][0].examples.tolist()


def test_batches_keep_to_their_size_and_count_their_tokens(mix):
    found = all_bundles(mix[0][0], 60)
    assert sorted(row for batch in found for row in batch.examples[:, 1]) == list(range(200))
    for batch in found:
        [(source, target)] = load(batch.mix, [batch.examples])
        assert source.size + target.size <= 2 * 60
        assert batch.tokens == np.count_nonzero(target[:, 1:])


@pytest.mark.parametrize(
    ("batch_tokens", "shape"),
    [
        (640, (1, 640)),
        (3072, (2, 1536)),
        (6144, (4, 1536)),
        (32768, (8, 4096)),
        (65536, (16, 4096)),
    ],
)
def test_the_shape_of_a_step_follows_from_its_size_alone(batch_tokens, shape):
    for micro_batch_tokens in (50, 100_000):
        config = tiny.training(batch_tokens=batch_tokens, micro_batch_tokens=micro_batch_tokens)
        assert (config.bundles, config.bundle_tokens) == shape


@given(
    st.lists(st.integers(1, 200), min_size=1, max_size=8), st.integers(1, 3000), st.integers(1, 40)
)
def test_any_ranks_share_every_sentence_once_within_the_memory_limit(sizes, limit, ranks):
    bundles = [Bundle([], np.zeros((size, 2)), 0, 12.5) for size in sizes]
    shares = [stretch(cut(bundles, limit), rank, ranks) for rank in range(ranks)]
    parts = [part for share in shares for part in share]
    seen = sorted((part.number, row) for part in parts for row in range(part.start, part.stop))
    assert seen == [(number, row) for number, size in enumerate(sizes) for row in range(size)]
    assert all(part.stop - part.start <= max(limit / 12.5, 1) for part in parts)


@pytest.mark.parametrize(("limit", "count"), [(60, 8), (100_000, 1)])
def test_merged_bundles_keep_every_sentence_and_token_within_the_limit(mix, limit, count):
    bundles = [bundle for bundle, _ in islice(shuffled_bundles(mix, 60, seed=1), 8)]
    found = merged(bundles, limit)
    assert len(found) == count
    assert all(len(bundle) * bundle.width <= limit for bundle in found)
    assert sum(each.tokens for each in found) == sum(each.tokens for each in bundles)
    before, after = (
        sorted(example for bundle in each for example in bundle.examples.tolist())
        for each in (bundles, found)
    )
    assert after == before


@pytest.mark.parametrize("ranks", [8, 12, 16, 64])
def test_more_ranks_than_bundles_get_equal_work(ranks):
    parts = cut([Bundle([], np.zeros((128, 2)), 0, 32)] * 8, 4096)
    work = [sum(p.stop - p.start for p in stretch(parts, rank, ranks)) for rank in range(ranks)]
    assert max(work) - min(work) <= 1


def test_an_empty_mix_is_refused(mix):
    with pytest.raises(ValueError, match="nothing to train on"):
        next(shuffled_bundles(mix[3:], 60, seed=1))


@pytest.mark.parametrize(
    ("schedule", "rates"),
    [
        ("inverse_sqrt", {50: 0.5, 100: 1, 400: 0.5}),
        ("linear_decay", {50: 0.5, 100: 1, 400: 1, 701: 0.5, 1000: 1 / 600}),
    ],
)
def test_schedules(schedule, rates):
    config = tiny.training(schedule=schedule, learning_rate=1, warmup_steps=100, steps=1000)
    assert {step: learning_rate(config, step) for step in rates} == pytest.approx(rates)
