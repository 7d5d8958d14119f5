"""A frozen language model's states, adapted to serve as keys in attention."""

from typing import Self

import torch
from torch import Tensor, nn

from model.network.attention import KeyValues
from model.network.config import LayerConfig
from model.network.dropout import Dropout
from model.network.language_model import LanguageModel
from model.network.roberta import Roberta
from model.vocabulary.specials import BACK_TRANSLATED, BOS

Pretrained = LanguageModel | Roberta


class Context(nn.Module):
    def __init__(self, model: Pretrained, config: LayerConfig) -> None:
        super().__init__()
        self.model = model.requires_grad_(False).eval()
        self.adapter = nn.Sequential(
            Dropout(config.dropout),
            nn.Linear(model.width, config.width, bias=False),
            nn.LayerNorm(config.width),
            nn.ReLU(),
            nn.LayerNorm(config.width),
        )

    def train(self, mode: bool = True) -> Self:
        self.adapter.train(mode)
        return self

    def forward(self, tokens_BLU: Tensor, *past: list[KeyValues]) -> Tensor:
        """(B, L, D)"""
        # The language model never met the tag.
        tokens_BLU = tokens_BLU.masked_fill(tokens_BLU == BACK_TRANSLATED, BOS)
        with torch.no_grad():
            states_BLD = self.model.states(tokens_BLU, *past)
        return self.adapter(states_BLD)
