"""Learn the vocabularies from the clean text."""

from collections.abc import Iterator
from pathlib import Path

from model.vocabulary.folder import Vocabularies
from model.vocabulary.subwords import SubwordVocabulary
from pipeline.errors import one_line_errors
from pipeline.files import replacing
from pipeline.languages import LANGUAGES
from pipeline.params.section import load_section
from pipeline.params.vocabulary import Vocabulary
from pipeline.tables import read_rows

PAIRS = Path("data/clean/pairs.parquet")


def main() -> None:
    params = load_section("vocabulary", Vocabulary)
    if not any(read_rows(PAIRS)):
        raise ValueError("no pair is left after cleaning; see reports/clean_pairs.json for why")
    subwords: dict[str, SubwordVocabulary] = {}
    for languages in [LANGUAGES] if params.shared else [(language,) for language in LANGUAGES]:
        learnt = SubwordVocabulary.learn(_sentences(languages), params.size)
        subwords |= dict.fromkeys(languages, learnt)
    with replacing(Path("data/vocabulary")) as folder:
        Vocabularies(subwords).save(folder)


def _sentences(languages: tuple[str, ...]) -> Iterator[str]:
    for pair in read_rows(PAIRS, list(languages)):
        yield from pair.values()
    for row in read_rows(Path("data/clean/monolingual.parquet"), ["text", "language"]):
        if row["language"] in languages:
            yield row["text"]


if __name__ == "__main__":
    with one_line_errors():
        main()
