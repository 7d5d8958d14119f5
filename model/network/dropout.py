"""Dropout that keeps up with bf16 on a CPU, where PyTorch draws a random number for each value.

In fp32 the products take most of a step anyway, so a seed keeps the masks that PyTorch gives it.
"""

import numpy as np
import torch
from torch import Tensor, nn

_LEVELS = 1 << 16  # a value's draw has 16 bits


class Dropout(nn.Dropout):
    def forward(self, states: Tensor) -> Tensor:
        if not (self.training and self.p and states.is_cpu and torch.is_autocast_enabled("cpu")):
            return super().forward(states)
        is_kept = _draws(states.numel()) >= round(self.p * _LEVELS)
        # As bytes, which PyTorch converts ten times as fast as booleans.
        mask = torch.from_numpy(is_kept.view(np.uint8)).to(states.dtype).view(states.shape)
        return states * mask.div_(1 - self.p)


def _draws(count: int) -> np.ndarray:
    """Four from each random number. `torch.manual_seed` settles them too."""
    seed = int(torch.randint(1 << 62, ()))
    return np.random.SFC64(seed).random_raw((count + 3) // 4).view(np.uint16)[:count]
