import pytest
import torch
from torch.nn import functional
from torch.testing import assert_close

from model.network.attention import attend
from model.network.cross_entropy import linear_cross_entropy
from tests.model import tiny


def test_padding_changes_nothing():
    network, sources, targets = tiny.network(), tiny.sentences(5, 1), tiny.sentences(5, 2)
    alone = sum(
        network(tiny.batch([s]), tiny.batch([t])) for s, t in zip(sources, targets, strict=True)
    )
    assert_close(network(tiny.batch(sources), tiny.batch(targets)), alone)


def test_the_decoder_cannot_see_ahead():
    network, source = tiny.network(), tiny.batch(tiny.sentences(1))
    one, other = (
        network.decode(tiny.batch([tiny.sentence([6, 7, last])]), network.encode(source))
        for last in (8, 9)
    )
    assert_close(one[:, :3], other[:, :3])
    assert not torch.allclose(one[:, 3], other[:, 3])


def test_cached_decoding_equals_uncached():
    network = tiny.network()
    source, target = tiny.batch(tiny.sentences(3, 1)), tiny.batch(tiny.sentences(3, 2))
    state = network.encode(source)
    stepwise = torch.cat([network.decode(step, state) for step in target.split(1, 1)], 1)
    assert_close(stepwise, network.decode(target, network.encode(source)))


def test_a_bias_is_added_to_the_logits():
    torch.manual_seed(0)
    (queries, keys, values), bias = torch.randn(3, 2, 4, 5, 8), torch.randn(1, 4, 5, 5)
    expected = functional.scaled_dot_product_attention(queries, keys, values, bias, scale=1)
    found = attend(queries, keys, values, bias, torch.nn.Identity())
    assert_close(found, expected.transpose(1, 2).flatten(2))


@pytest.mark.parametrize("smoothing", [0, 0.1])
def test_the_fused_loss_and_its_gradients_are_pytorchs(smoothing):
    torch.manual_seed(0)
    inputs = torch.randn(1100, 8, requires_grad=True), torch.randn(30, 8, requires_grad=True)
    labels = torch.randint(30, (1100,))
    found = linear_cross_entropy(*inputs, labels, smoothing) / 1100
    expected = functional.cross_entropy(inputs[0] @ inputs[1].T, labels, label_smoothing=smoothing)
    assert_close(found, expected)
    assert_close(torch.autograd.grad(found, inputs), torch.autograd.grad(expected, inputs))
