"""The few best of many scores."""

import torch
from torch import Tensor

_BLOCK = 64


def top(scores_NV: Tensor, count: int) -> tuple[Tensor, Tensor]:
    """`topk`, or all if there are fewer.

    On a CPU, `topk` is many times slower than a maximum, so it sees the best blocks alone.
    """
    size = scores_NV.shape[1]
    blocks = size // _BLOCK
    if blocks < 2 * count:
        best_NC, ids_NC = scores_NV.topk(min(count, size))
        return best_NC, ids_NC
    # A block is strided, since the likeliest ids are neighbours and a vector spans neighbours.
    maxima_NK = scores_NV[:, : blocks * _BLOCK].unflatten(1, (_BLOCK, blocks)).amax(1)
    ids = torch.arange(size, device=scores_NV.device)
    chosen_NC1 = maxima_NK.topk(count, sorted=False).indices[:, :, None]
    ids_NM = (chosen_NC1 + ids[:_BLOCK] * blocks).flatten(1)
    ids_NM = torch.cat([ids_NM, ids[blocks * _BLOCK :].expand(len(ids_NM), -1)], 1)
    best_NC, picks_NC = scores_NV.gather(1, ids_NM).topk(count)
    return best_NC, ids_NM.gather(1, picks_NC)
