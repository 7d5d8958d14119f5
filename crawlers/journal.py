"""One site's crawl on disk: the addresses still to visit, and every page fetched.

Scrapy's own JOBDIR survives only a clean stop. Here a page and the links found on it are stored in
one SQLite transaction, so a kill costs at most the request that was in flight. Pages are kept as
they came, so reading them differently needs no second crawl.
"""

import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from crawlers.addresses import page_key
from crawlers.pages import Link, Page, Skipped

FORMAT_VERSION = 1

# status: waiting -> fetched | failed (for good) | deferred (until the next run, when it is `due`).
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE stamp (stamp TEXT);
    CREATE TABLE visits (
        key TEXT UNIQUE, url TEXT, rank INTEGER, status TEXT DEFAULT 'waiting', reason TEXT
    );
    CREATE INDEX queue ON visits (status, rank);
    CREATE TABLE pages (key TEXT UNIQUE, url TEXT, content_type TEXT, body BLOB);
    CREATE TABLE redirects (key TEXT PRIMARY KEY, target TEXT);
    PRAGMA user_version = {FORMAT_VERSION};
    COMMIT;
"""


class Journal:
    def __init__(self, path: Path, stamp: str) -> None:
        """Open the journal at `path`. One that was made under another `stamp` is emptied."""
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._db = sqlite3.connect(path)
            self._prepare(path, stamp)
        except sqlite3.DatabaseError as error:
            raise ValueError(f"{path}: {error}; delete it to crawl this site afresh") from None
        self.page_count: int = self._db.execute("SELECT count(*) FROM pages").fetchone()[0]

    def _prepare(self, path: Path, stamp: str) -> None:
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT_VERSION:
            raise ValueError(f"{path} has journal format {version}; upgrade Semura to read it")
        self._db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;")
        if version == 0:
            self._db.executescript(_SCHEMA)
        with self._db:
            if self._db.execute("SELECT stamp FROM stamp").fetchone() != (stamp,):
                for table in ("stamp", "visits", "pages", "redirects"):
                    self._db.execute(f"DELETE FROM {table}")
                self._db.execute("INSERT INTO stamp VALUES (?)", (stamp,))

    def close(self) -> None:
        self._db.close()

    def begin(self, seeds: Iterable[Link]) -> None:
        """Start a run, in which the failures that may have passed get another try."""
        with self._db:
            self._add(seeds)
            self._db.execute("UPDATE visits SET status = 'due' WHERE status = 'deferred'")

    def next_url(self) -> str | None:
        # Second tries come last, so that a run of broken pages cannot stop every later run too.
        query = "SELECT url FROM visits WHERE status = ? ORDER BY rank, rowid LIMIT 1"
        for status in ("waiting", "due"):
            if row := self._db.execute(query, (status,)).fetchone():
                return row[0]
        return None

    def record_page(self, requested: str, page: Page, links: Iterable[Link]) -> None:
        """Store what `requested` led to. A page that several addresses lead to is stored once."""
        key = page_key(page.url)
        row = (key, page.url, page.content_type, zlib.compress(page.body))
        with self._db:
            added = self._db.execute("INSERT OR IGNORE INTO pages VALUES (?, ?, ?, ?)", row)
            self._set_status(requested, "fetched")
            if page_key(requested) != key:
                self._db.execute("INSERT INTO redirects VALUES (?, ?)", (page_key(requested), key))
                self._add([Link(page.url)])
                self._set_status(page.url, "fetched")
            self._add(links)
        self.page_count += added.rowcount

    def record_failure(self, url: str, reason: str, *, lasting: bool) -> None:
        with self._db:
            self._set_status(url, "failed" if lasting else "deferred", reason)

    def leave(self, reason: str) -> None:
        """End a run early, noting why the waiting addresses were not visited."""
        with self._db:
            self._db.execute("UPDATE visits SET reason = ? WHERE status = 'waiting'", (reason,))

    def pages(self) -> Iterator[Page]:
        """In order of address, so that the result does not depend on how the crawl went."""
        rows = self._db.execute("SELECT url, content_type, body FROM pages ORDER BY key")
        return (_page(*row) for row in rows)

    def page(self, url: str) -> Page | None:
        row = self._db.execute(
            "SELECT url, content_type, body FROM pages"
            " WHERE key = coalesce((SELECT target FROM redirects WHERE key = :key), :key)",
            {"key": page_key(url)},
        ).fetchone()
        return _page(*row) if row else None

    def skipped(self) -> Iterator[Skipped]:
        """The addresses that were found but not fetched."""
        query = "SELECT url, reason FROM visits WHERE status != 'fetched' ORDER BY key"
        return (Skipped(*row) for row in self._db.execute(query))

    def _add(self, links: Iterable[Link]) -> None:
        self._db.executemany(
            "INSERT INTO visits (key, url, rank) VALUES (?, ?, ?)"
            " ON CONFLICT (key) DO UPDATE SET rank = excluded.rank WHERE excluded.rank < rank",
            ((page_key(link.url), link.url, link.rank) for link in links),
        )

    def _set_status(self, url: str, status: str, reason: str | None = None) -> None:
        query = "UPDATE visits SET status = ?, reason = ? WHERE key = ?"
        self._db.execute(query, (status, reason, page_key(url)))


def _page(url: str, content_type: str, body: bytes) -> Page:
    return Page(url, content_type, zlib.decompress(body))
