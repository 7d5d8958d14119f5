"""One step of training: the gradient of a batch, summed over passes and ranks, and the update."""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from typing import cast

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.parallel import DistributedDataParallel

from model.network.losses import Objective
from model.runtime.hardware import has_bfloat16, upload
from model.training.batches import Bundle, MicroBatch, Padded, cut, load, merged, stretch
from model.training.config import TrainingConfig
from model.training.optimizers import Optimizer
from model.training.ranks import Ranks
from model.training.vaccine import OutputVaccine, Vaccine

_SAMPLED_STEPS = 0.97  # the last ones score every row, to settle those that sampling left too high


class Learner:
    """Computes gradients and updates for a network that maps sentences to `tasks` losses.

    A network may also have `noise`, which maps the sentences to further, random inputs.
    """

    def __init__(self, network: nn.Module, config: TrainingConfig, ranks: Ranks) -> None:
        self._network = network.to(ranks.device)
        self._config, self._ranks = config, ranks
        self._bfloat16 = config.precision == "auto" and has_bfloat16(ranks.device)
        self.optimizer = Optimizer(network, config, ranks)
        self.vaccine = _vaccine(network, config, ranks)
        is_summed = not isinstance(self.vaccine, Vaccine)  # it keeps the tasks' gradients apart
        # DDP exchanges gradients during the backward pass, for which a CPU has no core to spare.
        self._flat = _FlatGradient(network) if is_summed and ranks.device.type == "cpu" else None
        is_parallel = ranks.are_joined and is_summed and not self._flat
        self._parallel = DistributedDataParallel(network) if is_parallel else None
        if not is_parallel:  # the last bits of random weights differ between machines
            ranks.make_equal(each for each in network.parameters() if each.requires_grad)

    def examples(self, bundles: Sequence[Bundle]) -> list[np.ndarray]:
        """Return the examples that each of this rank's passes reads in a step of these bundles."""
        return [self._examples(part) for part in self._passes(bundles)[0]]

    def differentiate(
        self, step: int, bundles: Sequence[Bundle], loaded: Sequence[Padded] | None = None
    ) -> Tensor:
        """Find the gradient of the loss per token. Returns this rank's part of that loss.

        `loaded` holds the `examples` of these bundles, if they were read ahead.
        """
        self._network.train()
        own, scale = self._passes(bundles)
        loaded = loaded or load(bundles[0].mix, self.examples(bundles))
        if self._flat:
            self._flat.clear()
        total = self._accumulate(step, own, loaded, scale)
        if self._flat:
            self._ranks.total(self._flat.values)
        return total

    def update(self, step: int, loss: float) -> None:
        if not math.isfinite(loss):
            raise ValueError(f"the loss became {loss} at step {step}; lower learning_rate")
        if self.vaccine:
            self.vaccine.end_step(np.random.default_rng([self._config.seed, step]))
        self.optimizer.step(step)

    @torch.no_grad()
    def evaluate(self, bundles: Sequence[Bundle]) -> float:
        """Return the loss per token, without smoothing."""
        self._network.eval()
        loss = torch.zeros((), device=self._ranks.device)
        with self._autocast():
            for part in self._share(bundles):
                (sentences,) = load(part.bundle.mix, [self._examples(part)])
                loss += self._network(*self._inputs(0, part, sentences)).sum()
        return self._ranks.total(loss).item() / sum(bundle.tokens for bundle in bundles)

    def _accumulate(
        self, step: int, own: Sequence[MicroBatch], loaded: Sequence[Padded], scale: float
    ) -> Tensor:
        """Add each pass's gradient to the weights', and return the sum of the scaled losses."""
        total = torch.zeros((), device=self._ranks.device)
        for part, sentences in zip(own, loaded, strict=True):
            is_last = part is own[-1]
            with self._parallel.no_sync() if self._parallel and not is_last else nullcontext():
                with self._autocast():
                    losses = scale * (self._parallel or self._network)(
                        *self._inputs(step, part, sentences), objective=self._objective(step)
                    )
                self._backward(losses, np.random.default_rng(self._entropy(step, part)))
            total += losses.detach().sum()
            del losses  # the vaccine leaves their graph behind
        return total

    def _passes(self, bundles: Sequence[Bundle]) -> tuple[Sequence[MicroBatch], float]:
        """Return this rank's micro-batches of a step, and the factor of their losses."""
        if own := self._share(bundles):
            return own, 1 / sum(bundle.tokens for bundle in bundles)
        return [MicroBatch(bundles[0], 0, 0, 1)], 0  # DDP waits for a backward pass on every rank

    def _share(self, bundles: Sequence[Bundle]) -> Sequence[MicroBatch]:
        """Return this rank's micro-batches, whole if possible, so that dropout is the same."""
        ranks, most_tokens = self._ranks, self._config.micro_batch_tokens
        # A GPU spends a small pass waiting for Python, so padding costs it less than another pass.
        # Noise is drawn bundle by bundle.
        if ranks.device.type == "cuda" and ranks.size == 1 and not hasattr(self._network, "noise"):
            bundles = merged(bundles, most_tokens)
        parts = cut(bundles, most_tokens)
        if ranks.size <= self._config.micro_batches:
            return ranks.share(parts)
        return stretch(parts, ranks.rank, ranks.size)

    def _examples(self, part: MicroBatch) -> np.ndarray:
        """Return the examples to read for a pass: with noise, those of its whole bundle."""
        return part.bundle.examples[slice(None) if hasattr(self._network, "noise") else part.rows]

    def _inputs(self, step: int, part: MicroBatch, sentences: Padded) -> list[Tensor]:
        """Upload a micro-batch, and seed its dropout, so that no random state needs saving."""
        inputs = list(map(torch.from_numpy, sentences))
        if hasattr(self._network, "noise"):
            # Drawn for the whole bundle, so that a sentence gets the same however that is cut.
            _seed([self._config.seed, step, part.number, 0, 1])
            inputs = [each[part.rows] for each in (*inputs, *self._network.noise(*inputs))]  # type: ignore[operator]
        _seed(self._entropy(step, part))
        return [upload(each, self._ranks.device) for each in inputs]

    def _entropy(self, step: int, part: MicroBatch) -> list[int]:
        return [self._config.seed, step, part.number, part.start]

    def _backward(self, losses: Tensor, random: np.random.Generator) -> None:
        if isinstance(self.vaccine, Vaccine):
            self.vaccine.accumulate(losses)
            return
        if self.vaccine:
            losses = self.vaccine.weighted(losses, random)
        # DDP averages over the ranks, where a mean over all their tokens needs a sum.
        (losses.sum() * (self._ranks.size if self._parallel else 1)).backward()

    def _objective(self, step: int) -> Objective:
        config = self._config
        is_sampled = step <= _SAMPLED_STEPS * config.steps
        return Objective(config.label_smoothing, config.softmax_share if is_sampled else 1)

    def _autocast(self) -> torch.autocast:
        return torch.autocast(self._ranks.device.type, torch.bfloat16, enabled=self._bfloat16)


class _FlatGradient:
    """The gradients of all weights as one vector, to which a table adds only the rows it used."""

    def __init__(self, network: nn.Module) -> None:
        self._weights = [each for each in network.parameters() if each.requires_grad]
        self._sizes = [each.numel() for each in self._weights]
        self.values = self._weights[0].new_empty(sum(self._sizes))

    def clear(self) -> None:
        """Give each weight its part of the vector, zeroed, as its gradient."""
        for weight, part in zip(self._weights, self.values.zero_().split(self._sizes), strict=True):
            weight.grad = part.view_as(weight)


def _seed(entropy: list[int]) -> None:
    torch.manual_seed(int(np.random.SeedSequence(entropy).generate_state(1)[0]))


def _vaccine(
    network: nn.Module, config: TrainingConfig, ranks: Ranks
) -> Vaccine | OutputVaccine | None:
    tasks = cast(int, network.tasks)
    if config.gradients == "sum" or tasks == 1:
        return None
    if config.gradients == "output_vaccine":
        return OutputVaccine(cast(nn.Module, network.last_norm), tasks, ranks)
    return Vaccine(network, tasks, config.gradients == "one_sided_vaccine", ranks)
