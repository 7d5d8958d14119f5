"""Multi-head attention whose logits take an additive bias. Masks are biases too."""

import torch
from torch import Tensor, nn


def padding_bias(is_padding_BK: Tensor, dtype: torch.dtype) -> Tensor:
    """(B, 1, 1, K): minus infinity on padded keys."""
    bias_BK = torch.zeros_like(is_padding_BK, dtype=dtype).masked_fill(is_padding_BK, -torch.inf)
    return bias_BK[:, None, None, :]


def causal_bias(first: int, count: int, like: Tensor) -> Tensor:
    """(Q, K): minus infinity on keys after each of `count` queries, the first at `first`."""
    return like.new_full((count, first + count), -torch.inf).triu(first + 1)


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

    def extend(self, keys: Tensor, values: Tensor) -> tuple[Tensor, Tensor]:
        if self.keys is not None and self.values is not None:
            keys, values = torch.cat([self.keys, keys], 2), torch.cat([self.values, values], 2)
        self.keys, self.values = keys, values
        return keys, values

    def select(self, rows: Tensor) -> None:
        if self.keys is not None and self.values is not None:
            self.keys = self.keys.index_select(0, rows)
            self.values = self.values.index_select(0, rows)


class SelfAttention(nn.Module):
    def __init__(self, width: int, heads: int, dropout: float) -> None:
        super().__init__()
        self.heads = heads
        self.scale = (width / heads) ** -0.5
        self.query_key_value = nn.Linear(width, 3 * width, bias=False)
        self.output = nn.Linear(width, width, bias=False)
        self.dropout = nn.Dropout(dropout)

    def forward(self, states_BQD: Tensor, bias: Tensor, past: KeyValues | None = None) -> Tensor:
        """Attend over the given positions, and over earlier ones in `past`, which gains these."""
        projected = self.query_key_value(states_BQD).chunk(3, -1)
        queries, keys, values = (split_heads(part, self.heads) for part in projected)
        if past is not None:
            keys, values = past.extend(keys, values)
        return self.output(attend(queries * self.scale, keys, values, bias, self.dropout))


class CrossAttention(nn.Module):
    def __init__(self, width: int, heads: int, dropout: float) -> None:
        super().__init__()
        self.heads = heads
        self.scale = (width / heads) ** -0.5
        self.query = nn.Linear(width, width, bias=False)
        self.key_value = nn.Linear(width, 2 * width, bias=False)
        self.output = nn.Linear(width, width, bias=False)
        self.dropout = nn.Dropout(dropout)

    def remember(self, source_BSD: Tensor) -> KeyValues:
        projected = self.key_value(source_BSD).chunk(2, -1)
        return KeyValues(*(split_heads(part, self.heads).contiguous() for part in projected))

    def forward(self, states_BQD: Tensor, source: KeyValues, bias: Tensor) -> Tensor:
        assert source.keys is not None
        assert source.values is not None
        # The hypotheses of one sentence go in as its queries, so its keys are never copied.
        grouped = states_BQD.reshape(len(source.keys), -1, states_BQD.shape[-1])
        queries = split_heads(self.query(grouped), self.heads) * self.scale
        attended = attend(queries, source.keys, source.values, bias, self.dropout)
        return self.output(attended).view_as(states_BQD)
