"""An output layer fused with its loss, so that the logits of a whole batch never exist."""

from typing import Any, NamedTuple

import torch
from torch import Tensor

_CHUNK = 512  # tokens whose logits still fit a CPU's cache


class Objective(NamedTuple):
    smoothing: float = 0.0
    # Of the rows that a chunk of tokens neither holds nor has a bonus for, the share to score.
    softmax_share: float = 1.0


EXACT = Objective()


class Bonus(NamedTuple):
    """What to add to a few of each token's logits. An id may come more than once."""

    ids: Tensor
    values: Tensor

    def where(self, chosen: Tensor) -> "Bonus":
        return Bonus(self.ids[chosen], self.values[chosen])


def linear_cross_entropy(
    states_ND: Tensor,
    weight_VD: Tensor,
    labels_N: Tensor,
    objective: Objective,
    bonus: Bonus | None = None,
) -> Tensor:
    """`cross_entropy(states @ weight.T, labels, label_smoothing=smoothing, reduction="sum")`.

    With a softmax share below 1 it is an estimate, by importance sampling (Jean et al. 2015).
    """
    ids_NC, bonus_NC = bonus or (labels_N[:, None][:, :0], states_ND[:, :0])
    return _Fused.apply(
        states_ND, weight_VD, bonus_NC, ids_NC, labels_N, objective, torch.is_grad_enabled()
    )


class _Fused(torch.autograd.Function):
    """Forms the gradient while each chunk's softmax is at hand; `backward` only scales it."""

    @staticmethod
    def forward(
        ctx: Any,
        states_ND: Tensor,
        weight_VD: Tensor,
        bonus_NC: Tensor,
        ids_NC: Tensor,
        labels_N: Tensor,
        objective: Objective,
        differentiate: bool,
    ) -> Tensor:
        loss = states_ND.new_zeros((), dtype=torch.float32)
        states_gradient, weight_gradient = torch.empty_like(states_ND), torch.zeros_like(weight_VD)
        bonus_gradient = torch.empty_like(bonus_NC)
        smoothing, share = objective
        with torch.autocast(states_ND.device.type, enabled=False):
            for start in range(0, len(states_ND), _CHUNK):
                chunk = slice(start, start + _CHUNK)
                states, labels, ids = states_ND[chunk], labels_N[chunk, None], ids_NC[chunk]
                rows, stands_for, places_V = _sample(len(weight_VD), share, labels, ids)
                weight = weight_VD.index_select(0, rows).to(states)
                labels, ids = places_V[labels], places_V[ids]
                offsets, smoothed = stands_for.log(), stands_for * smoothing / stands_for.sum()

                logits = torch.addmm(offsets.to(states), states, weight.T)
                logits.scatter_add_(1, ids, bonus_NC[chunk].to(states))
                log_probabilities = torch.log_softmax(logits, -1, out=logits)
                loss -= (1 - smoothing) * log_probabilities.gather(1, labels).float().sum()
                loss -= (log_probabilities.mean(0).float() - offsets) @ smoothed * len(states)
                if differentiate:
                    gradient = log_probabilities.exp_().sub_(smoothed.to(states))
                    gradient.scatter_(1, labels, gradient.gather(1, labels) - (1 - smoothing))
                    bonus_gradient[chunk] = gradient.gather(1, ids)
                    states_gradient[chunk] = gradient @ weight
                    weight_gradient.index_add_(0, rows, (gradient.T @ states).to(weight_VD))
        ctx.save_for_backward(states_gradient, weight_gradient, bonus_gradient)
        ctx.set_materialize_grads(False)
        return loss

    @staticmethod
    def backward(ctx: Any, scale: Tensor | None) -> tuple[Tensor | None, ...]:
        scaled = (None if scale is None else each * scale for each in ctx.saved_tensors)
        return *scaled, None, None, None, None


def _sample(size: int, share: float, *needed: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The rows to score, how many each stands for, and for every row its place among them."""
    device = needed[0].device
    chances_V = torch.full((size,), share, device=device)
    for ids in needed:
        chances_V.index_fill_(0, ids.flatten(), 1)
    is_drawn_V = torch.rand(size, device=device) < chances_V if share < 1 else chances_V > 0
    rows = is_drawn_V.nonzero()[:, 0]
    return rows, 1 / chances_V[rows], is_drawn_V.cumsum(0) - 1
