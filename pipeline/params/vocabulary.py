from typing import Annotated

from pydantic import Field

from pipeline.params.section import Section


class Vocabulary(Section):
    size: Annotated[int, Field(ge=400)]  # bytes and letters alone take over 300
    shared: bool
