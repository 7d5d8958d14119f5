"""Translate every benchmark with the model of one direction."""

import sys
from pathlib import Path

from tqdm import tqdm

from model.decoding.config import SearchConfig
from model.decoding.sentences import SentenceTranslator
from model.folder import Model
from model.text.normalize import normalize
from model.text.sentences import split_sentences
from model.text.typography import typeset
from pipeline.benchmarks import benchmark_splits
from pipeline.errors import one_line_errors
from pipeline.files import replacing
from pipeline.params.section import load_section


def main(direction: str) -> None:
    model = Model.load(Path("models") / direction)
    translator = SentenceTranslator(model, load_section("search", SearchConfig))
    with replacing(Path("data/translations") / direction) as folder:
        folder.mkdir()
        for (benchmark, split), rows in benchmark_splits().items():
            lines = [split_sentences(normalize(row[model.config.source_language])) for row in rows]
            sentences = [sentence for line in lines for sentence in line]
            found = translator.translate(sentences)
            ready = tqdm(found, f"{benchmark} {split}", len(sentences), disable=None)
            in_order = (typeset(text, model.config.target_language) for _, text in sorted(ready))
            text = "".join(" ".join(next(in_order) for _ in line) + "\n" for line in lines)
            (folder / f"{benchmark}.{split}.txt").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    with one_line_errors():
        main(sys.argv[1])
