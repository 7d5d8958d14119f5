"""Swap the names and numbers inside real pairs."""

from collections.abc import Iterable
from random import Random

from pipeline.augmentation.name_lists import read_name_lists
from pipeline.augmentation.rows import CLEAN_PAIRS, Pair, real_sentences, write_augmented
from pipeline.augmentation.swaps import Swapper, swapped_pairs
from pipeline.augmentation.translated import translated_words
from pipeline.errors import one_line_errors
from pipeline.params.augment import AugmentSwaps
from pipeline.params.section import load_section
from pipeline.tables import read_rows


def main() -> None:
    params = load_section("augment_swaps", AugmentSwaps)

    def make(random: Random) -> Iterable[Pair]:
        lists = read_name_lists(params.names)
        names = [*lists.first_names, *lists.cities, *lists.rwandan_places]
        translated = translated_words(names, read_rows(CLEAN_PAIRS, ["rw", "en"]), "either")
        swapper = Swapper(lists, translated)
        return swapped_pairs(real_sentences(CLEAN_PAIRS), swapper, params.rows, random)

    write_augmented("swaps", params, make)


if __name__ == "__main__":
    with one_line_errors():
        main()
