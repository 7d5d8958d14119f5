import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from torch.testing import assert_close

from model.training.ranks import Ranks
from model.training.vaccine import OutputVaccine, Vaccine, vaccinate
from tests.model import bilingual


def cosine(one, other):
    return one @ other / np.linalg.norm(one) / np.linalg.norm(other)


def on_whole_vectors(gradients, targets, one_sided, random):
    """The algorithm as published."""
    results = []
    for i, own in enumerate(gradients):
        for j in random.permutation(len(gradients)):
            c, t = cosine(own, gradients[j]), targets[i, j]
            if i != j and c < t:
                scale = np.linalg.norm(own) / np.linalg.norm(gradients[j]) / np.sqrt(1 - t**2)
                own = own + scale * (t * np.sqrt(1 - c**2) - c * np.sqrt(1 - t**2)) * gradients[j]
            if i != j and (c < t or not one_sided):
                targets[i, j] = 0.99 * t + 0.01 * c
        results.append(own)
    return np.array(results)


@given(st.integers(0, 1000), st.floats(-0.9, 0.9))
def test_a_gradient_that_falls_short_is_turned_to_the_target_cosine(seed, target):
    random = np.random.default_rng(seed)
    gradients = random.normal(size=(2, 5))
    turned = vaccinate(gradients @ gradients.T, np.full((2, 2), target), False, random) @ gradients
    assert cosine(turned[0], gradients[1]) == pytest.approx(
        max(target, cosine(*gradients)), abs=1e-7
    )


@given(st.integers(0, 1000), st.booleans())
def test_products_alone_give_what_whole_vectors_give(seed, one_sided):
    random = np.random.default_rng(seed)
    gradients, targets = random.normal(size=(4, 6)), random.uniform(-0.5, 0.5, (4, 4))
    expected_targets = targets.copy()
    expected = on_whole_vectors(gradients, expected_targets, one_sided, np.random.default_rng(1))
    weights = vaccinate(gradients @ gradients.T, targets, one_sided, np.random.default_rng(1))
    np.testing.assert_allclose(weights @ gradients, expected, atol=1e-9)
    np.testing.assert_allclose(targets, expected_targets)


def test_micro_batches_give_the_gradients_of_the_whole_batch():
    def gradients(*micro_batches):
        model = bilingual.untrained("en-rw")
        vaccine = Vaccine(model.network, 4, False, Ranks(0, 1, torch.device("cpu")))
        vaccine.targets += 0.5  # so that every pair is operated on
        for pairs in micro_batches:
            vaccine.accumulate(model.network(*bilingual.batches(model, pairs)) / 100)
        vaccine.end_step(np.random.default_rng(0))
        return [weight.grad for weight in model.network.parameters()]

    pairs = bilingual.PAIRS[:10]
    assert_close(gradients(pairs[:3], pairs[3:]), gradients(pairs), rtol=1e-3, atol=1e-5)


def test_the_pass_of_one_head_skips_the_others():
    model = bilingual.untrained("en-rw")
    heads = model.network.target_embedding
    _, tag_loss, *_ = model.network(*bilingual.batches(model, bilingual.PAIRS[:10]))
    tag_loss.backward()
    assert heads.tag_head[0].weight.grad.any()
    assert heads.set_head[0].weight.grad is None
    assert heads.affix_bias.grad is None


def test_the_output_vaccine_is_the_vaccine_of_the_gradients_at_the_last_states():
    model = bilingual.untrained("en-rw")
    vaccine = OutputVaccine(model.network.last_norm, 4, Ranks(0, 1, torch.device("cpu")))
    vaccine.targets += 0.5
    kept = []
    model.network.last_norm.register_forward_hook(lambda *seen: kept.append(seen[2]))
    losses = model.network(*bilingual.batches(model, bilingual.PAIRS[:10]))

    def at_states(loss):
        return torch.autograd.grad(loss, kept, retain_graph=True)[0].flatten().numpy()

    targets = np.full((4, 4), 0.5)
    gradients = np.array([at_states(loss) for loss in losses])
    expected = on_whole_vectors(gradients, targets, False, np.random.default_rng(0)).sum(0)
    found = at_states(vaccine.weighted(losses, np.random.default_rng(0)).sum())
    np.testing.assert_allclose(found, expected, atol=1e-3)
    vaccine.end_step(np.random.default_rng(0))
    np.testing.assert_allclose(vaccine.targets, targets, atol=1e-5)
