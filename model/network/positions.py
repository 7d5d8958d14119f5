"""How a layer learns where a token stands."""

import torch
from torch import Tensor


def with_sinusoids(states_BLD: Tensor, first: int = 0) -> Tensor:
    _, length, width = states_BLD.shape
    positions_L = torch.arange(first, first + length, device=states_BLD.device)
    frequencies = 10_000 ** -(torch.arange(0, width, 2, device=states_BLD.device) / width)
    angles = positions_L[:, None] * frequencies
    return states_BLD + torch.cat([angles.sin(), angles.cos()], -1).to(states_BLD.dtype)
