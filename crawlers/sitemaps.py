"""Reading sitemaps and sitemap indexes, plain or gzipped."""

import re
import zlib

from scrapy.utils.sitemap import Sitemap

from crawlers.addresses import resolve
from crawlers.pages import Link, Page

# A listed page goes before the next sitemap, or a large index alone would use up the page limit.
LISTED, SITEMAP, LINKED = 1, 2, 3

_MAX_BYTES = 50 * 2**20  # The limit of sitemaps.org, which also stops a decompression bomb.
_ROOT = re.compile(rb"<(\w+:)?(urlset|sitemapindex)[\s>]")


def is_sitemap(page: Page) -> bool:
    return bool(_ROOT.search(_unzipped(page.body)[:4096]))


def sitemap_links(page: Page) -> list[Link]:
    # Blank lines before the XML declaration are a common fault of WordPress sites.
    xml = _unzipped(page.body)
    sitemap = Sitemap(xml[xml.index(b"<") :])
    rank = SITEMAP if sitemap.type == "sitemapindex" else LISTED
    return [Link(url, rank) for entry in sitemap if (url := resolve(page.url, entry["loc"]))]


def _unzipped(body: bytes) -> bytes:
    try:
        return zlib.decompressobj(wbits=31).decompress(body, _MAX_BYTES)
    except zlib.error:
        return body
