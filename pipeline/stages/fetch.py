"""Put the chosen sources of the catalogue in data/raw."""

from pathlib import Path

from pipeline.errors import one_line_errors
from pipeline.fetching.catalogue import load_catalogue
from pipeline.fetching.download import fetch_files
from pipeline.params.fetch import Fetch
from pipeline.params.section import load_section

RAW = Path("data/raw")


def main() -> None:
    params = load_section("fetch", Fetch)
    catalogue = load_catalogue()
    RAW.mkdir(parents=True, exist_ok=True)
    files = [file for name in params.sources for file in catalogue[name].files]
    fetch_files(files, RAW, params.mirror)


if __name__ == "__main__":
    with one_line_errors():
        main()
