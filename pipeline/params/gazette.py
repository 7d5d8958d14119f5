from pathlib import Path

from pipeline.params.section import Section


class GazetteParams(Section):
    path: Path  # a PDF or a folder of PDFs
