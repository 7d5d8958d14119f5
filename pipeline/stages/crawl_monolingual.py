"""Crawl news sites into sentences."""

from pathlib import Path

from pipeline.errors import one_line_errors
from pipeline.params.crawl import NewsCrawl
from pipeline.params.section import load_section
from pipeline.sieve import sieve
from pipeline.tables import MONOLINGUAL


def main() -> None:
    params = load_section("crawl_monolingual", NewsCrawl)
    with sieve(Path("data/crawl/monolingual.parquet"), MONOLINGUAL, "crawl_monolingual") as sort:
        if params.enabled:
            from pipeline.crawling.news import crawl_rows  # Scrapy is slow to import.

            for row in crawl_rows(params):
                sort(row, row.get("reason"))


if __name__ == "__main__":
    with one_line_errors():
        main()
