"""Picks one reading a word by Viterbi search over tag sequences and class agreement."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import inf, log
from typing import Any, NamedTuple

from model.morphology.analysis import Reading
from model.morphology.grammar import Form
from model.morphology.lexicon import Lexicon
from model.morphology.scoring import Scorer

START = Form("start", frozenset())

# Context is never worth more than this many nats, so a reading further behind is dropped.
_BEAM = 7.0
_MOST_OPTIONS = 5
_PRIOR_WEIGHT = 20.0
_EXPECTED_SEQUENCE = 10.0
_CHANCE_AGREEMENT, _EXPECTED_AGREEMENT = 0.15, 0.8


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

    def options(self, readings: Iterable[Reading]) -> tuple[Option, ...]:
        """The readings that could win in some context, best first."""
        scored = sorted(((self._scorer.score(r), r) for r in readings), key=lambda pair: -pair[0])
        best: dict[int, Option] = {}
        for score, reading in scored:
            if score < scored[0][0] - _BEAM or len(best) == _MOST_OPTIONS:
                break
            reading = self._narrowed(reading)
            state = self._state(reading.form)
            best.setdefault(state, Option(score, reading, state))
        return tuple(best.values())

    def choose(self, lattice: Iterable[Sequence[Option]]) -> list[Reading]:
        # A path is its score, its last state, its last reading and the path before that.
        paths: list[Any] = [(0.0, 0, None, None)]
        for options in lattice:
            longer = []
            for score, reading, state in options:
                incoming, top, best = self._transitions[state], -inf, None
                for path in paths:
                    if (step := incoming.get(path[1])) is None:
                        step = incoming[path[1]] = self._fit(self._forms[path[1]], reading.form)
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

    def _fit(self, first: Form, second: Form) -> float:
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
