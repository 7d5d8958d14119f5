"""Crawl the Official Gazette's listing into a folder of PDFs."""

from pathlib import Path

from pipeline.errors import one_line_errors
from pipeline.files import replacing
from pipeline.params.crawl import SiteCrawl
from pipeline.params.section import load_section
from pipeline.sieve import account
from pipeline.tables import PAIRS


def main() -> None:
    params = load_section("crawl_gazette", SiteCrawl)
    with replacing(Path("data/crawl/gazette")) as folder, account(PAIRS, "crawl_gazette") as record:
        folder.mkdir()
        if params.enabled:
            from pipeline.crawling.gazette import crawl_rows  # Scrapy is slow to import.

            for row in crawl_rows(params):
                record(row, row.get("reason"))
                if "pdf" in row:
                    (folder / row["file_name"]).write_bytes(row["pdf"])


if __name__ == "__main__":
    with one_line_errors():
        main()
