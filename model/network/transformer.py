"""The translation network: encoder and decoder, and the pair of both directions."""

from dataclasses import dataclass
from typing import cast

from torch import Tensor, cat, nn

from model.glossary.suggestions import COLUMNS
from model.network.config import NetworkConfig
from model.network.encoder import EncoderInput
from model.network.heads import (
    ComposedWordEmbedding,
    input_embedding,
    output_embedding,
    share_pieces,
)
from model.network.language_models import Context, LanguageModel, Pretrained
from model.network.layers import (
    Consecutive,
    CrossAttention,
    DecoderLayer,
    EncoderLayer,
    KeyValues,
    Layout,
    PositionBias,
    SelfAttention,
    StackInput,
    padding_bias,
)
from model.network.losses import EXACT, Bonus, Objective
from model.network.pointer import Pointer, PointerState, Suggestions
from model.vocabulary.specials import PAD, Sizes

_SHARED = ("encoder", "encoder_norm", "decoder", "decoder_norm", "source_input", "target_input")


@dataclass
class DecoderState:
    """What the decoder keeps between steps: per layer, the source and the target so far."""

    source: list[KeyValues]
    source_bias: Tensor
    past: list[KeyValues]
    context_past: list[KeyValues]  # of the causal language model
    pointer: PointerState | None


class Transformer(nn.Module):
    def __init__(
        self,
        config: NetworkConfig,
        source: Sizes,
        target: Sizes,
        shared_pieces: bool,
        masked: Pretrained | None = None,
        causal: LanguageModel | None = None,
        glossary: bool = False,
        pretrained: EncoderInput | None = None,
    ) -> None:
        """Build it. `masked` is a model of the source language, and `causal` of the target's.

        With a `glossary`, source tokens come with its columns.
        """
        super().__init__()
        self.source_embedding = input_embedding(source, config)
        self.target_embedding = output_embedding(target, config, glossary)
        if shared_pieces:
            share_pieces(self.source_embedding, self.target_embedding)
        self.tasks = self.target_embedding.tasks
        self.source_context = Context(masked, config) if masked else None
        self.target_context = Context(causal, config) if causal else None
        self._causal_layers = len(causal.layers) if causal else 0
        self.source_input = StackInput(config, bool(masked))
        self.target_input = StackInput(config, bool(causal))
        self.cross_positions = (
            PositionBias(config, cross=True, context=bool(masked))
            if config.cross_positions
            else None
        )
        self.encoder = nn.ModuleList(
            EncoderLayer(config, config.is_untied, bool(masked))
            for _ in range(config.encoder_layers)
        )
        self.encoder_norm = nn.LayerNorm(config.width)
        self.decoder = nn.ModuleList(
            DecoderLayer(
                config,
                SelfAttention(config, config.is_untied, bool(causal)),
                CrossAttention(config, config.cross_positions, bool(masked)),
            )
            for _ in range(config.decoder_layers)
        )
        self.decoder_norm = nn.LayerNorm(config.width)
        target_width = self.target_embedding.pieces.embedding_dim
        self.pointer = Pointer(config, target_width) if glossary else None
        self.output_projection = _projection(config.width) if config.output_projection else None
        self.pretrained = pretrained

    @property
    def last_norm(self) -> nn.Module:
        """The module whose output all the heads read."""
        return self.decoder_norm

    def forward(
        self,
        source_BSU: Tensor,
        target_BTU: Tensor,
        pretrained_BSE: Tensor | None = None,
        objective: Objective = EXACT,
        embedded: tuple[Tensor, Tensor] | None = None,
    ) -> Tensor:
        """Return one loss per output head, each summed over the target tokens after BOS.

        `embedded` has the embeddings of the whole source and target, if the caller has them.
        """
        next_BTU = target_BTU[:, 1:]
        # A GPU is waited for here, once, and before anything is queued on it.
        real_N = (next_BTU[..., 0] != PAD).flatten().nonzero()[:, 0]
        source_BSD, target_BTD = (embedded[0], embedded[1][:, :-1]) if embedded else (None, None)
        state = self.encode(source_BSU, pretrained_BSE, source_BSD)
        states_BTD, bonus = self.decode(target_BTU[:, :-1], state, embedded_BTD=target_BTD)

        def real(each: Tensor) -> Tensor:
            return each.flatten(0, 1).index_select(0, real_N)

        return self.target_embedding.losses(
            real(states_BTD), real(next_BTU), objective, bonus and Bonus(*map(real, bonus))
        )

    def encode(
        self,
        source_BSU: Tensor,
        pretrained_BSE: Tensor | None = None,
        embedded_BSD: Tensor | None = None,
    ) -> DecoderState:
        """Encode the source, and return the state that `decode` starts from.

        `pretrained_BSE` has the pretrained encoder's states, if they were computed ahead.
        """
        is_padding_BS = source_BSU[..., 0] == PAD
        if self.pointer:
            source_BSU, suggestions = source_BSU[..., :-COLUMNS], Suggestions.of(source_BSU)
        x_BSD = self.source_embedding(source_BSU) if embedded_BSD is None else embedded_BSD
        if self.pointer:
            x_BSD = x_BSD + self.pointer.embed(suggestions, self.target_embedding.pieces)
            sets_BSW = x_BSD[..., :0]
            if isinstance(heads := self.target_embedding, ComposedWordEmbedding) and heads.meaning:
                sets_BSW = heads.embed_sets(suggestions.sets_BSG, suggestions.set_chances_BSG)
                x_BSD = x_BSD + heads.meaning(sets_BSW)
        if self.pretrained:
            into_input_BSD, into_output_BSD = self.pretrained(source_BSU, pretrained_BSE)
            x_BSD = x_BSD + into_input_BSD
        x_BSD, bias = self.source_input.whole(x_BSD, is_padding_BS)
        context_BSD = self.source_context(source_BSU) if self.source_context else None
        for layer in self.encoder:
            x_BSD = layer(x_BSD, bias, None, context_BSD)
        x_BSD = self.encoder_norm(x_BSD)
        if self.pretrained:
            x_BSD = x_BSD + into_output_BSD
        layers = cast(list[DecoderLayer], self.decoder)
        return DecoderState(
            [layer.cross_attention.remember(x_BSD, context_BSD) for layer in layers],
            padding_bias(is_padding_BS, x_BSD.dtype),
            [KeyValues() for _ in layers],
            [KeyValues() for _ in range(self._causal_layers)],
            self.pointer.remember(suggestions, x_BSD, sets_BSW) if self.pointer else None,
        )

    def decode(
        self,
        target_BTU: Tensor,
        state: DecoderState,
        layout: Layout | None = None,
        embedded_BTD: Tensor | None = None,
    ) -> tuple[Tensor, Bonus | None]:
        """Return states (B, T, D) for what follows each token, and the pointer's bonus for it.

        `state` gains the tokens. Without a `layout`, they follow those that it holds in a row.
        """
        layout, source_bias = layout or Consecutive(state.past[0].length), state.source_bias
        x_BTD = self.target_embedding(target_BTU) if embedded_BTD is None else embedded_BTD
        x_BTD, bias = self.target_input.causal(x_BTD, layout)
        context_BTD = None
        if self.target_context:
            context_BTD = self.target_context(target_BTU, state.context_past, layout)
        if self.cross_positions:
            length = source_bias.shape[-1]
            source_bias = source_bias + layout.source_bias(x_BTD, self.cross_positions, length)
        if self.pointer and state.pointer:
            tokens_NT = target_BTU[..., 0].reshape(len(state.pointer.traces_NRS), -1)
            traced_BHQS = self.pointer.follow(tokens_NT, state.pointer)
            source_bias = source_bias + traced_BHQS[:, :-1]
        for layer, past, source in zip(self.decoder, state.past, state.source, strict=True):
            x_BTD = layer(x_BTD, bias, past, context_BTD, source, source_bias)
        x_BTD = self.decoder_norm(x_BTD)
        if self.output_projection:
            x_BTD = self.output_projection(x_BTD)
        if not (self.pointer and state.pointer):
            return x_BTD, None
        bias_BQS = state.source_bias[:, 0] + traced_BHQS[:, -1]
        return self.pointer.point(x_BTD, tokens_NT, bias_BQS, state.pointer)


