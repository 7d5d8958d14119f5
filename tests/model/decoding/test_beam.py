import math

import pytest
import torch

from model.decoding.beam import Beam, length_limit
from model.decoding.candidates import propose_subwords
from model.decoding.config import SearchConfig
from model.decoding.decoder import Search
from model.training.checkpoint import Checkpoint
from model.training.ranks import Ranks
from model.training.trainer import Trainer
from model.vocabulary.specials import BOS, EOS
from model.vocabulary.surfaces import Part, Surfaces
from tests.model import bilingual, tiny


def trained(folder, steps):
    network = tiny.network()
    config = tiny.training(
        steps=steps,
        micro_batch_tokens=300,
        optimizer="muon",
        schedule="linear_decay",
        learning_rate=1e-2,
        checkpoint_every=steps,
    )
    trainer = Trainer(
        network, config, Ranks(0, 1, torch.device("cpu")), Checkpoint(folder / "c", "")
    )
    list(trainer.run([(tiny.reversal_shard(folder / "shard", 3000), 1)], None))
    return network.eval()


@pytest.fixture(scope="module")
def half_trained(tmp_path_factory):
    """Unsure enough for the beam to matter."""
    return trained(tmp_path_factory.mktemp("half"), 25)


class Digits:
    """The surfaces of a language without words, so that nothing counts as a repeat."""

    start = (BOS,)

    def part(self, token):
        return Part(str(token[0]), False, False)


def search(network, sources, propose=propose_subwords, **config):
    config = SearchConfig(coverage_penalty=0, **config)
    beams = [Beam("", source, Digits(), config) for source in sources]
    Search(network, config, propose).run(beams)
    return [[token[0] for token in beam.translations()[0]] for beam in beams]


@torch.no_grad()
def plain_search(network, source, beam, length_penalty):
    """One sentence, one hypothesis at a time, and no cache."""
    live, best = [(0, [BOS])], (-float("inf"), None)
    for length in range(1, length_limit(len(source)) + 1):
        grown = []
        for score, tokens in live:
            state = network.encode(tiny.batch([source]))
            last = network.decode(torch.tensor(tokens)[None, :, None], state)[0][:, -1]
            gains = network.target_embedding.log_probabilities(last)[0].tolist()
            allowed = [*range(6, tiny.SIZE), *[EOS] * (length > 1)]
            grown += [(score + gains[i], [*tokens, i]) for i in allowed]
        grown.sort(reverse=True)
        for score, tokens in grown[:beam]:
            if tokens[-1] == EOS or length == length_limit(len(source)):
                best = max(best, (score / length**length_penalty, tokens))
        live = [each for each in grown if each[1][-1] != EOS][:beam]
        if live[0][0] / length**length_penalty <= best[0]:
            break
    return best[1]


@pytest.mark.parametrize(("beam", "length_penalty"), [(1, 1), (4, 1), (3, 0)])
def test_batched_search_equals_the_plain_one(half_trained, beam, length_penalty):
    sources = tiny.sentences(8, seed=5)
    expected = [plain_search(half_trained, source, beam, length_penalty) for source in sources]
    for batch_tokens in (2048, 20):  # with few slots, most sentences take over another's
        config = {"beam": beam, "length_penalty": length_penalty, "batch_tokens": batch_tokens}
        assert search(half_trained, sources, **config) == expected


def test_a_model_that_never_ends_is_stopped():
    def endless(states, stems, count):
        stems.scores_NC[:, EOS] = -torch.inf
        return propose_subwords(states, stems, count)

    (found,) = search(tiny.network(), [tiny.sentence([7])], endless)
    assert len(found) == 1 + length_limit(3)


def scripted(source, *translations, coverage_penalty=0, known_words=None):
    """The best of these texts, each given with the probability of every one of its tokens."""
    vocabulary = bilingual.vocabularies()["en"]
    config = SearchConfig(coverage_penalty=coverage_penalty)
    beam = Beam(source, vocabulary.encode(source), Surfaces(vocabulary), config)
    beam.known_words = known_words
    scripts = [
        (vocabulary.encode(text).tolist(), math.log(chance)) for text, chance in translations
    ]
    while beam.live:
        offers = {}
        for number, each in enumerate(beam.live):
            so_far = [list(token) for token in each.tokens()]
            for tokens, gain in reversed(scripts):
                if tokens[: len(so_far)] == so_far:
                    offers[number, *tokens[len(so_far)]] = each.score + gain, gain
        beam.advance([(score, key[0], key[1:], gain) for key, (score, gain) in offers.items()])
    return vocabulary.decode(beam.translations()[0])


@pytest.mark.parametrize(
    ("source", "likelier", "chance", "wins"),
    [
        ("Abana.", "The children children read.", 0.7, False),
        ("Abana.", "The Zyxwv zyxwv read.", 0.7, False),
        ("Abana.", "The new books new books read.", 0.99, False),
        ("Abana.", "The children read", 0.7, False),
        ("Abana", "The children read", 0.7, True),
        ("Abana.", "The children children read.", 0.99, True),
        ("Abana abana.", "The children children read.", 0.7, True),
        ("Abana.", "The book bookz read.", 0.7, True),
    ],
)
def test_repeats_and_early_stops_lose_unless_they_are_meant(source, likelier, chance, wins):
    found = scripted(source, (likelier, chance), ("The teachers write.", 0.6))
    assert (found == likelier) == wins


@pytest.mark.parametrize(
    ("source", "likelier", "wins"),
    [
        ("Abana.", "The children teac.", False),
        ("Abana", "The children teac", False),
        ("Abana.", "The childrens read.", False),
        ("Abana.", "The children teach.", True),
        ("Zyxwv.", "The Zyxwv read.", True),
        ("Abanyazyxwv.", "The Zyxwv read.", True),
        ("Abana.", "The 4x4 read.", True),
    ],
)
def test_a_word_that_is_neither_known_nor_copied_loses(source, likelier, wins):
    known = {"the", "children", "teach", "read", "teachers", "write"}
    found = scripted(source, (likelier, 0.9), ("The teachers write.", 0.6), known_words=known)
    assert (found == likelier) == wins


def test_a_short_sentence_adds_no_unlikely_word_to_spread_what_it_owes():
    texts = ("The teachers read.", 0.9), ("The new teachers read.", 0.7)
    assert scripted("The teachers read new books.", *texts, coverage_penalty=1) == texts[0][0]


def test_a_network_learns_to_reverse_unseen_sentences(tmp_path):
    sources = tiny.sentences(100, seed=9)
    found = search(trained(tmp_path, 400), sources)
    right = sum(f[1:-1] == s[-2:0:-1, 0].tolist() for f, s in zip(found, sources, strict=True))
    assert right >= 90
