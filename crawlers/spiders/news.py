"""Any news site: pages from its sitemaps and links, and their main text by trafilatura."""

import hashlib
import warnings
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

from protego import Protego
from scrapy.linkextractors import IGNORED_EXTENSIONS

from crawlers.addresses import resolve, site_of
from crawlers.journal import Journal
from crawlers.pages import Link, Page, Skipped
from crawlers.sitemaps import LINKED, SITEMAP, is_sitemap, sitemap_links
from crawlers.spiders.base import JournalSpider

with warnings.catch_warnings():
    # About trafilatura's own downloader, which is not used.
    warnings.filterwarnings("ignore", "SOCKS support")
    import trafilatura

_NOT_PAGES = tuple(f".{extension}" for extension in IGNORED_EXTENSIONS)


class Article(NamedTuple):
    url: str
    paragraphs: list[str]


class NewsSpider(JournalSpider):
    name = "news"

    def seeds(self, start_url: str) -> list[Link]:
        guesses = (urljoin(start_url, path) for path in ("/robots.txt", "/sitemap.xml"))
        return [Link(start_url), *(Link(url, SITEMAP) for url in guesses)]

    def links(self, page: Page) -> list[Link]:
        if _is_robots(page):
            named = (resolve(page.url, url) for url in Protego.parse(page.text).sitemaps)
            return [Link(url, SITEMAP) for url in named if url]
        if is_sitemap(page):
            return sitemap_links(page)
        return [
            Link(url, LINKED)
            for url in page.links("a:not([rel~=nofollow])")
            if site_of(url) == site_of(page.url)
            and not urlsplit(url).path.lower().endswith(_NOT_PAGES)
        ]


def read_articles(journal: Journal) -> Iterator[Article | Skipped]:
    seen = set()
    for page in journal.pages():
        if _is_robots(page) or is_sitemap(page):
            continue
        text = _main_text(page) if page.is_html else ""
        digest = hashlib.sha256(text.encode()).digest()
        if not text:
            yield Skipped(page.url, "no_main_text" if page.is_html else "not_html")
        elif digest in seen:
            yield Skipped(page.url, "duplicate_page")
        else:
            seen.add(digest)
            yield Article(page.url, [line.removeprefix("- ") for line in text.split("\n")])


def _is_robots(page: Page) -> bool:
    return urlsplit(page.url).path == "/robots.txt"


def _main_text(page: Page) -> str:
    text = trafilatura.extract(
        page.text,
        favor_precision=True,
        include_comments=False,
        include_tables=False,
        prune_xpath="//nav",  # On a page with no article, it would fall back on the menu.
    )
    return text or ""
