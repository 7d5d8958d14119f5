from collections import Counter
from itertools import islice, takewhile

import pytest
import torch

from model.training import batches
from model.training.batches import all_batches, shuffled_batches
from model.training.optimization import learning_rate
from tests.model import tiny


@pytest.fixture
def mix(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_POOL_SIZE", 300)  # three pools an epoch
    weights = (1, 2, 0.5, 0)
    return [(tiny.reversal_shard(tmp_path / str(i), 200, i), w) for i, w in enumerate(weights)]


def test_an_epoch_sees_each_shard_as_often_as_its_weight(mix):
    epoch = takewhile(lambda each: each[1][0] < 3, shuffled_batches(mix, 60, seed=1))
    seen = Counter((shard, row) for batch, _ in epoch for shard, row in batch.examples.tolist())
    times = [[seen[shard, row] for row in range(200)] for shard in range(4)]
    assert [set(each) for each in times] == [{1}, {2}, {0, 1}, {0}]
    assert 80 < sum(times[2]) < 120


def test_a_position_resumes_the_same_sequence(mix):
    whole = list(islice(shuffled_batches(mix, 60, seed=1), 80))
    for index, (_, position) in enumerate(whole[:-1]):
        following, _ = next(shuffled_batches(mix, 60, 1, position))
        assert following.examples.tolist() == whole[index + 1][0].examples.tolist()


def test_batches_keep_to_their_size_and_count_their_tokens(mix):
    found = all_batches(mix[0][0], 60)
    assert sorted(row for batch in found for row in batch.examples[:, 1]) == list(range(200))
    for batch in found:
        source, target = batch.load(torch.device("cpu"))
        assert source.numel() + target.numel() <= 2 * 60
        assert batch.tokens == target[:, 1:].count_nonzero()


def test_an_empty_mix_is_refused(mix):
    with pytest.raises(ValueError, match="nothing to train on"):
        next(shuffled_batches(mix[3:], 60, seed=1))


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
