"""What a model's vocabularies and glossary say of single words, before any network runs."""

import numpy as np

from model.folder import Model
from model.glossary.suggestions import CERTAIN, COLUMNS, FIRST_SET
from model.morphology.tokens import UNINFLECTED
from model.vocabulary.specials import STEM
from model.vocabulary.truecasing import is_usually_small

_SUGGESTED_PIECES = 5  # the glossary keeps only the start of a longer word
_ONE_TOKEN = 3  # with the start and the end


class WordEvidence:
    """The evidence about words of one of a model's two languages."""

    def __init__(self, model: Model, language: str) -> None:
        vocabularies = model.vocabularies
        self.morphology = vocabularies.morphologies.get(language)
        self._familiar, self._vocabulary = vocabularies.familiar[language], vocabularies[language]
        self._subwords = vocabularies.subwords[language]

    def is_familiar(self, word: str) -> bool:
        """Whether training met the word, in any case, often enough to teach it."""
        return word.lower() in self._familiar

    def is_common(self, word: str) -> bool:
        """Whether the word in small letters has a token of its own."""
        return len(self._vocabulary.encode(word.lower())) == _ONE_TOKEN

    def is_inflected(self, word: str) -> bool:
        """Whether the language has an analyser, and that finds a stem with its affixes."""
        return bool(self.morphology and self.morphology.analyze(word)[0].group != UNINFLECTED)

    def is_usually_small(self, word: str) -> bool:
        return is_usually_small(word, self._subwords)

    def is_often_capitalised(self, word: str) -> bool:
        """Whether the word with its capital has a piece of its own."""
        return len(self._subwords.encode(word)) == _ONE_TOKEN

    def chance(self, word: str, source_tokens: np.ndarray) -> float:
        """Return the glossary's highest chance that one of these tokens translates as the word."""
        ids, _, chances = source_tokens[:, 4 - COLUMNS : FIRST_SET - COLUMNS].reshape(-1, 3).T
        spellings = self._subwords.encode(word)[1:-1], self._subwords.encode(f"'{word}")[2:-1]
        least = (
            min(chances[ids == piece].max(initial=0) for piece in pieces[:_SUGGESTED_PIECES, STEM])
            for pieces in spellings
        )
        return float(max(least)) / CERTAIN


def usual_translation(model: Model, word: str) -> str:
    """Return a source word's commonest translation, or "" if the model knows none."""
    return model.glossary.usual_text(word) if model.glossary else ""
