"""How likely a reading is out of context: its stem, then each affix given the one before it,
outwards from the stem. A noun is unlikely outside its stem's classes."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from math import log

from model.morphology.analysis import Reading
from model.morphology.grammar import Affixes, Grammar
from model.morphology.lexicon import Lexicon
from model.morphology.synthesis import CACHE_SIZE

Step = tuple[str, str]  # a context and an outcome of `Statistics.affixes`

UNKNOWN_WORD = 3e-9  # the chance of a word whose stem the lexicon lacks

_EDGE = "#"
# Before any text: the chance that a word ends here, and that it takes one given affix.
_EDGE_PRIOR, _AFFIX_PRIOR = 0.5, 0.05
_PRIOR_WEIGHT = 5.0
_RARE = 0.1
_VARIANT = 0.05
_OTHER_CLASS = 0.02


def steps(grammar: Grammar, group: str, prefixes: Affixes, suffixes: Affixes) -> Iterator[Step]:
    suffixes = tuple(grammar.counted_as.get(suffix, suffix) for suffix in suffixes)
    for chain in (("<", *reversed(prefixes), _EDGE), (">", *suffixes, _EDGE)):
        yield from ((f"{group} {inner}", outer) for inner, outer in pairwise(chain))


class Scorer:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._counts = lexicon.statistics.affixes
        self._total = sum(lexicon.counts.values())
        self._step = cache(self._step_probability)
        self._affixes = lru_cache(CACHE_SIZE)(self._affixes_probability)

    def probability(self, reading: Reading) -> float:
        group, prefixes, stem, suffixes, form, variant = reading
        chance = self._lexicon.counts.get((group, stem), 1.0) / self._total
        chance *= self._affixes(group, prefixes, suffixes)
        classes = self._lexicon.noun_classes.get(stem) if group == "noun" else None
        if classes and classes.isdisjoint(form.classes):
            chance *= _OTHER_CLASS
        if variant:
            chance *= _VARIANT
        return chance * _RARE if form.tag in self._lexicon.grammar.rare_tags else chance

    def score(self, reading: Reading) -> float:
        return log(self.probability(reading))

    def _affixes_probability(self, group: str, prefixes: Affixes, suffixes: Affixes) -> float:
        chance = 1.0
        for step in steps(self._lexicon.grammar, group, prefixes, suffixes):
            chance *= self._step(*step)
        return chance

    def _step_probability(self, context: str, outcome: str) -> float:
        prior = _EDGE_PRIOR if outcome == _EDGE else _AFFIX_PRIOR
        rarity = _RARE if outcome in self._lexicon.grammar.rare_affixes else 1.0
        seen = self._counts.get(context, {})
        return (seen.get(outcome, 0) + _PRIOR_WEIGHT * prior * rarity) / (
            sum(seen.values()) + _PRIOR_WEIGHT
        )
