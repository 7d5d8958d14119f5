from functools import partial

import pytest
import torch

from model.decoding.beam import beam_search, length_limit
from model.decoding.config import SearchConfig
from model.decoding.subwords import propose_subwords
from model.training.checkpoint import Checkpoint
from model.training.ranks import Ranks
from model.training.trainer import Trainer
from model.vocabulary.specials import BOS, EOS
from tests.model import tiny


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


@torch.no_grad()
def search(network, sources, **config):
    propose = partial(propose_subwords, network.target_embedding)
    found = beam_search(
        network, propose, tiny.batch(sources), torch.tensor([BOS]), SearchConfig(**config)
    )
    return [tokens[:, 0].tolist() for tokens in found]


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
    assert search(half_trained, sources, beam=beam, length_penalty=length_penalty) == expected


def test_a_model_that_never_ends_is_stopped():
    class Endless:
        def log_probabilities(self, states, bonus):
            return torch.zeros(len(states), tiny.SIZE).index_fill(1, torch.tensor([EOS]), -1e9)

    source = tiny.batch([tiny.sentence([7])])
    propose = partial(propose_subwords, Endless())
    (found,) = beam_search(tiny.network(), propose, source, torch.tensor([BOS]), SearchConfig())
    assert len(found) == 1 + length_limit(3)


def test_a_network_learns_to_reverse_unseen_sentences(tmp_path):
    sources = tiny.sentences(100, seed=9)
    found = search(trained(tmp_path, 400), sources)
    right = sum(f[1:-1] == s[-2:0:-1, 0].tolist() for f, s in zip(found, sources, strict=True))
    assert right >= 90
