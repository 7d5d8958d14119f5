"""Crawl the online dictionary into glosses and example pairs."""

from pathlib import Path

from pipeline.errors import one_line_errors
from pipeline.params.crawl import SiteCrawl
from pipeline.params.section import load_section
from pipeline.sieve import sieve
from pipeline.tables import PAIRS


def main() -> None:
    params = load_section("crawl_dictionary", SiteCrawl)
    with sieve(Path("data/crawl/dictionary.parquet"), PAIRS, "crawl_dictionary") as sort:
        if params.enabled:
            from pipeline.crawling.dictionary import crawl_rows  # Scrapy is slow to import.

            for row in crawl_rows(params):
                sort(row, row.get("reason"))


if __name__ == "__main__":
    with one_line_errors():
        main()
