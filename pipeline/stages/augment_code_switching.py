"""Put English, French and Swahili terms on the Kinyarwanda side."""

from collections.abc import Iterable
from random import Random

from pipeline.augmentation.code_switching import code_switched_pairs, english_phrases
from pipeline.augmentation.rows import CLEAN_PAIRS, Pair, write_augmented
from pipeline.augmentation.translated import translated_words
from pipeline.errors import one_line_errors
from pipeline.params.augment import Augment
from pipeline.params.section import load_section
from pipeline.tables import read_rows


def main() -> None:
    params = load_section("augment_code_switching", Augment)

    def make(random: Random) -> Iterable[Pair]:
        phrases = english_phrases(read_rows(CLEAN_PAIRS))
        kinyarwanda = translated_words(phrases, read_rows(CLEAN_PAIRS, ["rw", "en"]), "rw")
        return code_switched_pairs(phrases, kinyarwanda, params.rows, random)

    write_augmented("code_switching", params, make)


if __name__ == "__main__":
    with one_line_errors():
        main()
