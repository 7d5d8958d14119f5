"""The walk that all spiders share: each site's journal says what to fetch next."""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from scrapy import Request, Spider
from scrapy.http import Response
from twisted.python.failure import Failure

from crawlers.addresses import site_of
from crawlers.failures import Extent, explain
from crawlers.journal import Journal
from crawlers.pages import Link, Page

_MAX_FAULTS_IN_A_ROW = 10


@dataclass
class Site:
    start_url: str
    journal: Journal
    faults_in_a_row: int = 0
    finished: bool = False
    left_because: str | None = None  # The failure that ended this run's visit early, if any.


class JournalSpider(Spider):
    """Visits sites side by side, one request at a time each, in an order that is repeatable."""

    # Set by Scrapy from the arguments of the crawl.
    sites: list[Site]
    max_pages: int
    on_page: Callable[[], Any]

    def seeds(self, start_url: str) -> Iterable[Link]:
        return [Link(start_url)]

    def links(self, page: Page) -> Iterable[Link]:
        """The links to follow from a page."""
        raise NotImplementedError

    async def start(self) -> AsyncIterator[Request]:
        for site in self.sites:
            site.journal.begin(self.seeds(site.start_url))
            for request in self._next(site):
                yield request

    def _next(self, site: Site) -> Iterator[Request]:
        url = site.journal.next_url()
        if url is None:
            site.finished = True
        elif site.left_because or site.journal.page_count >= self.max_pages:
            site.journal.leave("site_unavailable" if site.left_because else "page_limit")
            site.finished = True
        else:
            yield Request(
                url,
                self._fetched,
                errback=self._failed,
                cb_kwargs={"site": site, "url": url},
                meta={"site": site_of(site.start_url)},
                dont_filter=True,  # The journal knows what was seen, in earlier runs too.
            )

    def _fetched(self, response: Response, site: Site, url: str) -> Iterator[Request]:
        content_type = (response.headers.get("Content-Type") or b"").decode("latin-1")
        page = Page(response.url, content_type, response.body)
        try:
            links = list(self.links(page))
        except Exception:
            # Else this page would be first in the queue, and end the crawl, on every run.
            self.logger.exception("Could not read %s", url)
            site.journal.record_failure(url, "unreadable", lasting=False)
        else:
            site.journal.record_page(url, page, links)
            self.on_page()
        site.faults_in_a_row = 0
        yield from self._next(site)

    def _failed(self, failure: Failure) -> Iterator[Request]:
        visit = failure.request.cb_kwargs  # type: ignore[attr-defined]
        site, url = visit["site"], visit["url"]
        assert failure.value is not None
        why = explain(failure.value)
        self.logger.warning("Skipped %s: %s (%s)", url, why.reason, failure.value)
        site.journal.record_failure(url, why.reason, lasting=why.extent is Extent.LASTING)
        site.faults_in_a_row += why.extent is Extent.FAULT
        if why.extent is Extent.SITE or site.faults_in_a_row == _MAX_FAULTS_IN_A_ROW:
            site.left_because = why.reason
        yield from self._next(site)
