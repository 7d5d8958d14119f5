"""The next-token candidates of a subword language."""

import torch
from torch import Tensor

from model.decoding.top import top
from model.network.cross_entropy import Bonus
from model.network.subwords import SubwordEmbedding
from model.vocabulary.specials import NEVER_WRITTEN


def propose_subwords(
    embedding: SubwordEmbedding, states_ND: Tensor, count: int, bonus: Bonus | None = None
) -> tuple[Tensor, Tensor]:
    scores_NV = embedding.log_probabilities(states_ND, bonus)
    scores_NV[:, NEVER_WRITTEN] = -torch.inf
    scores_NC, pieces_NC = top(scores_NV, count)
    return scores_NC, pieces_NC[..., None]
