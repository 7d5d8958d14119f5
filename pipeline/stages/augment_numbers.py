"""Spell numbers in both languages."""

from pipeline.augmentation.numbers import number_pairs
from pipeline.augmentation.rows import write_augmented
from pipeline.errors import one_line_errors
from pipeline.params.augment import Augment
from pipeline.params.section import load_section


def main() -> None:
    params = load_section("augment_numbers", Augment)
    write_augmented("numbers", params, lambda random: number_pairs(params.rows, random))


if __name__ == "__main__":
    with one_line_errors():
        main()
