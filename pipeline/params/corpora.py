from pathlib import Path

from pipeline.params.section import Name
from pipeline.readers.selection import Selection


class Corpus(Selection):
    path: Path
    synthetic: bool = False


Corpora = dict[Name, Corpus]
