"""The next-token candidates of a subword language."""

import torch
from torch import Tensor

from model.network.cross_entropy import Bonus
from model.network.subwords import SubwordEmbedding
from model.vocabulary.specials import BACK_TRANSLATED, BOS, MASK, PAD, UNKNOWN


def propose_subwords(
    embedding: SubwordEmbedding, states_ND: Tensor, count: int, bonus: Bonus | None = None
) -> tuple[Tensor, Tensor]:
    scores_NV = embedding.log_probabilities(states_ND, bonus)
    scores_NV[:, [PAD, UNKNOWN, MASK, BOS, BACK_TRANSLATED]] = -torch.inf
    scores_NC, pieces_NC = scores_NV.topk(min(count, scores_NV.shape[1]))
    return scores_NC, pieces_NC[..., None]
