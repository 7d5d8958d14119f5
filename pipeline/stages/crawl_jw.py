"""Crawl jw.org into sentence pairs."""

from pathlib import Path

from pipeline.errors import one_line_errors
from pipeline.params.crawl import JwCrawl
from pipeline.params.section import load_section
from pipeline.sieve import sieve
from pipeline.tables import PAIRS


def main() -> None:
    params = load_section("crawl_jw", JwCrawl)
    with sieve(Path("data/pairs/jw.parquet"), PAIRS, "crawl_jw") as sort:
        if params.enabled:
            from pipeline.crawling.jw import crawl_rows  # Scrapy is slow to import.

            for row in crawl_rows(params):
                sort(row, row.get("reason"))


if __name__ == "__main__":
    with one_line_errors():
        main()
