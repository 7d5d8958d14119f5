import sqlite3
from contextlib import closing

import pytest

from crawlers.journal import FORMAT_VERSION, Journal
from crawlers.pages import Link, Page

HOME = Page("http://a.example/", "text/html", b"home")


@pytest.fixture
def path(tmp_path):
    with closing(Journal(tmp_path / "site.sqlite", "stamp")) as journal:
        journal.begin([Link(HOME.url)])
    return tmp_path / "site.sqlite"


def test_a_page_is_stored_with_its_links_or_not_at_all(path):
    def links():
        yield Link("http://a.example/next")
        raise KeyboardInterrupt

    with closing(Journal(path, "stamp")) as journal, pytest.raises(KeyboardInterrupt):
        journal.record_page(HOME.url, HOME, links())
    with closing(Journal(path, "stamp")) as journal:
        assert journal.next_url() == HOME.url
        assert list(journal.pages()) == []


def test_only_passing_failures_are_tried_again_and_they_come_last(path):
    gone, new = "http://a.example/gone", "http://a.example/new"
    with closing(Journal(path, "stamp")) as journal:
        journal.begin([Link(gone)])
        journal.record_failure(HOME.url, "timeout", lasting=False)
        journal.record_failure(gone, "http_404", lasting=True)
        assert journal.next_url() is None
        journal.begin([Link(gone), Link(new, rank=9)])
        for url in (new, HOME.url):
            assert journal.next_url() == url
            journal.record_page(url, Page(url, "", b""), [])
        assert journal.next_url() is None


def test_a_newer_format_is_refused(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    with pytest.raises(ValueError, match="upgrade Semura"):
        Journal(path, "stamp")


def test_a_damaged_file_is_named(path):
    path.write_bytes(b"not a database" * 100)
    with pytest.raises(ValueError, match=r"site\.sqlite.*delete it"):
        Journal(path, "stamp")
