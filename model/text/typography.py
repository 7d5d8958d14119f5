"""Undoing the part of normalisation that a reader would notice."""

import re

_ELISION = re.compile(r"(?<=[^\W\d_])'(?=[^\W\d_])")


def typeset(text: str, language: str) -> str:
    """Published Kinyarwanda marks elision with ’, as in n’abana. English keeps its plain mark."""
    return _ELISION.sub("’", text) if language == "rw" else text
