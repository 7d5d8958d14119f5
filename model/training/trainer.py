"""The training loop."""

import math
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from itertools import islice
from typing import Any, cast

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.parallel import DistributedDataParallel

from model.hardware import has_bfloat16
from model.network.cross_entropy import Objective
from model.shards import Shard
from model.training.batches import MicroBatch, Mix, Position, all_batches, shuffled_batches
from model.training.checkpoint import Checkpoint
from model.training.config import TrainingConfig
from model.training.optimization import Optimizer, learning_rate
from model.training.ranks import Ranks
from model.training.vaccine import OutputVaccine, Vaccine

Record = dict[str, float]

_SAMPLED_STEPS = 0.9  # the last ones score every row, to settle those that sampling left too high


class Trainer:
    """Trains any network that maps padded sentences and an objective to `tasks` losses.

    The result depends neither on the number of ranks, rounding aside, nor on interruptions.
    """

    def __init__(
        self, network: nn.Module, config: TrainingConfig, ranks: Ranks, checkpoint: Checkpoint
    ) -> None:
        if config.micro_batches < ranks.size:
            raise ValueError(
                f"{ranks.size} processes cannot share {config.micro_batches} micro-batches a step; "
                "raise batch_tokens, or lower micro_batch_tokens"
            )
        self.history: list[Record] = []  # one record a step
        self._network = network.to(ranks.device)
        self._config, self._ranks, self._checkpoint = config, ranks, checkpoint
        self._optimizer = Optimizer(network, config, ranks)
        self._position: Position = (0, 0)
        self._weight_sums: dict[str, Tensor] = {}
        self._bfloat16 = config.precision == "auto" and has_bfloat16(ranks.device)
        self._vaccine, self._parallel = _vaccine(network, config, ranks), None
        if state := checkpoint.load():
            self._restore(state)
        # DDP would average each gradient as it comes. The vaccine needs the tasks' apart.
        if ranks.size > 1 and not isinstance(self._vaccine, Vaccine):
            self._parallel = DistributedDataParallel(network)

    def run(self, mix: Mix, validation: Shard | None) -> Iterator[Record]:
        """Take the remaining steps, yielding each one's record, then average the checkpoints."""
        config = self._config
        stream = shuffled_batches(mix, config.micro_batch_tokens, config.seed, self._position)
        saved_steps = [*range(config.checkpoint_every, config.steps, config.checkpoint_every)]
        saved_steps.append(config.steps)
        averaged_steps = saved_steps[-config.average_last :]
        for step in range(len(self.history) + 1, config.steps + 1):
            batches, positions = zip(*islice(stream, config.micro_batches), strict=True)
            self._position = positions[-1]
            record = self._step(step, batches)
            self.history.append(record)
            if step in averaged_steps:
                self._add_to_average()
            if step in saved_steps:
                if validation:
                    record["validation_loss"] = self.validate(validation)
                if self._ranks.leads:
                    self._checkpoint.save(self._state())
            yield record
        with torch.no_grad():
            for name, weight in self._trained_weights():
                weight.copy_(self._weight_sums[name] / len(averaged_steps))

    @torch.no_grad()
    def validate(self, shard: Shard) -> float:
        """The loss per token, without smoothing."""
        self._network.eval()
        batches = all_batches(shard, self._config.micro_batch_tokens)
        loss = torch.zeros((), device=self._ranks.device)
        with self._autocast():
            for index, batch in self._ranks.share(list(enumerate(batches))):
                self._seed(0, index)
                loss += self._network(*batch.load(self._ranks.device)).sum()
        return self._ranks.total(loss).item() / sum(batch.tokens for batch in batches)

    def _step(self, step: int, batches: Sequence[MicroBatch]) -> Record:
        self._network.train()
        tokens = sum(batch.tokens for batch in batches)
        own = self._ranks.share(list(enumerate(batches)))
        total = torch.zeros((), device=self._ranks.device)
        for index, batch in own:
            self._seed(step, index)
            is_last = index == own[-1][0]
            with self._parallel.no_sync() if self._parallel and not is_last else nullcontext():
                with self._autocast():
                    losses = (self._parallel or self._network)(
                        *batch.load(self._ranks.device), objective=self._objective(step)
                    )
                self._backward(
                    losses / tokens, np.random.default_rng([self._config.seed, step, index])
                )
            total += losses.detach().sum()
            del losses  # the vaccine leaves their graph behind
        loss = self._ranks.total(total).item() / tokens
        if not math.isfinite(loss):
            raise ValueError(f"the loss became {loss} at step {step}; lower learning_rate")
        if self._vaccine:
            self._vaccine.end_step(np.random.default_rng([self._config.seed, step]))
        self._optimizer.step(step)
        rate = learning_rate(self._config, step)
        return {"step": step, "loss": loss, "tokens": tokens, "learning_rate": rate}

    def _backward(self, losses: Tensor, random: np.random.Generator) -> None:
        if isinstance(self._vaccine, Vaccine):
            self._vaccine.accumulate(losses)
            return
        if self._vaccine:
            losses = self._vaccine.weighted(losses, random)
        # DDP averages over the ranks, where a mean over all their tokens needs a sum.
        (losses.sum() * self._ranks.size).backward()

    def _objective(self, step: int) -> Objective:
        config = self._config
        is_sampled = step <= _SAMPLED_STEPS * config.steps
        return Objective(config.label_smoothing, config.softmax_share if is_sampled else 1)

    def _seed(self, step: int, index: int) -> None:
        """Tie dropout to the micro-batch rather than the rank: no random state is left to save."""
        entropy = np.random.SeedSequence([self._config.seed, step, index])
        torch.manual_seed(int(entropy.generate_state(1)[0]))

    def _autocast(self) -> torch.autocast:
        return torch.autocast(self._ranks.device.type, torch.bfloat16, enabled=self._bfloat16)

    def _trained_weights(self) -> Iterator[tuple[str, Tensor]]:
        return (
            (n, weight) for n, weight in self._network.named_parameters() if weight.requires_grad
        )

    def _add_to_average(self) -> None:
        for name, weight in self._trained_weights():
            self._weight_sums[name] = self._weight_sums.get(name, 0) + weight.detach().cpu()

    def _state(self) -> dict[str, Any]:
        return {
            "network": self._network.state_dict(),
            "optimizer": self._optimizer.state_dict(),
            "position": self._position,
            "weight_sums": self._weight_sums,
            "history": self.history,
            "vaccine": self._vaccine.targets if self._vaccine else None,
        }

    def _restore(self, state: dict[str, Any]) -> None:
        self._network.load_state_dict(state["network"])
        self._optimizer.load_state_dict(state["optimizer"])
        self._position = state["position"]
        self._weight_sums = state["weight_sums"]
        self.history = state["history"]
        if self._vaccine:
            self._vaccine.targets = state["vaccine"]


def _vaccine(
    network: nn.Module, config: TrainingConfig, ranks: Ranks
) -> Vaccine | OutputVaccine | None:
    tasks = cast(int, network.tasks)
    if config.gradients == "sum" or tasks == 1:
        return None
    if config.gradients == "output_vaccine":
        return OutputVaccine(cast(nn.Module, network.last_norm), tasks, ranks)
    return Vaccine(network, tasks, config.gradients == "one_sided_vaccine", ranks)
