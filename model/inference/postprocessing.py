"""From the decoder's tokens to text: spacing, capitals, and literals in their stand-ins' places."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import count, pairwise

from model.decoding.beam import Token
from model.decoding.decoder import Decoder, Source
from model.folder import Model
from model.morphology.kinyarwanda import LANGUAGE, Kinyarwanda
from model.text.literals import PERCENT_FRAME, Kind, Literal
from model.text.patterns import FIELD, numbered
from model.vocabulary.specials import STEM
from model.vocabulary.surfaces import Surfaces
from model.vocabulary.words import WordVocabulary

_LOOPS = (
    re.compile(r"(?<!\S)(\S+(?: \S+){1,11}?)(?:[,;]? \1(?!\w))+"),  # a phrase, twice or more
    re.compile(r"(?<!\w)(\w\S*?)(?:[,;]? \1(?!\w)){2,}"),  # twice is emphasis: cyane cyane
    re.compile(r"([^\d\s]\S{0,11}?)\1{3,}"),  # inside a word
)
_ELISION = re.compile(r"(?<=[^\W\d_])'(?=[^\W\d_])")
_OPEN_HYPHEN = re.compile(r"(?<=\w)- (?=\w)")
_WORD = re.compile(r"[^\W_]+")
_NUMBER = re.compile(r"([0-9]+)(st|nd|rd|th|s)?")
# The frame of a time's stand-in, as the network may have written it. The rule writes its own.
_BEFORE_TIME = re.compile(r"(?:\b(?:ku|kuri|mu|muri|i) )?(?:\bsaa ?)?$", re.IGNORECASE)
_AFTER_TIME = re.compile(r" ?: ?00?\b")
_OPENING_MARKS = "\"'“‘«([-–—"
_STOP = re.compile(r"[.!?]\W*$")
_SMALL_WORD = re.compile(r"[a-z'’]+\W*(?: |$)")
_PERCENT = re.compile(" ?%")
_TAKES_NO_SPACE = re.compile(r"""(?:^|[(\[«]|(?<![^\s(:])["']|[^\W\d_]['’/-])$""")
_GIVES_NO_SPACE = re.compile(r"""$|[.,;:!?)\]»"']|[/-][^\W\d_]""")


def translate_normalized(
    model: Model, decoder: Decoder, sentences: Sequence[str], sampling_seed: int | None = None
) -> list[str]:
    """Translate sentences of a corpus by beam search or, given a seed, by sampling.

    This is the network's own text, as back-translation needs it: it has no literals or terms.
    """
    sources = [Source(model.encode_source(text), text) for text in sentences]
    if sampling_seed is None:
        found = [translations[0] for translations in decoder.search(sources)]
    else:
        found = decoder.sample(sources, sampling_seed)
    return list(map(opening_like, map(model.target.decode, found), sentences))


def without_loops(translation: str, source: str) -> str:
    """Cut each repeated phrase to one turn, or to as many as the source's longest loop has."""
    allowed = max((_turns(found) for loop in _LOOPS for found in loop.finditer(source)), default=1)

    def shortened(found: re.Match[str]) -> str:
        if _turns(found) <= allowed:
            return found[0]
        return found[1].join(found[0].split(found[1])[:allowed]) + found[1]

    for loop in _LOOPS:
        translation = loop.sub(shortened, translation)
    return translation


def _turns(loop: re.Match[str]) -> int:
    return loop[0].count(loop[1])


class Writer:
    """Writes the translations of one model."""

    def __init__(self, model: Model, surfaces: Surfaces) -> None:
        """`surfaces` are the target language's."""
        self._vocabulary, self._surfaces = model.target, surfaces
        self._language = model.config.target_language
        self._morphology = model.vocabularies.morphologies.get(self._language)

    def words(self, tokens: Sequence[Token], source: str) -> str:
        """Return the text of a translation's tokens. Its hyphens are spaced as the source's are."""
        cuts = [at for at, pair in enumerate(pairwise(tokens), 1) if self._are_two_words(*pair)]
        runs = (tokens[start:end] for start, end in pairwise([0, *cuts, len(tokens)]))
        text = " ".join(map(self._vocabulary.decode, runs)).strip()
        return text if _OPEN_HYPHEN.search(source) else _OPEN_HYPHEN.sub("-", text)

    def with_literals(self, text: str, literals: Sequence[Literal], is_shouted: bool) -> str:
        """Return a translation with each literal in its stand-in's place, and its words typeset."""
        waiting = defaultdict(list)
        for each in literals:
            if each.kind not in (Kind.NAME, Kind.KNOWN_NAME) or each.stand_in != each.target:
                waiting[each.stand_in].append(each)
        placed = []
        for word in _WORD.finditer(text):
            number = _NUMBER.fullmatch(word[0])
            if own := waiting[number[1] if number else word[0]]:
                placed.append((word, own.pop(0), (number and number[2]) or ""))
        fields = _fields(literals, [each for _, each, _ in placed])

        def typeset(words: str) -> str:
            words = _ELISION.sub("’", words) if self._language == LANGUAGE else words
            return words.upper() if is_shouted else words

        result, done, last = "", 0, None
        for word, literal, ending in placed:
            before, done = text[done : word.start()], word.end()
            target = fields.get(literal, literal.target)
            if literal.kind is Kind.TIME:
                before = _BEFORE_TIME.sub("", before, 1) if self._language == LANGUAGE else before
                done = rest.end() if (rest := _AFTER_TIME.match(text, done)) else done
            elif literal.frame == PERCENT_FRAME:
                done = rest.end() if (rest := _PERCENT.match(text, done)) else done
            elif literal.number and self._language == LANGUAGE:
                before, target = self._in_agreement(before, literal)
            elif target.isdecimal() and self._language != LANGUAGE:
                target += ending  # 20th
            if literal.kind in (Kind.TIME, Kind.NUMBER):
                is_first = not any(map(str.isalnum, result + before))
                target = typeset(target[0].upper() + target[1:] if is_first else target)
            result = _spaced(result, typeset(before), last, literal) + target
            last = literal
        return _spaced(result, typeset(text[done:]), last, None)

    def _are_two_words(self, token: Token, following: Token) -> bool:
        """Whether a whole word touches a piece of another, and does not give way to its vowel."""
        if not isinstance(self._vocabulary, WordVocabulary):
            return False
        first, second = (each[STEM] >= len(self._surfaces.pieces) for each in (token, following))
        if not first:
            return second and self._surfaces.part(token).is_open
        text, continues, _ = self._surfaces.part(following)
        word = self._vocabulary.token_of(token)
        return continues and not self._vocabulary.morphology.elides(word, text)

    def _in_agreement(self, before: str, literal: Literal) -> tuple[str, str]:
        """Return the text before a Kinyarwanda number, and the number as that text needs it."""
        assert literal.number
        morphology = self._morphology or Kinyarwanda.built_in()
        assert isinstance(morphology, Kinyarwanda)
        if not re.search(r"[^\W\d_] $", before):
            return before, literal.target
        last = morphology.analyze(before.strip())[-1]
        augment = last.surface.lower() not in ("mu", "ku")
        classes = _counted_classes(morphology, before)
        forms = {literal.number.translate(int(name), augment=augment) for name in classes}
        # Where the class is in doubt, the rule gives digits.
        target = forms.pop() if len(forms) == 1 else literal.number.translate(augment=augment)
        return (before[:-2] + "’" if morphology.elides(last, target) else before), target


def opening_like(text: str, source: str) -> str:
    """Give the text a capital if the source opens as a sentence does. Training takes it off."""
    is_small = text.partition(" ")[0].islower()  # unlike "iPhone"
    return text[0].upper() + text[1:] if is_small and _is_sentence(source) else text


def _is_sentence(source: str) -> bool:
    """Whether it opens with a capital or, where a number or name hides that, ends in a stop."""
    text = source.lstrip(_OPENING_MARKS)
    return text[:1].isupper() or bool(_STOP.search(text) and not _SMALL_WORD.match(text))


def _counted_classes(morphology: Kinyarwanda, before: str) -> list[str]:
    """Return the plural classes of the noun that ends this text, adjectives aside."""
    for reading in reversed(morphology.best_readings(before.strip())):
        if reading.group == "noun":
            classes = reading.form.classes
            plural = classes & {"2", "4", "6", "8", "10", "13", "14"} or classes
            return [name for name in plural if name.isdecimal()]
        if reading.group != "adjective":
            break
    return []


def _fields(literals: Sequence[Literal], written: Sequence[Literal]) -> dict[Literal, str]:
    """Return each unnumbered field with its number, if the translation has reordered them."""
    fields = [each for each in literals if each.kind is Kind.FIELD]
    if fields == [each for each in written if each.kind is Kind.FIELD]:
        return {}
    positions = count()
    return {
        each: FIELD.sub(lambda field: numbered(field[0], next(positions)), each.target)
        for each in fields
    }


def _spaced(text: str, words: str, last: Literal | None, following: Literal | None) -> str:
    """Return the text with these words added, and spaced for the literals on either side."""
    if last:
        touches = last.joins_right or (words[:1] != " " and _GIVES_NO_SPACE.match(words))
        words = " " * (not touches and bool(words.strip())) + words.lstrip()
    text += words
    if not following:
        return text
    if not words and last:
        return text + " " * (not (last.joins_right or following.joins_left))
    touches = following.joins_left or _TAKES_NO_SPACE.search(text)
    return text.rstrip() + " " * (not touches)
