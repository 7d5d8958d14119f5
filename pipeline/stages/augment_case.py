"""Vary the case of real pairs."""

from pipeline.augmentation.case import recased_pairs
from pipeline.augmentation.rows import CLEAN_PAIRS, real_sentences, write_augmented
from pipeline.errors import one_line_errors
from pipeline.params.augment import Augment
from pipeline.params.section import load_section


def main() -> None:
    params = load_section("augment_case", Augment)
    sentences = real_sentences(CLEAN_PAIRS)
    write_augmented("case", params, lambda random: recased_pairs(sentences, params.rows, random))


if __name__ == "__main__":
    with one_line_errors():
        main()
