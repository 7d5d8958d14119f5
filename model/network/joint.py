"""The networks of both directions as one, which learns from each pair twice."""

from torch import Tensor, cat, nn

from model.glossary.columns import COLUMNS
from model.network.cross_entropy import EXACT, Objective
from model.network.transformer import Transformer

_SHARED = ("encoder", "encoder_norm", "decoder", "decoder_norm", "source_input", "target_input")


class Joint(nn.Module):
    def __init__(self, there: Transformer, back: Transformer) -> None:
        """Tie the two: their layers, and each language's embedding. Each stays usable alone."""
        super().__init__()
        self.there, self.back = there, back
        self.tasks = there.tasks + back.tasks
        for name in (*_SHARED, "cross_positions"):
            setattr(back, name, getattr(there, name))
        if (
            there.target_embedding.pieces.embedding_dim
            == back.target_embedding.pieces.embedding_dim
        ):
            back.pointer = there.pointer
        for name, part in there.source_embedding.named_children():
            setattr(back.target_embedding, name, part)
        for name, _ in back.source_embedding.named_children():
            setattr(back.source_embedding, name, getattr(there.target_embedding, name))

    @property
    def last_norm(self) -> nn.Module:
        return self.there.last_norm

    def forward(self, one_BLU: Tensor, other_BLU: Tensor, objective: Objective = EXACT) -> Tensor:
        """The losses of both directions. With glossaries, each side has its own one's columns."""
        units = slice(-COLUMNS if self.there.pointer else None)
        return (
            cat(
                [
                    self.there(one_BLU, other_BLU[..., units], objective),
                    self.back(other_BLU, one_BLU[..., units], objective),
                ]
            )
            / 2
        )
