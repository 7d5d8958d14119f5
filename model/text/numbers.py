"""The numbers that a text writes in digits."""

import re

_THOUSANDS_SEPARATOR = re.compile(r"(?<=\d)(?:[.,]\s?|\s)(?=\d{3}(?!\d))")
_DIGITS = re.compile(r"\d+")


def numbers_in(text: str) -> set[str]:
    """Runs of digits without separators or leading zeros: 1.000 equals 1,000, and 05 equals 5."""
    return {run.lstrip("0") or "0" for run in _DIGITS.findall(_THOUSANDS_SEPARATOR.sub("", text))}
