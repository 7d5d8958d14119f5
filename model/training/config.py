import math
from typing import Literal

from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from model.settings import Fraction, Settings


class TrainingConfig(Settings):
    seed: NonNegativeInt
    steps: PositiveInt
    batch_tokens: PositiveInt
    micro_batch_tokens: PositiveInt
    gradients: Literal["sum", "vaccine", "one_sided_vaccine"]
    optimizer: Literal["adam", "muon"]
    learning_rate: PositiveFloat
    schedule: Literal["inverse_sqrt", "linear_decay"]
    warmup_steps: PositiveInt
    weight_decay: NonNegativeFloat
    clip_norm: PositiveFloat | None
    label_smoothing: Fraction
    precision: Literal["auto", "fp32"]
    checkpoint_every: PositiveInt
    average_last: PositiveInt

    @property
    def micro_batches(self) -> int:
        """In one step, over all processes together."""
        return math.ceil(self.batch_tokens / self.micro_batch_tokens)
