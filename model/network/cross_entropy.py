"""An output layer fused with its loss, so that the logits of a whole batch never exist."""

from typing import Any

import torch
from torch import Tensor

_CHUNK = 512  # tokens whose logits still fit a CPU's cache


def linear_cross_entropy(
    states_ND: Tensor, weight_VD: Tensor, labels_N: Tensor, smoothing: float
) -> Tensor:
    """`cross_entropy(states @ weight.T, labels, label_smoothing=smoothing, reduction="sum")`."""
    return _Fused.apply(states_ND, weight_VD, labels_N, smoothing, torch.is_grad_enabled())


class _Fused(torch.autograd.Function):
    """Forms the gradient while each chunk's softmax is at hand; `backward` only scales it."""

    @staticmethod
    def forward(
        ctx: Any,
        states_ND: Tensor,
        weight_VD: Tensor,
        labels_N: Tensor,
        smoothing: float,
        differentiate: bool,
    ) -> Tensor:
        loss = states_ND.new_zeros((), dtype=torch.float32)
        states_gradient, weight_gradient = torch.empty_like(states_ND), torch.zeros_like(weight_VD)
        weight_VD = weight_VD.to(states_ND.dtype)
        with torch.autocast(states_ND.device.type, enabled=False):
            for start in range(0, len(states_ND), _CHUNK):
                rows = slice(start, start + _CHUNK)
                states, labels = states_ND[rows], labels_N[rows, None]
                log_probabilities = (states @ weight_VD.T).log_softmax(-1)
                loss -= (1 - smoothing) * log_probabilities.gather(1, labels).float().sum()
                loss -= smoothing * log_probabilities.mean(-1).float().sum()
                if differentiate:
                    gradient = log_probabilities.exp_().sub_(smoothing / len(weight_VD))
                    gradient.scatter_(1, labels, gradient.gather(1, labels) - (1 - smoothing))
                    states_gradient[rows] = gradient @ weight_VD
                    weight_gradient += gradient.T @ states
        ctx.save_for_backward(states_gradient, weight_gradient)
        return loss

    @staticmethod
    def backward(ctx: Any, scale: Tensor) -> tuple[Tensor, Tensor, None, None, None]:
        states_gradient, weight_gradient = ctx.saved_tensors
        return states_gradient * scale, weight_gradient * scale, None, None, None
