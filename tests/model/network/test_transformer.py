import pytest
import torch
from torch.nn import functional
from torch.testing import assert_close

from model.folder import Model
from model.network.cross_entropy import linear_cross_entropy
from model.vocabulary.specials import AFFIXES
from tests.model import bilingual

PAIRS = bilingual.PAIRS[:6]


@pytest.fixture(
    scope="module",
    params=[
        ("rw-en", False, "parallel", "add"),
        ("rw-en", True, "parallel", "concatenate"),
        ("en-rw", True, "parallel", "concatenate"),
        ("en-rw", False, "chained", "add"),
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
        if "relative" in name:  # they start at zero, which would hide a wrong bucket
            torch.nn.init.normal_(weight)
    return made


def test_padding_changes_nothing(model):
    alone = sum(model.network(*bilingual.batches(model, [pair])) for pair in PAIRS)
    assert_close(model.network(*bilingual.batches(model, PAIRS)), alone, rtol=1e-5, atol=1e-3)


def test_the_order_of_affixes_changes_nothing(model):
    sides = bilingual.batches(model, PAIRS)
    flipped = [torch.cat([s[..., :AFFIXES], s[..., AFFIXES:].flip(-1)], -1) for s in sides]
    assert not all(map(torch.equal, sides, flipped))
    assert_close(model.network(*flipped), model.network(*sides), rtol=1e-5, atol=1e-3)


def test_the_decoder_cannot_see_ahead(model):
    network, (source, target) = model.network, bilingual.batches(model, PAIRS[:1])
    changed = target.clone()
    changed[:, 3] = target[:, 1]
    one, other = (network.decode(each, network.encode(source)) for each in (target, changed))
    assert_close(one[:, :3], other[:, :3])
    assert not torch.allclose(one[:, 3], other[:, 3])


def test_cached_decoding_equals_uncached(model):
    network, (source, target) = model.network, bilingual.batches(model, PAIRS)
    state = network.encode(source)
    stepwise = torch.cat([network.decode(step, state) for step in target.split(1, 1)], 1)
    assert_close(stepwise, network.decode(target, network.encode(source)), rtol=1e-4, atol=1e-4)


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


@pytest.mark.parametrize("smoothing", [0, 0.1])
def test_the_fused_loss_and_its_gradients_are_pytorchs(smoothing):
    torch.manual_seed(0)
    inputs = torch.randn(1100, 8, requires_grad=True), torch.randn(30, 8, requires_grad=True)
    labels = torch.randint(30, (1100,))
    found = linear_cross_entropy(*inputs, labels, smoothing) / 1100
    expected = functional.cross_entropy(inputs[0] @ inputs[1].T, labels, label_smoothing=smoothing)
    assert_close(found, expected)
    assert_close(torch.autograd.grad(found, inputs), torch.autograd.grad(expected, inputs))
