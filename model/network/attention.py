"""Multi-head attention whose logits take an additive bias. Masks are biases too.

A frozen language model's term is a second product of queries and keys. The two are laid end to
end, so that one product gives their sum and one cache holds both keys.
"""

import torch
from torch import Tensor, nn
from torch.nn.functional import embedding, pad

from model.network.config import LayerConfig
from model.network.dropout import Dropout
from model.network.tree import Tree

_SPARE_STEPS = 4


def padding_bias(is_padding_BK: Tensor, dtype: torch.dtype) -> Tensor:
    """(B, 1, 1, K): minus infinity on padded keys."""
    bias_BK = torch.zeros_like(is_padding_BK, dtype=dtype).masked_fill(is_padding_BK, -torch.inf)
    return bias_BK[:, None, None, :]


def causal_bias(first: int, count: int, like: Tensor) -> Tensor:
    """(Q, K): minus infinity on keys after each of `count` queries, the first at `first`."""
    return like.new_full((count, first + count), -torch.inf).triu(first + 1)


def logit_scale(config: LayerConfig, positions: bool, context: bool) -> float:
    """The scale of every product in a logit: one over the root of their joint width."""
    return float(((1 + positions + context) * config.width / config.heads) ** -0.5)


def split_heads(states_BLD: Tensor, heads: int) -> Tensor:
    """(B, H, L, E)"""
    return states_BLD.unflatten(-1, (heads, -1)).transpose(1, 2)


def attend(
    queries_BHQE: Tensor, keys_BHKE: Tensor, values_BHKE: Tensor, bias: Tensor, dropout: nn.Module
) -> Tensor:
    """(B, Q, D). Queries come scaled; `bias` broadcasts to (B, H, Q, K)."""
    # On a CPU, at sentence length, plain products beat the fused kernel.
    weights_BHQK = (queries_BHQE @ keys_BHKE.transpose(2, 3) + bias).softmax(-1)
    return (dropout(weights_BHQK) @ values_BHKE).transpose(1, 2).flatten(2)


class KeyValues:
    """The keys and values, each (B, H, K, E), that one attention block looks at."""

    def __init__(self, keys: Tensor | None = None, values: Tensor | None = None) -> None:
        self.keys, self.values = keys, values
        self.length = 0 if keys is None else keys.shape[2]
        self.watched: list[Tensor] | None = None  # if a list, it gains cross-attention's weights
        self.tree: Tree | None = None  # in a search

    @property
    def place(self) -> int | Tree:
        """Where the next tokens stand."""
        return self.tree or self.length

    def extend(self, keys: Tensor, values: Tensor) -> tuple[Tensor, Tensor]:
        """All so far. The stored ones have room to spare, so that few steps copy them."""
        first, self.length = self.length, self.length + keys.shape[2]
        if self.keys is None or self.values is None:
            self.keys, self.values = keys, values
            return keys, values
        if self.length > self.keys.shape[2]:
            room = (0, 0, 0, self.length + _SPARE_STEPS * keys.shape[2] - self.keys.shape[2])
            self.keys, self.values = pad(self.keys, room), pad(self.values, room)
        self.keys[:, :, first : self.length] = keys
        self.values[:, :, first : self.length] = values
        return self.keys[:, :, : self.length], self.values[:, :, : self.length]

    def keep(self, rows_B: Tensor, positions_BK: Tensor, room: int) -> None:
        """These positions of these rows alone, with room for so many more."""
        assert self.keys is not None
        assert self.values is not None
        _, heads, size, _ = self.keys.shape
        starts_BH = (rows_B[:, None] * heads + torch.arange(heads, device=rows_B.device)) * size
        places_BHK = starts_BH[:, :, None] + pad(positions_BK, (0, room))[:, None]
        self.keys, self.values = (
            embedding(places_BHK, each.flatten(0, 2)) for each in (self.keys, self.values)
        )
        self.length = positions_BK.shape[1]


class _Attention(nn.Module):
    def __init__(self, config: LayerConfig, positions: bool, context: bool) -> None:
        """The flags say whether the logits have a position term, and a language model's."""
        super().__init__()
        self.heads = config.heads
        self.scale = logit_scale(config, positions, context)
        self.dropout = Dropout(config.dropout)
        self.context_query = _linear(config.width) if context else None
        self.context_key = _linear(config.width) if context else None

    def _lengthened(self, own_BHLE: Tensor, project: nn.Module | None, of: Tensor | None) -> Tensor:
        if project is None:
            return own_BHLE
        return torch.cat([own_BHLE, split_heads(project(of), self.heads)], -1)


class SelfAttention(_Attention):
    def __init__(self, config: LayerConfig, positions: bool, context: bool) -> None:
        super().__init__(config, positions, context)
        self.query_key_value = _linear(config.width, 3)
        self.output = _linear(config.width)

    def forward(
        self, states_BQD: Tensor, bias: Tensor, past: KeyValues | None, context_BQD: Tensor | None
    ) -> Tensor:
        """Attend over the given positions, and over earlier ones in `past`, which gains these."""
        projected = self.query_key_value(states_BQD).chunk(3, -1)
        queries, keys, values = (split_heads(part, self.heads) for part in projected)
        queries = self._lengthened(queries, self.context_query, states_BQD)
        keys = self._lengthened(keys, self.context_key, context_BQD)
        if past is not None:
            keys, values = past.extend(keys, values)
        return self.output(attend(queries * self.scale, keys, values, bias, self.dropout))


class CrossAttention(_Attention):
    def __init__(self, config: LayerConfig, positions: bool, context: bool) -> None:
        super().__init__(config, positions, context)
        self.query = _linear(config.width)
        self.key_value = _linear(config.width, 2)
        self.output = _linear(config.width)

    def remember(self, source_BSD: Tensor, context_BSD: Tensor | None) -> KeyValues:
        projected = self.key_value(source_BSD).chunk(2, -1)
        keys, values = (split_heads(part, self.heads).contiguous() for part in projected)
        return KeyValues(self._lengthened(keys, self.context_key, context_BSD), values)

    def forward(self, states_BQD: Tensor, source: KeyValues, bias: Tensor) -> Tensor:
        assert source.keys is not None
        assert source.values is not None
        # The hypotheses of one sentence go in as its queries, so its keys are never copied.
        grouped = states_BQD.reshape(len(source.keys), -1, states_BQD.shape[-1])
        queries = split_heads(self.query(grouped), self.heads)
        queries = self._lengthened(queries, self.context_query, grouped)
        if source.watched is not None:
            source.watched.append((queries * self.scale @ source.keys.mT + bias).softmax(-1))
        attended = attend(queries * self.scale, source.keys, source.values, bias, self.dropout)
        return self.output(attended).view_as(states_BQD)


def _linear(width: int, outputs: int = 1) -> nn.Linear:
    return nn.Linear(width, outputs * width, bias=False)