def _projection(width: int) -> nn.Linear:
    """Build the last projection, without which tied outputs would predict the input token."""
    projection = nn.Linear(width, width, bias=False)
    nn.init.orthogonal_(projection.weight)
    return projection


class Joint(nn.Module):
    """The networks of both directions as one, which learns from each pair twice."""

    def __init__(self, there: Transformer, back: Transformer) -> None:
        """Tie the two: their layers, and each language's embedding. Each stays usable alone."""
        super().__init__()
        self.there, self.back = there, back
        self.tasks = there.tasks + back.tasks
        for name in (*_SHARED, "cross_positions"):
            setattr(back, name, getattr(there, name))
        widths = {each.target_embedding.pieces.embedding_dim for each in (there, back)}
        if len(widths) == 1:
            back.pointer = there.pointer
        for name, part in there.source_embedding.named_children():
            setattr(back.target_embedding, name, part)
        for name, _ in back.source_embedding.named_children():
            setattr(back.source_embedding, name, getattr(there.target_embedding, name))

    @property
    def last_norm(self) -> nn.Module:
        return self.there.last_norm

    def forward(
        self,
        one_BLU: Tensor,
        other_BLU: Tensor,
        one_BLE: Tensor | None = None,
        other_BLE: Tensor | None = None,
        truecased_BTU: Tensor | None = None,
        objective: Objective = EXACT,
    ) -> Tensor:
        """Return both directions' losses. With glossaries, each side has its own's columns.

        `truecased_BTU` is the other side as a target, if that differs from it as a source.
        """
        units = slice(-COLUMNS if self.there.pointer else None)
        # A sentence has the same embeddings as a source and as a target.
        one_BLD = self.there.source_embedding(one_BLU[..., units])
        other_BLD = self.back.source_embedding(other_BLU[..., units])
        target_BTU, target_BTD = other_BLU[..., units], other_BLD
        if truecased_BTU is not None:
            target_BTU, target_BTD = truecased_BTU, self.back.source_embedding(truecased_BTU)
        there = self.there(one_BLU, target_BTU, one_BLE, objective, (one_BLD, target_BTD))
        back = self.back(other_BLU, one_BLU[..., units], other_BLE, objective, (other_BLD, one_BLD))
        return cat([there, back]) / 2
