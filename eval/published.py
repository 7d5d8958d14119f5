"""Corpus chrF2 on the test sets, as Nzeyimana (2024) reports it. None of it was measured here."""

_TEST_SIZES = {"flores200": 1012, "mafand": 1006, "tico19": 2100}
_SCORES = {
    "OPUS-MT, 76M": {"rw-en": (35.1, 35.1, 29.7), "en-rw": (36.7, 37.3, 27.2)},
    "mBART fine-tuned, 610M": {"rw-en": (43.1, 46.0, 38.8), "en-rw": (48.5, 54.1, 45.2)},
    "NLLB-200 600M": {"rw-en": (52.3, 54.9, 48.6), "en-rw": (45.5, 52.7, 46.3)},
    "NLLB-200 3.3B": {"rw-en": (56.0, 59.6, 54.1), "en-rw": (50.9, 58.6, 52.4)},
    "The paper's model, 400M": {"rw-en": (54.8, 59.2, 50.1), "en-rw": (53.1, 61.9, 50.2)},
    "Google Translate": {"rw-en": (59.1, 64.0, 52.4), "en-rw": (60.0, 87.5, 49.6)},
}


def published_scores(direction: str, benchmark: str, size: int) -> dict[str, float]:
    """By system. Empty unless the test set has the real one's name and size."""
    if _TEST_SIZES.get(benchmark) != size:
        return {}
    column = list(_TEST_SIZES).index(benchmark)
    return {system: scores[direction][column] for system, scores in _SCORES.items()}
