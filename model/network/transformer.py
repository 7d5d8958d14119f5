"""The encoder and decoder, joined."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from model.network.attention import KeyValues, causal_bias, padding_bias
from model.network.config import NetworkConfig
from model.network.layers import DecoderLayer, EncoderLayer
from model.network.positions import with_sinusoids
from model.network.subwords import SubwordEmbedding
from model.vocabulary.specials import PAD


@dataclass
class DecoderState:
    """What the decoder keeps between steps: per layer, the source and the target so far."""

    source: list[KeyValues]
    source_bias: Tensor
    past: list[KeyValues]
    length: int = 0

    def keep_sentences(self, rows: Tensor) -> None:
        self.source_bias = self.source_bias[rows]
        for layer in self.source:
            layer.select(rows)

    def keep_hypotheses(self, rows: Tensor) -> None:
        """The hypotheses of a sentence must stay together, equally many for each sentence."""
        for layer in self.past:
            layer.select(rows)


class Transformer(nn.Module):
    def __init__(self, config: NetworkConfig, source_size: int, target_size: int | None) -> None:
        """With no `target_size`, both languages share the source's vocabulary and table."""
        super().__init__()
        self.source_embedding = SubwordEmbedding(source_size, config.width)
        self.target_embedding = (
            SubwordEmbedding(target_size, config.width) if target_size else self.source_embedding
        )
        self.encoder = nn.ModuleList(EncoderLayer(config) for _ in range(config.encoder_layers))
        self.encoder_norm = nn.LayerNorm(config.width)
        self.decoder = nn.ModuleList(DecoderLayer(config) for _ in range(config.decoder_layers))
        self.decoder_norm = nn.LayerNorm(config.width)

    def forward(self, source_BSU: Tensor, target_BTU: Tensor, smoothing: float = 0) -> Tensor:
        """One loss per output head, each summed over the target tokens after BOS."""
        states_BTD = self.decode(target_BTU[:, :-1], self.encode(source_BSU))
        next_BTU = target_BTU[:, 1:]
        real_BT = next_BTU[..., 0] != PAD
        return self.target_embedding.losses(states_BTD[real_BT], next_BTU[real_BT], smoothing)

    def encode(self, source_BSU: Tensor) -> DecoderState:
        x_BSD = _lowered(with_sinusoids(self.source_embedding(source_BSU)))
        bias = padding_bias(source_BSU[..., 0] == PAD, x_BSD.dtype)
        for layer in self.encoder:
            x_BSD = layer(x_BSD, bias)
        x_BSD = self.encoder_norm(x_BSD)
        source = [layer.cross_attention.remember(x_BSD) for layer in self.decoder]
        return DecoderState(source, bias, [KeyValues() for _ in self.decoder])

    def decode(self, target_BTU: Tensor, state: DecoderState) -> Tensor:
        """(B, T, D) for the tokens that follow those in `state`, which gains them."""
        x_BTD = _lowered(with_sinusoids(self.target_embedding(target_BTU), state.length))
        bias = causal_bias(state.length, x_BTD.shape[1], x_BTD)
        for layer, past, source in zip(self.decoder, state.past, state.source, strict=True):
            x_BTD = layer(x_BTD, past, bias, source, state.source_bias)
        state.length += x_BTD.shape[1]
        return self.decoder_norm(x_BTD)


def _lowered(states: Tensor) -> Tensor:
    """Start the residual stream in autocast's precision, or every layer would cast it twice."""
    device = states.device.type
    return (
        states.to(torch.get_autocast_dtype(device)) if torch.is_autocast_enabled(device) else states
    )
