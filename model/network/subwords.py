"""The input and output of a subword language: one tied table."""

import torch
from torch import Tensor, nn

from model.network.cross_entropy import Bonus, Objective, linear_cross_entropy
from model.network.int8 import Int8Linear
from model.network.tasks import stack_apart


class Table(nn.Embedding):
    """Small enough to serve as an output layer; scaled back up to unit size on the way in."""

    def __init__(self, size: int, width: int) -> None:
        super().__init__(size, width)
        self._int8: Int8Linear | None = None

    def reset_parameters(self) -> None:
        nn.init.normal_(self.weight, std=self.embedding_dim**-0.5)

    def forward(self, ids: Tensor) -> Tensor:
        return super().forward(ids) * self.embedding_dim**0.5

    def quantize_output(self, size: int | None = None) -> None:
        """Score the first `size` rows in int8 from now on. The weights must not change again."""
        self._int8 = Int8Linear(self.weight[:size])

    @torch.no_grad()
    def log_probabilities(
        self, states: Tensor, bonus: Bonus | None = None, size: int | None = None
    ) -> Tensor:
        """Over the first `size` rows."""
        logits = self._int8(states) if self._int8 else (states @ self.weight[:size].T).float()
        if bonus:
            logits.scatter_add_(-1, bonus.ids, bonus.values.float())
        return torch.log_softmax(logits, -1, out=logits)


class SubwordEmbedding(nn.Module):
    tasks = 1

    def __init__(self, size: int, width: int) -> None:
        super().__init__()
        self.size = size  # a table shared with words has their stems after these rows
        self.pieces = Table(size, width)

    def forward(self, tokens_BLU: Tensor) -> Tensor:
        """(B, L, D)"""
        return self.pieces(tokens_BLU[..., 0])

    def losses(
        self, states_ND: Tensor, tokens_NU: Tensor, objective: Objective, bonus: Bonus | None = None
    ) -> Tensor:
        """(1,): the loss summed over the tokens."""
        weight_VD = self.pieces.weight[: self.size]
        loss = linear_cross_entropy(states_ND, weight_VD, tokens_NU[:, 0], objective, bonus)
        return stack_apart([loss])

    def log_probabilities(self, states_ND: Tensor, bonus: Bonus | None = None) -> Tensor:
        """(N, V)"""
        return self.pieces.log_probabilities(states_ND, bonus, self.size)

    def quantize_output(self) -> None:
        self.pieces.quantize_output(self.size)
