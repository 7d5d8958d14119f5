"""Pre-LayerNorm encoder and decoder layers."""

from torch import Tensor, nn

from model.network.attention import CrossAttention, KeyValues, SelfAttention
from model.network.config import LayerConfig
from model.network.dropout import Dropout


class FeedForward(nn.Module):
    def __init__(self, config: LayerConfig) -> None:
        super().__init__()
        self.expand = nn.Linear(config.width, config.feed_forward, bias=False)
        self.activation = nn.ReLU() if config.activation == "relu" else nn.GELU()
        self.dropout = Dropout(config.dropout)
        self.contract = nn.Linear(config.feed_forward, config.width, bias=False)

    def forward(self, states_BLD: Tensor) -> Tensor:
        return self.contract(self.dropout(self.activation(self.expand(states_BLD))))


class EncoderLayer(nn.Module):
    def __init__(self, config: LayerConfig, positions: bool = False, context: bool = False) -> None:
        super().__init__()
        self.attention_norm = nn.LayerNorm(config.width)
        self.attention = SelfAttention(config, positions, context)
        self.feed_forward_norm = nn.LayerNorm(config.width)
        self.feed_forward = FeedForward(config)
        self.dropout = Dropout(config.dropout)

    def forward(
        self,
        x_BSD: Tensor,
        bias: Tensor,
        past: KeyValues | None = None,
        context_BSD: Tensor | None = None,
    ) -> Tensor:
        attended = self.attention(self.attention_norm(x_BSD), bias, past, context_BSD)
        x_BSD = x_BSD + self.dropout(attended)
        return x_BSD + self.dropout(self.feed_forward(self.feed_forward_norm(x_BSD)))


class DecoderLayer(nn.Module):
    def __init__(self, config: LayerConfig, own: SelfAttention, cross: CrossAttention) -> None:
        super().__init__()
        self.attention_norm = nn.LayerNorm(config.width)
        self.attention = own
        self.cross_attention_norm = nn.LayerNorm(config.width)
        self.cross_attention = cross
        self.feed_forward_norm = nn.LayerNorm(config.width)
        self.feed_forward = FeedForward(config)
        self.dropout = Dropout(config.dropout)

    def forward(
        self,
        x_BTD: Tensor,
        bias: Tensor,
        past: KeyValues,
        context_BTD: Tensor | None,
        source: KeyValues,
        source_bias: Tensor,
    ) -> Tensor:
        attended = self.attention(self.attention_norm(x_BTD), bias, past, context_BTD)
        x_BTD = x_BTD + self.dropout(attended)
        attended = self.cross_attention(self.cross_attention_norm(x_BTD), source, source_bias)
        x_BTD = x_BTD + self.dropout(attended)
        return x_BTD + self.dropout(self.feed_forward(self.feed_forward_norm(x_BTD)))
