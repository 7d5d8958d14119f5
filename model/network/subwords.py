"""The input and output of a subword language: one tied table."""

from torch import Tensor, nn

from model.network.cross_entropy import linear_cross_entropy


class SubwordEmbedding(nn.Module):
    def __init__(self, size: int, width: int) -> None:
        super().__init__()
        self.pieces = nn.Embedding(size, width)
        # Small enough to serve as the output layer; scaled back up to unit size on the way in.
        nn.init.normal_(self.pieces.weight, std=width**-0.5)
        self.scale = width**0.5

    def forward(self, tokens_BLU: Tensor) -> Tensor:
        """(B, L, D)"""
        return self.pieces(tokens_BLU[..., 0]) * self.scale

    def losses(self, states_ND: Tensor, tokens_NU: Tensor, smoothing: float) -> Tensor:
        """(1,): the loss summed over the tokens."""
        return linear_cross_entropy(states_ND, self.pieces.weight, tokens_NU[:, 0], smoothing)[None]

    def log_probabilities(self, states_ND: Tensor) -> Tensor:
        """(N, V)"""
        return (states_ND @ self.pieces.weight.T).float().log_softmax(-1)
