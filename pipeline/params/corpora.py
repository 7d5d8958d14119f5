from pathlib import Path

from pipeline.params.section import Name, Section
from pipeline.readers.selection import Selection


class Terms(Section):
    licence: str
    credit: str
    redistribute: bool


class Corpus(Selection):
    path: Path
    synthetic: bool = False
    terms: Terms | None = None


Corpora = dict[Name, Corpus]
