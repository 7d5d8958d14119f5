"""Restoring the space that informal and machine-translated text drops: mugihe, mu gihe."""

import re
from functools import lru_cache

from model.morphology.grammar import BARE_NOUN
from model.morphology.kinyarwanda import Kinyarwanda
from model.morphology.orthography import APOSTROPHES
from model.morphology.scoring import UNKNOWN_WORD, Scorer
from model.morphology.synthesis import CACHE_SIZE

# How likely a locative and a noun are beside the noun alone. "ku" counts for less, as it also
# starts every infinitive: kugihanga is "to create it", and not "on a skull".
_LOCATIVES = {"mu": 0.2, "ku": 0.03}
# With a capital, such a word may be a name: Muhazi, Kubwimana.
_SUSPECT = re.compile(rf"(?<![\w{APOSTROPHES}-])(mu|ku)([a-z]{{4,}})(?![\w{APOSTROPHES}])")


class LocativeMender:
    def __init__(self, morphology: Kinyarwanda) -> None:
        self._analyser, self._scorer = morphology.analyser, Scorer(morphology.lexicon)
        self._is_fused = lru_cache(CACHE_SIZE)(self._find_is_fused)

    def __call__(self, text: str) -> str:
        def mended(found: re.Match[str]) -> str:
            return f"{found[1]} {found[2]}" if self._is_fused(*found.groups()) else found[0]

        return _SUSPECT.sub(mended, text)

    def _find_is_fused(self, locative: str, rest: str) -> bool:
        readings, chance = self._analyser.readings, self._scorer.probability
        apart = sum(chance(each) for each in readings(rest) if each.form.tag == BARE_NOUN)
        whole = UNKNOWN_WORD + sum(map(chance, readings(locative + rest)))
        return _LOCATIVES[locative] * apart > whole
