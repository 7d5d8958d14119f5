"""The input and output of a subword language: one tied table."""

from torch import Tensor, nn

from model.network.cross_entropy import Bonus, Objective, linear_cross_entropy


class Table(nn.Embedding):
    """Small enough to serve as an output layer; scaled back up to unit size on the way in."""

    def reset_parameters(self) -> None:
        nn.init.normal_(self.weight, std=self.embedding_dim**-0.5)

    def forward(self, ids: Tensor) -> Tensor:
        return super().forward(ids) * self.embedding_dim**0.5


def log_probabilities(states: Tensor, weight_VD: Tensor, bonus: Bonus | None = None) -> Tensor:
    logits = (states @ weight_VD.T).float()
    if bonus:
        logits.scatter_add_(-1, bonus.ids, bonus.values.float())
    return logits.log_softmax(-1)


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
        return linear_cross_entropy(states_ND, weight_VD, tokens_NU[:, 0], objective, bonus)[None]

    def log_probabilities(self, states_ND: Tensor, bonus: Bonus | None = None) -> Tensor:
        """(N, V)"""
        return log_probabilities(states_ND, self.pieces.weight[: self.size], bonus)
