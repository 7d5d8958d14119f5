"""Taking the capital off an English sentence's first word, if only its place gave it one.

"Sweep" and "sweep" share no piece, so a network would learn them apart, and a glossary that
suggests one would be no help with the other. The translator gives the capital back.
"""

import numpy as np

from model.vocabulary.specials import STEM
from model.vocabulary.subwords import SubwordVocabulary
from model.vocabulary.vocabularies import Subwords, Vocabularies


def is_usually_small(word: str, subwords: Subwords) -> bool:
    """Whether a word is mostly small: its usual spelling has fewer or earlier pieces."""
    small, capital = (subwords.encode(form)[1:-1, STEM] for form in (word.lower(), word))
    return (len(small), small.max()) <= (len(capital), capital.max())


class Truecaser:
    def __init__(self, vocabularies: Vocabularies) -> None:
        english = vocabularies["en"]
        assert isinstance(english, SubwordVocabulary)
        self._english, self._familiar = english, vocabularies.familiar["en"]
        self._pieces, self._other = english.pieces(), vocabularies.subwords["rw"]
        self._small: dict[str, tuple[np.ndarray, set[int]] | None] = {}

    def __call__(self, english: np.ndarray, kinyarwanda: np.ndarray) -> np.ndarray:
        """Return the English tokens of a pair. A name that both sides spell keeps its capital."""
        ids, end = english[:, STEM].tolist(), 2
        while end < len(ids) and self._pieces[ids[end]].isalpha():
            end += 1
        word = "".join(self._pieces[each] for each in ids[1:end]).removeprefix("▁")
        if word not in self._small:
            self._small[word] = self._spellings(word)
        if not (found := self._small[word]):
            return english
        small, as_name = found
        if as_name.issubset(kinyarwanda[:, STEM].tolist()):
            return english
        return np.concatenate([english[:1], small, english[end:]])

    def _spellings(self, word: str) -> tuple[np.ndarray, set[int]] | None:
        """Return a common word's small tokens, and the ids that would spell it in Kinyarwanda."""
        is_common = word.istitle() and word.lower() in self._familiar
        if not (is_common and is_usually_small(word, self._english)):
            return None
        as_name = self._other.encode(word)[1:-1, STEM].tolist()
        return self._english.encode(word.lower())[1:-1], set(as_name)
