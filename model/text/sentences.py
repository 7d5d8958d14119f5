"""Sentence boundaries in Kinyarwanda, English and French prose."""

import re

_BOUNDARY = re.compile(r"""([.!?…]+["'”’»)\]]*)\s+(?=["'“‘«(\[]*\s?(\w))""")
_ABBREVIATIONS = frozenset(
    """art arts capt cf col cpl dr fig gen gov hon jr lt maj me messrs mgr mlle mm mme mr mrs ms mt
    no nos n° nº p para pp prof rep rev rtd sen sgt sr st supt vol vs""".split()  # noqa: SIM905
)
_INITIALS = re.compile(r"(?:[^\W\d_]\.)*[^\W\d_]")
_LIST_MARK = re.compile(r"\(?(?:\d+(?:\.\d+)*[°º]?|[ivxlIVXL]+)")
_LAST_WORD = re.compile(r"[\w°.]*$")
_LONGEST_ABBREVIATION = 12


def split_sentences(text: str) -> list[str]:
    """Split a paragraph. Joined by spaces, the parts give it back, white space aside."""
    sentences = []
    start = 0
    for boundary in _BOUNDARY.finditer(text):
        mark, next_letter = boundary.groups()
        if not next_letter.isupper():
            continue
        if mark == "." and _takes_a_dot(text[start : boundary.start()].strip()):
            continue
        sentences.append(text[start : boundary.end(1)].strip())
        start = boundary.end()
    if rest := text[start:].strip():
        sentences.append(rest)
    return sentences


def _takes_a_dot(before: str) -> bool:
    last_word = _LAST_WORD.findall(before[-_LONGEST_ABBREVIATION:])[0]
    return bool(
        last_word.lower() in _ABBREVIATIONS
        or _INITIALS.fullmatch(last_word)
        or _LIST_MARK.fullmatch(before)
    )
