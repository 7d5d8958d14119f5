"""List names and numeric tokens as their own translations."""

from collections.abc import Iterable
from pathlib import Path
from random import Random

from tqdm import tqdm

from pipeline.augmentation.copy_data import copy_pairs, mine_tokens
from pipeline.augmentation.name_lists import read_name_lists
from pipeline.augmentation.rows import CLEAN_PAIRS, Pair, write_augmented
from pipeline.errors import one_line_errors
from pipeline.params.augment import AugmentCopy
from pipeline.params.section import load_section
from pipeline.tables import read_rows

MONOLINGUAL = Path("data/clean/monolingual.parquet")


def main() -> None:
    params = load_section("augment_copy", AugmentCopy)

    def make(random: Random) -> Iterable[Pair]:
        lists = read_name_lists(params.names)
        rows = tqdm(read_rows(MONOLINGUAL, ["text", "language"]), unit=" rows", disable=None)
        sentences = (row["text"] for row in rows if row["language"] == "rw")
        mined = mine_tokens(sentences, params.min_count)
        return copy_pairs(mined, lists, read_rows(CLEAN_PAIRS, ["rw", "en"]), params.rows, random)

    write_augmented("copy", params, make)


if __name__ == "__main__":
    with one_line_errors():
        main()
