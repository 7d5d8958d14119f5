"""How much of what should be copied a translation keeps, in percent; None if nothing should be."""

import re
from collections.abc import Callable, Iterable, Sequence

_WORD = re.compile(r"[^\W\d_]{2,}")


def numbers_kept(
    sources: Sequence[str], translations: Sequence[str], numbers_in: Callable[[str], set[str]]
) -> float | None:
    return _share(zip(map(numbers_in, sources), map(numbers_in, translations), strict=True))


def names_kept(
    sources: Sequence[str], references: Sequence[str], translations: Sequence[str]
) -> float | None:
    """A name is a capitalised word that the reference's translator left as it was."""
    return _share(
        (_capitalised(source) & _capitalised(reference), _capitalised(translation))
        for source, reference, translation in zip(sources, references, translations, strict=True)
    )


def _capitalised(text: str) -> set[str]:
    return {word for word in _WORD.findall(text) if word[0].isupper()}


def _share(lines: Iterable[tuple[set[str], set[str]]]) -> float | None:
    hits = [item in found for wanted, found in lines for item in wanted]
    return round(100 * sum(hits) / len(hits), 2) if hits else None
