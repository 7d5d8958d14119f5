import math
from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from model.settings import Fraction, Settings


class TrainingConfig(Settings):
    seed: NonNegativeInt
    steps: PositiveInt
    batch_tokens: PositiveInt
    micro_batch_tokens: PositiveInt
    gradients: Literal["sum", "vaccine", "one_sided_vaccine", "output_vaccine"]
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
    embedding_rate: PositiveFloat = 1.0
    softmax_share: Annotated[float, Field(gt=0, le=1)] = 1.0

    @property
    def micro_batches(self) -> int:
        """In one step, over all processes together."""
        return math.ceil(self.batch_tokens / self.micro_batch_tokens)
