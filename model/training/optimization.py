"""The optimisers and learning-rate schedules."""

from typing import Any

import torch
from torch import nn

from model.training.config import TrainingConfig
from model.training.muon import Muon
from model.training.ranks import Ranks

_DECAYING_SHARE = 0.6  # of the steps, in `linear_decay`
_BETAS = (0.9, 0.98)


def learning_rate(config: TrainingConfig, step: int) -> float:
    """The rate of a step, counted from 1."""
    if config.schedule == "inverse_sqrt":
        decay = (config.warmup_steps / step) ** 0.5
    else:
        decay = (config.steps + 1 - step) / (_DECAYING_SHARE * config.steps)
    return config.learning_rate * min(step / config.warmup_steps, 1, decay)


class Optimizer:
    """Adam throughout, or Muon on the hidden matrices and Adam on the rest."""

    def __init__(self, network: nn.Module, config: TrainingConfig, ranks: Ranks) -> None:
        self._config = config
        self._parameters = [each for each in network.parameters() if each.requires_grad]
        linear = {module.weight for module in network.modules() if isinstance(module, nn.Linear)}
        matrices = [each for each in self._parameters if each in linear]
        rest = [each for each in self._parameters if each not in linear]
        decay = config.weight_decay
        self._parts = [
            torch.optim.AdamW(rest, betas=_BETAS, weight_decay=0, fused=True),
            Muon(matrices, decay, ranks)
            if config.optimizer == "muon"
            else torch.optim.AdamW(matrices, betas=_BETAS, weight_decay=decay, fused=True),
        ]

    def step(self, step: int) -> None:
        """Apply the accumulated gradients, and clear them."""
        if self._config.clip_norm:
            nn.utils.clip_grad_norm_(self._parameters, self._config.clip_norm, foreach=True)
        for part, multiple in zip(self._parts, (self._config.embedding_rate, 1), strict=True):
            for group in part.param_groups:
                group["lr"] = multiple * learning_rate(self._config, step)
            part.step()
            part.zero_grad()

    def state_dict(self) -> list[dict[str, Any]]:
        return [part.state_dict() for part in self._parts]

    def load_state_dict(self, states: list[dict[str, Any]]) -> None:
        for part, state in zip(self._parts, states, strict=True):
            part.load_state_dict(state)
