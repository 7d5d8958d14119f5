"""Drawing clauses at random."""

from random import Random

from pipeline.corpus.clauses.meaning import (
    PEOPLE,
    Clause,
    NounPhrase,
    Participant,
    Pronoun,
    Tense,
    Verb,
    Voice,
)
from pipeline.corpus.clauses.words import MODIFIERS, Words

_TENSES: dict[Tense, float] = {
    "present": 3, "progressive": 2, "past": 6, "perfect": 2, "habitual_past": 1, "future": 4,
    "still": 1, "can": 0.7, "must": 0.5, "want": 0.7,
}  # fmt: skip
_ONGOING = ("progressive", "habitual_past")


def draw_clause(words: Words, random: Random) -> Clause:
    verb = random.choice(words.verbs)
    tenses = [t for t in _TENSES if not ("state" in verb.marks and t in _ONGOING)]
    (tense,) = random.choices(tenses, [_TENSES[t] for t in tenses])
    frame = random.choice([f for f in words.frames if tense in f.tenses or not f.tenses])
    negative = random.random() < 0.4
    subject = _participant(words, "person", random, pronouns=0.7)
    object_: Participant | None = None
    voices: dict[Voice, float] = {
        "active": 10,
        "passive": 2 * bool(verb.objects and "active" not in verb.marks and tense != "want"),
        "reflexive": 1.5 * ("self" in verb.marks),
        "reciprocal": 4 * ("mutual" in verb.marks and subject.plural),
    }
    (voice,) = random.choices(list(voices), list(voices.values()))
    if voice == "passive":
        subject = _participant(words, random.choice(verb.objects), random, pronouns=0.4)
        object_ = noun_phrase(words, "person", random) if random.random() < 0.5 else None
    elif voice == "active" and verb.objects:
        object_ = _object(words, verb, subject, random)
    return Clause(
        subject,
        verb,
        object_,
        tense,
        frame,
        negative,
        voice,
        question=not negative and random.random() < 0.1,
        remote=tense != "perfect" and random.random() < 0.6,
        ntabwo=random.random() < 0.3,
        contracted=random.random() < 0.25,
    )


def noun_phrase(words: Words, kind: str, random: Random) -> NounPhrase:
    noun = random.choice([noun for noun in words.nouns if noun.kind == kind])
    plural = random.random() < 0.5
    modifiers = [modifier for modifier in MODIFIERS if modifier.en[plural]]
    modifier = random.choice(modifiers) if random.random() < 0.4 else None
    # Where both numbers are spelt alike, only a word that agrees tells them apart.
    if plural and noun.rw[0] == noun.rw[1] and not modifier:
        modifier = random.choice(modifiers)
    return NounPhrase(noun, plural, modifier, definite=random.random() < 0.7)


def overlap(one: Participant, other: Participant) -> bool:
    """Whether both include the speaker, or both the hearer: "we saw me" is no sentence."""
    persons = {each.noun_class for each in (one, other)}
    return persons <= {"1sg", "1pl"} or persons <= {"2sg", "2pl"}


def _participant(words: Words, kind: str, random: Random, pronouns: float) -> Participant:
    phrase = noun_phrase(words, kind, random)
    if random.random() >= pronouns:
        return phrase
    return random.choice(PEOPLE) if kind == "person" else phrase.pronoun


def _object(words: Words, verb: Verb, subject: Participant, random: Random) -> Participant:
    while True:
        kind = random.choice(verb.objects)
        found = _participant(words, kind, random, pronouns=0.75 if kind == "person" else 0.4)
        if not (isinstance(found, Pronoun) and overlap(subject, found)):
            return found
