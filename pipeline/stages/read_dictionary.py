"""Read the entry of `dictionaries` that the argument names."""

import sys

from model.text.normalize import normalize
from pipeline.dictionaries.sources import read_dictionary
from pipeline.errors import one_line_errors
from pipeline.params.dictionaries import READ_DICTIONARIES, load_dictionaries
from pipeline.tables import PAIRS, with_reason, write_rows


def main(name: str) -> None:
    dictionaries = load_dictionaries()
    if name not in dictionaries:
        raise ValueError(f"params.yaml: dictionaries has no entry {name!r}")
    rows = (
        {
            "rw": normalize(pair.rw),
            "en": normalize(pair.en),
            "source": "dictionaries",
            "document": name,
            "locator": f"{pair.document}, {pair.locator}",
            "synthetic": False,
            "reason": pair.fault,
        }
        for pair in read_dictionary(dictionaries[name])
    )
    write_rows(READ_DICTIONARIES / f"{name}.parquet", with_reason(PAIRS), rows)


if __name__ == "__main__":
    with one_line_errors():
        main(sys.argv[1])
