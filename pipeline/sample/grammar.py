"""A small grammar that writes the sample's sentence pairs.

It spells its verbs itself, so the sample is evidence from outside for `model.morphology`.
"""

import zlib
from collections.abc import Iterator
from functools import cache
from itertools import islice, product, starmap
from random import Random

from pipeline.sample.words import ADJECTIVES, PEOPLE, PLACES, VERBS, Noun, Verb

Pair = tuple[str, str]

_PRONOUNS = {"we": "tu", "you": "mu", "they": "ba"}
_TENSES = ("present", "past", "future")
_BEFORE_A_VOWEL = {"a": "y", "ba": "b", "tu": "tw", "mu": "mw", "nti": "nt", "za": "z"}


def sentence_pairs(count: int, seed: int) -> list[Pair]:
    """Distinct pairs to train on. No seed gives one of the held-out pairs."""
    return list(islice((pair for pair in _distinct(seed) if not _is_held_out(pair)), count))


def held_out_pairs(count: int) -> list[Pair]:
    return list(islice(filter(_is_held_out, _distinct(seed=0)), count))


@cache
def held_out_verbs() -> set[str]:
    """A twelfth of the verb forms, which stand in held-out pairs alone."""
    parts = product(VERBS, ("a", *_PRONOUNS.values()), _TENSES, (False, True))
    return {form for form in starmap(_conjugate, parts) if zlib.crc32(form.encode()) % 12 == 0}


def _is_held_out(pair: Pair) -> bool:
    rw, en = pair
    return zlib.crc32(en.encode()) % 8 == 0 or not held_out_verbs().isdisjoint(rw.lower().split())


def _distinct(seed: int) -> Iterator[Pair]:
    random = Random(seed)
    seen = set()
    while True:
        if (pair := _sentence(random)) not in seen:
            seen.add(pair)
            yield pair


def _sentence(random: Random) -> Pair:
    if random.random() < 0.3:
        pronoun = random.choice(list(_PRONOUNS))
        subject, prefix = ("", pronoun), _PRONOUNS[pronoun]
    else:
        plural = random.random() < 0.5
        subject = _noun_phrase(random, random.choice(PEOPLE), plural)
        prefix = "ba" if plural else "a"
    verb, tense, negative = random.choice(VERBS), random.choice(_TENSES), random.random() < 0.25
    parts = [
        subject,
        (_conjugate(verb, prefix, tense, negative), _english(verb, prefix, tense, negative)),
        _noun_phrase(random, random.choice(verb.objects), plural=random.random() < 0.5),
    ]
    if random.random() < 0.5:
        parts.append(random.choice(PLACES))
    rw, en = (" ".join(side).strip() for side in zip(*parts, strict=True))
    return f"{rw[0].upper()}{rw[1:]}.", f"{en[0].upper()}{en[1:]}."


def _noun_phrase(random: Random, noun: Noun, plural: bool) -> Pair:
    rw, en = (noun.plural, noun.english_plural) if plural else (noun.singular, noun.english)
    if random.random() < 0.3:
        adjective = random.choice(list(ADJECTIVES))
        return f"{rw} {ADJECTIVES[adjective][noun.classes[plural] - 1]}", f"the {adjective} {en}"
    return rw, f"the {en}"


def _conjugate(verb: Verb, subject: str, tense: str, negative: bool) -> str:
    word = verb.perfective if tense == "past" else f"{verb.stem}a"
    if tense == "future":
        word = _prefixed("za", word)
    elif tense == "past" and not word.startswith("a"):
        word = f"a{word}"
    word = _prefixed(subject, word)
    return _prefixed("nti", word) if negative else word


def _prefixed(prefix: str, word: str) -> str:
    if word[0] in "aeiou":
        return _BEFORE_A_VOWEL[prefix] + word
    if prefix == "tu" and word[0] in "cfhkpst":  # Dahl's law
        return f"du{word}"
    return prefix + word


def _english(verb: Verb, subject: str, tense: str, negative: bool) -> str:
    third_singular = subject == "a"
    if negative:
        helper = {"past": "did", "future": "will"}.get(tense, "does" if third_singular else "do")
        return f"{helper} not {verb.english}"
    if tense == "present":
        return f"{verb.english}s" if third_singular else verb.english
    return verb.english_past if tense == "past" else f"will {verb.english}"
