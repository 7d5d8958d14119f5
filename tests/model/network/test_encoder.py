import json
import pickle
from itertools import pairwise

import numpy as np
import pytest
import torch
from torch.testing import assert_close

from model.folder import Model
from model.network import encoder as encoder_module
from model.network.config import EncoderSource
from model.network.encoder import PretrainedEncoder
from model.network.encoder_import import import_encoder
from model.runtime.huggingface import from_hub
from model.translator import Translator
from model.vocabulary.surfaces import Surfaces
from tests.model import bilingual
from tests.model.pretrained import KINDS, TEXTS, UNUSED, WORDS, save_encoder

CPU = torch.device("cpu")


def by_words(text):
    return ("", *(f" {word}" if n else word for n, word in enumerate(text.split())), "")


SAMPLE = [by_words(text) for text in TEXTS[:60]]


def imported(folder, layers=2, **options):
    return import_encoder(EncoderSource(model=folder, layers=layers, **options), TEXTS, SAMPLE)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return save_encoder(tmp_path_factory.mktemp("encoder"))


@pytest.fixture(scope="module")
def encoder(folder):
    return imported(folder)


@pytest.mark.parametrize("int8_kernels", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_a_token_gets_the_librarys_states_of_its_pieces(tmp_path, monkeypatch, kind, int8_kernels):
    if not int8_kernels:
        monkeypatch.setattr(encoder_module, "has_int8", lambda device: False)
    folder = save_encoder(tmp_path / "theirs", kind)
    imported(folder).save(tmp_path / "ours")
    ours = PretrainedEncoder.load(tmp_path / "ours")
    one, two = WORDS[5], WORDS[-1]
    ids = from_hub("AutoTokenizer", folder)(f"{one} {two}", return_tensors="pt").input_ids
    layers = from_hub("AutoModel", folder)(ids, output_hidden_states=True).hidden_states
    start, first, second, _ = layers[2][0].detach()

    halves = ("", one[:1], one[1:], f" {two}", "")
    split, joined = ours.raw_states([halves, (f"{one} {two}",)], CPU)
    assert_close(split, torch.stack([start, first, first, second, start]), atol=0.1, rtol=0)
    assert_close(joined[0], (first + second) / 2, atol=0.1, rtol=0)
    assert all((a - b).abs().max() > 0.5 for a, b in pairwise(layers))


def test_the_padded_batches_of_a_gpu_give_the_same_states(encoder, monkeypatch):
    sentences = [by_words(text) for text in TEXTS[:3]] + [by_words(WORDS[0])]
    expected = encoder.raw_states(sentences, CPU)
    batches = encoder_module._batches
    monkeypatch.setattr(encoder_module, "_batches", lambda n, _: batches(n, torch.device("cuda")))
    assert_close(encoder.raw_states(sentences, CPU), expected, atol=0.05, rtol=0)


def test_states_are_standardised_and_do_not_depend_on_their_batch(encoder):
    together = encoder.states(SAMPLE, CPU)
    states = np.concatenate(together) / 32
    assert np.abs(states.mean(0)).max() < 0.05
    assert np.abs(states.std(0) - 1).max() < 0.05
    for sentence, expected in zip(SAMPLE[:10], together, strict=False):
        np.testing.assert_allclose(encoder.states([sentence], CPU)[0], expected, atol=1)


@pytest.mark.parametrize("kind", ["bert", "xlm-roberta"])
def test_rare_pieces_are_left_out_to_fit_and_their_words_are_spelt(tmp_path, kind):
    folder = save_encoder(tmp_path / "theirs", kind, [*UNUSED, *WORDS])
    small, whole = imported(folder, megabytes=1), imported(folder)
    small.save(tmp_path / "ours")
    assert 0.9e6 < (tmp_path / "ours/weights.safetensors").stat().st_size < 1.01e6

    def is_same(text):
        return torch.equal(*(each.raw_states([(text,)], CPU)[0] for each in (small, whole)))

    commonest = max(WORDS, key=" ".join(TEXTS).split().count)
    assert is_same(commonest)
    assert is_same(UNUSED[0])
    assert not is_same(UNUSED[-1])
    assert not torch.equal(*small.raw_states([(word,) for word in UNUSED[-2:]], CPU))


def test_a_piece_is_not_kept_for_a_word_that_the_text_has_once(tmp_path):
    source = EncoderSource(model=save_encoder(tmp_path, "bert", UNUSED), layers=1, megabytes=1)
    found = import_encoder(source, [*TEXTS, UNUSED[-1], *[UNUSED[-2]] * 3], SAMPLE)
    kept = json.loads(found.tokenizer)["model"]["vocab"]
    assert (UNUSED[-1] in kept, UNUSED[-2] in kept) == (False, True)


def test_what_cannot_be_imported_is_named(folder, tmp_path):
    with pytest.raises(ValueError, match="has only 3 layers"):
        imported(folder, layers=4)
    large = save_encoder(tmp_path, "bert", UNUSED)
    source = EncoderSource(model=large, layers=1, megabytes=1)
    with pytest.raises(ValueError, match="over 1 MB; lower `layers`"):
        import_encoder(source, [" ".join(UNUSED[n : n + 20]) for n in range(0, 30_000, 5)], SAMPLE)


def test_a_built_encoder_can_be_sent_to_another_process(encoder):
    expected = encoder.states(SAMPLE[:1], CPU)
    np.testing.assert_equal(pickle.loads(pickle.dumps(encoder)).states(SAMPLE[:1], CPU), expected)


@pytest.fixture
def model(encoder):
    plain = bilingual.untrained("rw-en", glossary=True)
    model = Model.untrained(plain.config, plain.vocabularies, plain.glossary.counts, encoder)
    torch.nn.init.normal_(model.network.pretrained.maps.weight, std=0.1)
    model.network.eval()
    return model


def test_stored_states_give_the_loss_of_computed_ones_and_other_states_do_not(model, encoder):
    source, target = bilingual.batches(model, bilingual.NEW_PAIRS[:3])
    surfaces = Surfaces(model.source)
    stored = torch.zeros(*source.shape[:2], encoder.width, dtype=torch.int8)
    for row, pair in enumerate(bilingual.NEW_PAIRS[:2]):  # the third is left to be computed
        sentence = tuple(surfaces(model.source.encode(pair["rw"]).tolist()))
        (states,) = encoder.states([sentence], CPU)
        stored[row, : len(states)] = torch.from_numpy(states)
    computed = model.network(source, target)
    assert_close(model.network(source, target, stored), computed)
    assert not torch.allclose(model.network(source, target, -stored), computed, rtol=1e-3)


def test_a_saved_model_needs_nothing_beside_it_and_translates_any_text(model, folder, tmp_path):
    model.save(tmp_path / "model")
    assert not any(folder.encode() in file.read_bytes() for file in tmp_path.rglob("*.json"))
    batch = bilingual.batches(model, bilingual.NEW_PAIRS[:3])
    assert_close(Model.load(tmp_path / "model").network.eval()(*batch), model.network(*batch))

    translator = Translator(tmp_path / "model", fast=True)
    for text in ("abana 漢字 🙂 [SEP] ñ", "abana " + "q" * 70):
        assert translator.translate(text)

    (tmp_path / "model/encoder/tokenizer.json").write_text("{}")
    with pytest.raises(ValueError, match=r"tokenizer\.json is damaged"):
        Model.load(tmp_path / "model")
