from typing import Literal, Self

from pydantic import PositiveInt, model_validator

from model.settings import Fraction, Settings


class NetworkConfig(Settings):
    width: PositiveInt
    heads: PositiveInt
    feed_forward: PositiveInt
    encoder_layers: PositiveInt
    decoder_layers: PositiveInt
    activation: Literal["relu", "gelu"]
    dropout: Fraction

    @model_validator(mode="after")
    def _heads_share_the_width(self) -> Self:
        if self.width % (2 * self.heads):
            raise ValueError(f"width {self.width} should be an even multiple of {self.heads} heads")
        return self
