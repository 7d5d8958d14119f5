from pydantic import NonNegativeFloat, PositiveInt

from model.settings import Settings


class SearchConfig(Settings):
    beam: PositiveInt = 4
    length_penalty: NonNegativeFloat = 1.0
    batch_tokens: PositiveInt = 2048
