"""Choosing one reading for each word, by Viterbi search over tag sequences and class agreement."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from math import inf, log
from typing import Any, NamedTuple

from model.morphology.analysis import Reading
from model.morphology.grammar import INVARIABLE_NOUN, Affixes, Form, Grammar
from model.morphology.lexicon import Lexicon
from model.morphology.synthesis import CACHE_SIZE

Step = tuple[str, str]  # a context and an outcome of `Statistics.affixes`

UNKNOWN_WORD = 3e-9  # the chance of a word whose stem the lexicon lacks

_EDGE = "#"
# Before any text: the chance that a word ends here, and that it takes one given affix.
_EDGE_PRIOR, _AFFIX_PRIOR = 0.5, 0.05
_AFFIX_PRIOR_WEIGHT = 5.0  # how many observations those priors are worth
_RARE = 0.1  # the factor for a tag or an affix that the grammar calls rare
_VARIANT = 0.05  # for a variant spelling
_OTHER_CLASS = 0.02  # for a noun outside its stem's classes

START = Form("start", frozenset())

# Context is never worth more than this many nats, so a reading further behind is dropped.
_BEAM = 7.0
_MOST_OPTIONS = 5
_ORDER_BONUS = 4.0  # in nats; with much more, orders begin to displace the statements of real text
# The stem of ingaruka, "effect", passes for a noun without a prefix, but "Garuka" is "come back".
_ORDER_BONUS_OVER_NOUN = 2.5
_PRIOR_WEIGHT = 20.0  # how many observations the priors below are worth
_EXPECTED_SEQUENCE = 10.0  # how much likelier a tag is where the grammar expects it
_CHANCE_AGREEMENT, _EXPECTED_AGREEMENT = 0.15, 0.8  # how often neighbours share a noun class


class Option(NamedTuple):
    score: float
    reading: Reading  # a noun's classes are narrowed to those of its stem
    state: int  # stands for the reading's form


class Disambiguator:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._scorer = Scorer(lexicon)
        self._tag_totals: Counter[str] = Counter()
        for following in lexicon.statistics.tags.values():
            self._tag_totals.update(following)
        self._forms = [START]
        self._states = {START: 0}
        self._transitions: list[dict[int, float]] = [{}]  # into a state, from each earlier one

    def options(self, readings: Iterable[Reading], opens: bool = False) -> tuple[Option, ...]:
        """The readings that could win in some context, best first. An order `opens` a sentence."""
        scored = sorted(((self._scorer.score(r), r) for r in readings), key=lambda pair: -pair[0])
        if opens and scored and (bonus := _order_bonus(scored[0][1])):
            is_order = self._lexicon.grammar.is_order
            scored = [
                (score + bonus * is_order(r.prefixes, r.stem, r.suffixes), r) for score, r in scored
            ]
            scored.sort(key=lambda pair: -pair[0])
        best: dict[int, Option] = {}
        for score, reading in scored:
            if score < scored[0][0] - _BEAM or len(best) == _MOST_OPTIONS:
                break
            reading = self._narrowed(reading)
            state = self._state(reading.form)
            best.setdefault(state, Option(score, reading, state))
        return tuple(best.values())

    def choose(self, lattice: Iterable[Sequence[Option]]) -> list[Reading]:
        """The readings on the best path through each word's options."""
        # A path is its score, its last state, its last reading and the path before that.
        paths: list[Any] = [(0.0, 0, None, None)]
        for options in lattice:
            longer = []
            for score, reading, state in options:
                incoming, top, best = self._transitions[state], -inf, None
                for path in paths:
                    if (step := incoming.get(path[1])) is None:
                        step = incoming[path[1]] = self._transition_score(
                            self._forms[path[1]], reading.form
                        )
                    if path[0] + step > top:
                        top, best = path[0] + step, path
                longer.append((top + score, state, reading, best))
            paths = longer
        path, chosen = max(paths, key=lambda path: path[0]), []
        while path[2]:
            chosen.append(path[2])
            path = path[3]
        return chosen[::-1]

    def _narrowed(self, reading: Reading) -> Reading:
        if reading.group == "noun":
            tag, classes = reading.form
            if shared := classes & self._lexicon.noun_classes.get(reading.stem, classes):
                return reading._replace(form=Form(tag, shared))
        return reading

    def _state(self, form: Form) -> int:
        if form not in self._states:
            self._states[form] = len(self._forms)
            self._forms.append(form)
            self._transitions.append({})
        return self._states[form]

    def _transition_score(self, first: Form, second: Form) -> float:
        """The log of how much likelier the second form is after the first than anywhere."""
        ratio = self._sequence_ratio(first.tag, second.tag)
        if first.classes and second.classes:
            rate = self._agreement_rate(first.tag, second.tag)
            if first.classes.isdisjoint(second.classes):
                ratio *= (1 - rate) / (1 - _CHANCE_AGREEMENT)
            else:
                ratio *= rate / _CHANCE_AGREEMENT
        return log(ratio)

    def _sequence_ratio(self, first: str, second: str) -> float:
        following = self._lexicon.statistics.tags.get(first, {})
        share = self._tag_totals[second] / (self._tag_totals.total() or 1)
        expected = share * sum(following.values())
        is_likely = second in self._lexicon.grammar.sequences.get(first, ())
        prior = _EXPECTED_SEQUENCE if is_likely else 1.0
        return (following.get(second, 0) + _PRIOR_WEIGHT * prior) / (expected + _PRIOR_WEIGHT)

    def _agreement_rate(self, first: str, second: str) -> float:
        seen = self._lexicon.statistics.agreement.get(f"{first} {second}", {})
        is_likely = first.startswith("noun") and second in self._lexicon.grammar.agreeing
        prior = _EXPECTED_AGREEMENT if is_likely else _CHANCE_AGREEMENT
        return (seen.get("yes", 0) + _PRIOR_WEIGHT * prior) / (sum(seen.values()) + _PRIOR_WEIGHT)


def _order_bonus(best: Reading) -> float:
    """Return what an order gains at a sentence's opening, over the word's best reading."""
    if best.form.tag == INVARIABLE_NOUN:
        return _ORDER_BONUS_OVER_NOUN
    return _ORDER_BONUS if best.group == "verb" else 0.0


class Scorer:
    """The probability of a reading out of context.

    That is its stem's, times each affix's given the one before it, outwards from the stem. A noun
    is unlikely outside its stem's classes.
    """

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
        for step in affix_steps(self._lexicon.grammar, group, prefixes, suffixes):
            chance *= self._step(*step)
        return chance

    def _step_probability(self, context: str, outcome: str) -> float:
        prior = _EDGE_PRIOR if outcome == _EDGE else _AFFIX_PRIOR
        rarity = _RARE if outcome in self._lexicon.grammar.rare_affixes else 1.0
        seen = self._counts.get(context, {})
        return (seen.get(outcome, 0) + _AFFIX_PRIOR_WEIGHT * prior * rarity) / (
            sum(seen.values()) + _AFFIX_PRIOR_WEIGHT
        )


def affix_steps(
    grammar: Grammar, group: str, prefixes: Affixes, suffixes: Affixes
) -> Iterator[Step]:
    """Each affix with its context, the affix before it, going outwards from the stem."""
    suffixes = tuple(grammar.counted_as.get(suffix, suffix) for suffix in suffixes)
    for chain in (("<", *reversed(prefixes), _EDGE), (">", *suffixes, _EDGE)):
        yield from ((f"{group} {inner}", outer) for inner, outer in pairwise(chain))
