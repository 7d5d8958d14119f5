import pytest
import torch
from torch.testing import assert_close

from model.folder import Model
from model.vocabulary.specials import AFFIXES
from model.vocabulary.words import MOST_AFFIXES
from tests.model import bilingual

PAIRS = bilingual.PAIRS[:6]


@pytest.fixture(
    scope="module",
    params=[
        ("rw-en", False, "parallel", "add"),
        ("rw-en", True, "parallel", "concatenate"),
        ("en-rw", True, "parallel", "concatenate"),
        ("en-rw", False, "chained", "add"),
        ("rw-en", True, "parallel", "concatenate", True),
        ("en-rw", False, "chained", "add", True),
        "sinusoidal",
    ],
    ids=str,
)
def model(request):
    if request.param == "sinusoidal":
        config = bilingual.untrained("en-rw").config
        plain = config.network.model_copy(
            update={"positions": "sinusoidal", "cross_positions": False}
        )
        made = Model.untrained(
            config.model_copy(update={"network": plain}), bilingual.vocabularies()
        )
    else:
        made = bilingual.untrained(*request.param)
    for name, weight in made.network.eval().named_parameters():
        if (
            "relative" in name or "pointer.trace" in name
        ):  # they start at zero, which would hide a wrong bucket
            torch.nn.init.normal_(weight)
    return made


def test_padding_changes_nothing(model):
    alone = sum(model.network(*bilingual.batches(model, [pair])) for pair in PAIRS)
    assert_close(model.network(*bilingual.batches(model, PAIRS)), alone, rtol=1e-5, atol=1e-3)


def test_the_order_of_affixes_changes_nothing(model):
    sides = bilingual.batches(model, PAIRS)
    flipped = [side.clone() for side in sides]
    words, affixes = (
        flipped[model.config.target_language == "rw"],
        slice(AFFIXES, AFFIXES + MOST_AFFIXES),
    )
    words[..., affixes] = words[..., affixes].flip(-1)
    assert not all(map(torch.equal, sides, flipped))
    assert_close(model.network(*flipped), model.network(*sides), rtol=1e-5, atol=1e-3)


def decoded(network, target, state):
    """The states, and beside them a pointer's bonus."""
    states, bonus = network.decode(target, state)
    return torch.cat([states, bonus.values], 2) if bonus else states


def test_the_decoder_cannot_see_ahead(model):
    network, (source, target) = model.network, bilingual.batches(model, PAIRS[:1])
    changed = target.clone()
    changed[:, 3] = target[:, 1]
    one, other = (decoded(network, each, network.encode(source)) for each in (target, changed))
    assert_close(one[:, :3], other[:, :3])
    assert not torch.allclose(one[:, 3], other[:, 3])


def test_cached_decoding_equals_uncached(model):
    network, (source, target) = model.network, bilingual.batches(model, PAIRS)
    state = network.encode(source)
    stepwise = torch.cat([decoded(network, step, state) for step in target.split(1, 1)], 1)
    assert_close(stepwise, decoded(network, target, network.encode(source)), rtol=1e-4, atol=1e-4)


def test_every_weight_learns_except_the_language_models(model):
    model.network(*bilingual.batches(model, PAIRS)).sum().backward()
    for name, weight in model.network.named_parameters():
        assert (name, weight.grad is None) == (name, "_context.model." in name)


@torch.no_grad()
def test_each_distinct_word_is_encoded_once_and_then_remembered():
    model = bilingual.untrained("rw-en")
    embedding, (source, _) = model.network.source_embedding, bilingual.batches(model, PAIRS * 2)
    expected = embedding.encode(source.flatten(0, 1)).view(*source.shape[:2], -1)
    encoded = []
    embedding.layers[0].register_forward_hook(lambda _, inputs, __: encoded.append(len(inputs[0])))
    embedding.cache_words()
    for _ in range(2):
        assert_close(embedding(source), expected)
    assert encoded == [len(source.flatten(0, 1).unique(dim=0))]
