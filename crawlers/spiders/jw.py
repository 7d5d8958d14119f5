"""jw.org: each Kinyarwanda page with the English page that its head names."""

import copy
import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlsplit

from parsel import Selector

from crawlers.addresses import site_of
from crawlers.journal import Journal
from crawlers.pages import Link, Page, Skipped, text_of
from crawlers.sitemaps import LINKED, is_sitemap, sitemap_links
from crawlers.spiders.base import JournalSpider

_BLOCKS = (
    "article#article h1[data-pid], :is(div.contentBody, div.bodyTxt) :is(p, h1, h2, h3)[data-pid]"
)
_VERSES = "div#bibleText span.verse[id]"
_NOT_PROSE = "div.gen-field, .parNum, a.footnoteLink, a.xrefLink, sup.verseNum, span.chapterNum"
_CITATIONS = "a.jsBibleLink, a.b"

# Citations are fenced with private-use characters while a block's text is taken. One that stands
# in brackets or after a closing dash is no part of a sentence; one inside a sentence is.
_OPEN, _CLOSE = "\ue000", "\ue001"
_CITED = rf"(?:{_OPEN}[^{_CLOSE}]*{_CLOSE}[\s;,.]*)+"
_ASIDE = re.compile(rf"\s*\(\s*{_CITED}\)|[\s\u200b]*[—–]\s*{_CITED}$")


class PagePair(NamedTuple):
    """The text of both pages by block id: `p7` is a paragraph, `v1002003` a verse."""

    url: str
    rw: dict[str, str]
    en: dict[str, str]


class JwSpider(JournalSpider):
    name = "jw"

    def links(self, page: Page) -> Iterator[Link]:
        if is_sitemap(page):
            yield from sitemap_links(page)
        elif _is_kinyarwanda(page.url):
            # The English page comes next, so that a page limit leaves whole pairs.
            if _blocks(page) and (english := _english_url(page)):
                yield Link(english)
            for url in page.links("a"):
                if site_of(url) == site_of(page.url) and _is_kinyarwanda(url) and "?" not in url:
                    yield Link(url, LINKED)


def read_page_pairs(journal: Journal) -> Iterator[PagePair | Skipped]:
    for page in journal.pages():
        if _is_kinyarwanda(page.url) and not is_sitemap(page):
            yield _pair(page, journal)


def _pair(page: Page, journal: Journal) -> PagePair | Skipped:
    blocks = _blocks(page)
    if not blocks:
        return Skipped(page.url, "no_text")
    url = _english_url(page)
    english = journal.page(url) if url else None
    if english is None or _is_kinyarwanda(english.url):
        return Skipped(page.url, "no_english_page")
    if len({_document_id(page), _document_id(english)} - {None}) > 1:
        return Skipped(page.url, "different_documents")
    return PagePair(page.url, blocks, _blocks(english))


def _is_kinyarwanda(url: str) -> bool:
    return urlsplit(url).path.startswith("/rw/")


def _english_url(page: Page) -> str | None:
    # Every segment of a path is translated, so the address cannot be derived.
    return next(page.links("link[rel=alternate][hreflang=en]"), None)


def _document_id(page: Page) -> str | None:
    return page.html.css("article#article, body").xpath("@class").re_first(r"\bdocId-(\d+)")


def _blocks(page: Page) -> dict[str, str]:
    html = Selector(root=copy.deepcopy(page.html.root), type="html")
    html.css(_NOT_PROSE).drop()
    # Lines of poetry are spans that only the style sheet keeps apart.
    lines = html.css("span.verse > span").xpath("self::*[following-sibling::node()[1][self::span]]")
    for line in [*lines, *html.css("br")]:
        line.root.tail = f" {line.root.tail or ''}"
    for citation in html.css(_CITATIONS):
        citation.root.text = _OPEN + (citation.root.text or "")
        citation.root.tail = _CLOSE + (citation.root.tail or "")
    verses = html.css(_VERSES)
    blocks: dict[str, str] = {}
    for block in verses or html.css(_BLOCKS):
        name = block.attrib["id"] if verses else f"p{block.attrib['data-pid']}"
        prose = _ASIDE.sub("", text_of(block)).replace(_OPEN, "").replace(_CLOSE, "")
        # A verse that crosses a paragraph break comes in two parts.
        blocks[name] = f"{blocks.get(name, '')} {prose}".strip()
    return blocks
