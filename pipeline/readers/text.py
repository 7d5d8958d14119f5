"""Lines of text from files as people save them. Every other reader decodes through here."""

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import cast

MAX_LINE_LENGTH = 1_000_000

# UTF-32's mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or an Office file",
    b"\xd0\xcf\x11\xe0": "an Office file",
    b"%PDF-": "a PDF",
}
# General detectors take Kinyarwanda in cp1252 for Baltic or Central European text. We know which
# characters beyond ASCII our languages use, and take the code page that yields those.
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_EXPECTED_CHARACTERS = frozenset("’‘“”«»–—…°º€£•·\xa0àáâãäåçèéêëíîïñóôöøùúûüœÉ")
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4,}")  # Latin words do not have such runs
_HEAD_BYTES = 1 << 16


def read_text(path: Path, encoding: str | None = None) -> str:
    return "\n".join(read_lines(path, encoding))


def read_lines(
    path: Path | None, encoding: str | None = None, limit: int = MAX_LINE_LENGTH
) -> Iterator[str]:
    """Yield the lines of a file, or of standard input for None, without their endings.

    Only LF or CRLF ends a line (CR in a file with no LF): breaking at U+2028 or a form feed, as
    `splitlines` does, would shift every later pair.
    """
    name = str(path or "standard input")
    code_page = None
    for number, line in enumerate(_escaped_lines(path, name, encoding, limit), 1):
        if _is_undecoded(line):
            if code_page is None:
                evidence = (
                    filter(_is_undecoded, _escaped_lines(path, name, None, limit))
                    if path
                    else [line]
                )
                code_page = _code_page(islice(evidence, 1000), f"{name}, line {number}")
            line = _bytes_of(line).decode(code_page, "replace")
        yield line


@contextmanager
def open_bytes(path: Path | None) -> Iterator[io.BufferedReader]:
    """Open a file, or standard input for None, unpacking it if it is gzipped."""
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb", _HEAD_BYTES)) if path else sys.stdin.buffer
        stream = file if isinstance(file, io.BufferedReader) else _buffered(file)
        if stream.peek(2).startswith(b"\x1f\x8b"):
            stream = _buffered(stack.enter_context(gzip.open(stream)))
        try:
            yield stream
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(
                f"{path or 'standard input'} is a damaged gzip file ({error}); get a new copy"
            ) from None


def _buffered(file: object) -> io.BufferedReader:
    return io.BufferedReader(cast(io.RawIOBase, file), _HEAD_BYTES)


def _escaped_lines(path: Path | None, name: str, encoding: str | None, limit: int) -> Iterator[str]:
    """Lines in which bytes that are not UTF-8, in a file of unknown encoding, stand escaped."""
    with open_bytes(path) as stream:
        head = stream.peek(_HEAD_BYTES)
        for signature, kind in _OTHER_FORMATS.items():
            if head.startswith(signature):
                raise ValueError(f"{name} is {kind}, not text; save it as UTF-8 text or CSV")
        encoding = _wide_encoding(head) or encoding
        ending = "\r" if b"\r" in head[:-2] and b"\n" not in head else "\n"
        errors = "strict" if encoding else "surrogateescape"
        text = io.TextIOWrapper(stream, encoding or "utf-8", errors, newline=ending)
        try:
            for number, line in enumerate(iter(lambda: text.readline(limit + 2), ""), 1):
                line = line.removesuffix("\n").removesuffix("\r")
                if len(line) > limit:
                    raise ValueError(f"{name}, line {number}: over {limit:,} characters; split it")
                yield line.removeprefix("\ufeff") if number == 1 else line
        except UnicodeError as error:
            raise ValueError(
                f"{name} is not valid {encoding} ({error}); save it as UTF-8"
            ) from None
        finally:
            if not stream.closed:
                text.detach()  # or collecting it would close standard input


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in Latin script as a zero in every other byte.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(head) >= 4 and abs(even - odd) > 0.35 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_undecoded(line: str) -> bool:
    if line.isascii():
        return False
    try:
        line.encode()
    except UnicodeEncodeError:
        return True
    return False


def _bytes_of(line: str) -> bytes:
    return line.encode("utf-8", "surrogateescape")


def _code_page(lines: Iterable[str], place: str) -> str:
    text = b"\n".join(map(_bytes_of, lines))
    high_bytes = bytes(byte for byte in text if byte > 127)

    def expected(code_page: str) -> int:
        return sum(map(_EXPECTED_CHARACTERS.__contains__, high_bytes.decode(code_page, "replace")))

    best = max(_CODE_PAGES, key=expected)
    in_other_script = sum(map(len, _OTHER_SCRIPT.findall(text)))
    if expected(best) - in_other_script < 0.8 * len(high_bytes):
        raise ValueError(
            f"{place}: not UTF-8, UTF-16 or a Western code page; "
            "save it as UTF-8, or give its `encoding` in params.yaml"
        )
    return best
