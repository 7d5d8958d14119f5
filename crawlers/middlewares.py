"""The manners that Scrapy lacks. They rely on each site having one request in flight."""

import asyncio
import time
from email.utils import mktime_tz, parsedate_tz
from typing import Self
from urllib.parse import urljoin

from protego import Protego
from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.http import Response
from scrapy.http.request import NO_CALLBACK

from crawlers.addresses import site_of
from crawlers.failures import Extent, RequestFailed, explain
from crawlers.pages import Page

_LONGEST_WAIT = 600  # Seconds. A site that asks for more is left alone, not hurried.
_ROBOTS_LIFETIME = 24 * 3600  # RFC 9309, section 2.4.


class _Middleware:
    def __init__(self, crawler: Crawler) -> None:
        self.crawler = crawler

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> Self:
        return cls(crawler)


class StayOnSite(_Middleware):
    """Refuses links and redirects to other sites, and routes requests to any stand-in server."""

    def process_request(self, request: Request) -> None:
        if "site" in request.meta and site_of(request.url) != request.meta["site"]:
            raise RequestFailed("off_site", Extent.LASTING)
        if proxy := self.crawler.settings["SEMURA_PROXY"]:
            request.meta["proxy"] = proxy


class ObeyRobots(_Middleware):
    """Unlike Scrapy's own, applies Crawl-delay and takes an unreachable robots.txt for a no."""

    def __init__(self, crawler: Crawler) -> None:
        super().__init__(crawler)
        self._agent = crawler.settings["BOT_NAME"]
        self._rules: dict[str, tuple[Protego, float]] = {}
        crawler.signals.connect(self._slow_down, signals.request_reached_downloader)

    async def process_request(self, request: Request) -> None:
        if request.meta.get("dont_obey_robotstxt"):
            return
        rules = await self._rules_at(urljoin(request.url, "/robots.txt"))
        if not rules.can_fetch(request.url, self._agent):
            raise RequestFailed("forbidden_by_robots", Extent.PASSING)
        request.meta["crawl_delay"] = rules.crawl_delay(self._agent) or 0
        if request.meta["crawl_delay"] > _LONGEST_WAIT:
            raise RequestFailed("crawl_delay_too_long", Extent.SITE)

    async def _rules_at(self, url: str) -> Protego:
        if url not in self._rules or self._rules[url][1] < time.monotonic():
            self._rules[url] = await self._fetch(url), time.monotonic() + _ROBOTS_LIFETIME
        return self._rules[url][0]

    async def _fetch(self, url: str) -> Protego:
        request = Request(url, NO_CALLBACK, meta={"dont_obey_robotstxt": True})
        try:
            response = await self.crawler.engine.download_async(request)
        except Exception as error:
            raise RequestFailed(f"robots_{explain(error).reason}", Extent.SITE) from error
        if response.status == 429 or response.status >= 500:
            raise RequestFailed(f"robots_http_{response.status}", Extent.SITE)
        return Protego.parse(Page(url, "", response.body).text if response.status == 200 else "")

    def _slow_down(self, request: Request) -> None:
        # AutoThrottle resets the delay after every response, so the floor is set before each.
        slot = self.crawler.engine.downloader.slots[request.meta["download_slot"]]
        slot.delay = max(slot.delay, request.meta.get("crawl_delay", 0))


class BackOff(_Middleware):
    """Waits before a retry: as long as Retry-After says, and twice as long each time."""

    async def process_request(self, request: Request) -> None:
        await asyncio.sleep(request.meta.pop("pause", 0))

    def process_response(self, request: Request, response: Response) -> Response:
        if response.status in self.crawler.settings["RETRY_HTTP_CODES"]:
            asked = _seconds((response.headers.get("Retry-After") or b"").decode("latin-1"))
            if asked > _LONGEST_WAIT:
                raise RequestFailed(f"http_{response.status}", Extent.SITE)
            request.meta["pause"] = max(asked, self._pause(request))
        return response

    def process_exception(self, request: Request, exception: Exception) -> None:
        request.meta["pause"] = self._pause(request)

    def _pause(self, request: Request) -> float:
        first = 4 * self.crawler.settings.getfloat("DOWNLOAD_DELAY")
        return first * 2 ** request.meta.get("retry_times", 0)


def _seconds(retry_after: str) -> float:
    if retry_after.strip().isdecimal():
        return float(retry_after)
    date = parsedate_tz(retry_after)
    return mktime_tz(date) - time.time() if date else 0
