"""From a word to every reading that the synthesiser spells back into it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from model.morphology.grammar import (
    OPEN_GROUPS,
    Affixes,
    Form,
    Stem,
    morpheme_of,
)
from model.morphology.interface import UNINFLECTED
from model.morphology.parsers import Base, PrefixParser, SuffixParser
from model.morphology.synthesis import CACHE_SIZE, Synthesiser

# Longer than any real word; it bounds the work that a run of letters can cause.
LONGEST_WORD = 40


class Reading(NamedTuple):
    group: str
    prefixes: Affixes
    stem: str
    suffixes: Affixes
    form: Form
    variant: int  # which of the synthesiser's spellings the word is


class Analyser:
    def __init__(self, synthesiser: Synthesiser, stems: Collection[Stem]) -> None:
        verbs, nouns = ([s for g, s in stems if g == group] for group in ("verb", "noun"))
        self._synthesiser = synthesiser
        self._grammar = grammar = synthesiser.grammar
        self._prefixes = {group: PrefixParser(synthesiser, group) for group in OPEN_GROUPS}
        self._verb_bases = lru_cache(CACHE_SIZE)(SuffixParser(synthesiser, verbs).bases)
        self._verb_forms = lru_cache(CACHE_SIZE)(grammar.verb_forms)
        self._noun_bases: dict[str, list[Base]] = defaultdict(list)
        for suffixes in grammar.noun_suffixes:
            ending = "".join(map(morpheme_of, suffixes))
            for stem in nouns:
                self._noun_bases[stem + ending].append((stem, suffixes))
        self._closed: dict[str, list[Reading]] = defaultdict(list)
        for word, tag in grammar.uninflected.items():
            self._closed[word].append(Reading(UNINFLECTED, (), word, (), Form(tag, frozenset()), 0))
        for parts, spellings in synthesiser.closed_words.items():
            for variant, word in enumerate(spellings):
                self._closed[word].append(Reading(*parts, grammar.closed[parts], variant))

    def readings(self, word: str) -> list[Reading]:
        """All readings of a lower-case word."""
        found = list(self._closed.get(word, ()))
        if len(word) <= LONGEST_WORD:
            for group, prefixes, stem, suffixes, form in (*self._verbs(word), *self._nouns(word)):
                spellings = self._synthesiser.spell(group, prefixes, stem, suffixes)
                if word in spellings:
                    variant = spellings.index(word)
                    found.append(Reading(group, prefixes, stem, suffixes, form, variant))
        return found

    def _verbs(self, word: str) -> Iterator[tuple[str, Affixes, str, Affixes, Form]]:
        parser = self._prefixes["verb"]
        for rest in parser.remainders(word):
            if bases := self._verb_bases(rest):
                for prefixes in parser.before(word, rest):
                    forms = self._verb_forms(prefixes)
                    for stem, suffixes, ending in bases:
                        if ending in forms:
                            yield "verb", prefixes, stem, suffixes, forms[ending]

    def _nouns(self, word: str) -> Iterator[tuple[str, Affixes, str, Affixes, Form]]:
        parser = self._prefixes["noun"]
        for rest in parser.remainders(word):
            for stem, suffixes in self._noun_bases.get(rest, ()):
                for prefixes in parser.before(word, rest):
                    yield "noun", prefixes, stem, suffixes, self._grammar.noun_forms[prefixes]
