"""Translating sentences with a loaded model.

A sentence is parted into words, literals, names and terms. The network reads the words, with a
stand-in for each literal, and the search sees to it that the translation holds them all. Most
translations do so unasked, so only the others are searched for again, under constraints.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from model.decoding.beam import Beam, Token
from model.decoding.constraints import Both, satisfies
from model.decoding.decoder import Decoder, Source
from model.folder import Model
from model.inference.alignment import Aligner
from model.inference.confidence import Confidence
from model.inference.english_words import EnglishWords
from model.inference.links import Alignment, Link, Span
from model.inference.literals import LiteralConstraints
from model.inference.matches import Matches
from model.inference.postprocessing import Writer, opening_like
from model.inference.segments import Request, Translation, sentence_spans, spliced
from model.inference.source_text import SourceText
from model.inference.stray_names import StrayNames
from model.inference.terms.index import Occurrence
from model.inference.terms.spelling import Speller
from model.text.everyday_phrases import greeting_length, translate_phrase
from model.text.literals import Kind, Literal, find_literals, with_stand_ins
from model.text.normalize import normalize
from model.text.patterns import FIELD, can_be_numbered

if TYPE_CHECKING:
    from model.inference.terms.terminology import Terminology

_MOST_TOKENS = 80  # of a sentence; beyond them, small models start to drop clauses
_CONVERTED = Kind.TIME, Kind.NUMBER


class _Sentence(NamedTuple):
    """A sentence that is ready for the search."""

    request: Request
    source: Source  # with no constraints, unless it has terms
    constraints: LiteralConstraints
    literals: list[Literal]  # names too
    terms: list[Occurrence]
    edges: tuple[str, str]  # the markup that opens and closes it, which the network need not see
    is_shouted: bool


class SentenceTranslator:
    """Translates requests with one model and its decoder, for one thread at a time."""

    def __init__(self, model: Model, decoder: Decoder) -> None:
        self._model, self._decoder = model, decoder
        self._language = model.config.source_language
        self.source_text, self.matches = SourceText(model), Matches(model)
        self._align = Aligner(model.network, self.source_text.surfaces, decoder.surfaces)
        self._speller = Speller(model.target, decoder.surfaces)
        self._writer, self._confidence = Writer(model, decoder.surfaces), Confidence(model)
        # Kinyarwanda has too many forms to list.
        self._known_words = EnglishWords(model) if model.config.target_language == "en" else None

    @cached_property
    def terminology(self) -> "Terminology":
        from model.inference.terms.terminology import Terminology

        return Terminology(self._model, self.source_text.surfaces, self._speller)

    def translate(self, requests: Sequence[Request]) -> list[Translation]:
        """Translate each request. One of several sentences, or too many tokens, goes in parts."""
        cut = [self._parts(request) for request in requests]
        done, sentences = {}, []
        for part in dict.fromkeys(part for own in cut for part in own.values()):
            literals = find_literals(part.line, self._language)
            if translation := self._by_rule(part, literals):
                done[part] = translation
            elif _has_words(part.line, literals):
                sentences.append(self._prepared(part, literals))
        done |= self._search(sentences)
        found = [{span: done[part] for span, part in own.items() if part in done} for own in cut]
        return [
            spliced(request.line, own, request.align)
            for request, own in zip(requests, found, strict=True)
        ]

    def _parts(self, request: Request) -> dict[Span, Request]:
        """Return a request for each sentence or clause that the network gets, by its place."""
        parts, fields = {}, FIELD.findall(request.line)
        for span in self._spans(request.line):
            line = request.line[span.start : span.end]
            has_all_fields = request.has_all_fields and FIELD.findall(line) == fields
            parts[span] = request._replace(line=line, has_all_fields=has_all_fields)
        return parts

    def _spans(self, line: str) -> Iterator[Span]:
        """Yield each sentence. A greeting that opens one goes apart, to be looked up."""
        for start, end in sentence_spans(line, self._fits):
            sentence = line[start:end]
            length = greeting_length(sentence, self._language)
            if length and not self._phrase(sentence):
                yield Span(start, start + length)
                start += length + 1
            yield Span(start, end)

    def _phrase(self, sentence: str) -> str | None:
        """Return the translation of a sentence that has only everyday phrases and names."""

        def is_name(part: str) -> bool:
            names = {each.target for each in self.source_text.names(normalize(sentence))}
            return bool(part) and names.issuperset(part.split())

        return translate_phrase(sentence, self._language, is_name)

    def _fits(self, sentence: str) -> bool:
        return len(self._model.source.encode(" ".join(sentence.split()))) <= _MOST_TOKENS

    def _by_rule(self, request: Request, literals: Sequence[Literal]) -> Translation | None:
        """Translate an everyday phrase, or times and numbers with no word beside them."""
        line = request.line
        if phrase := self._phrase(line):
            if request.terms and request.terms.occurrences(normalize(line)):
                return None
            text = self._writer.with_literals(phrase, [], self.source_text.is_shouted(line))
        elif any(each.kind in _CONVERTED for each in literals) and not _has_words(line, literals):
            bare = with_stand_ins(line, [replace(each, frame="{}") for each in literals])
            text = self._writer.with_literals(bare, literals, line.isupper())
        else:
            return None
        words = re.finditer(r"\w+", text) if request.align else ()
        links = (Link(Span(0, len(line)), Span(*word.span()), 1.0) for word in words)
        return Translation(text, tuple(links))

    def _prepared(self, request: Request, literals: list[Literal]) -> _Sentence:
        """Give a sentence its stand-ins, find its names and terms, and encode it."""
        line, literals, edges = _without_edges(request.line, literals)
        text = normalize(with_stand_ins(line, literals))
        # Models see few sentences in capitals, and copy or mangle them.
        if is_shouted := self.source_text.is_shouted(_words(line, literals)):
            text = _in_small_letters(text, literals)
        text = self.source_text.as_in_training(text)

        # A name or number among a term's words is translated with it.
        terms = request.terms.occurrences(text) if request.terms else []
        taken = {text[slice(*span)] for term in terms for span in term.spans}
        no_names = taken | {each.stand_in for each in literals}
        names = self.source_text.names(text)
        names = [each for each in names if no_names.isdisjoint(re.findall(r"\w+", each.target))]
        if any(each.stand_in != each.target for each in names):
            text = with_stand_ins(text, names)
            terms = request.terms.occurrences(text) if request.terms else []
        literals = [*literals, *names]
        copied = {each.stand_in for each in literals if each.kind is not Kind.KNOWN_NAME}
        tokens = self.source_text.encode(text, copied)
        of_terms = self.terminology.constraints(text, tokens, terms) if terms else None
        free_words = of_terms.words if of_terms else set()
        literals = [each for each in literals if each.target not in taken - free_words]

        is_stray = StrayNames(self._model, self.source_text, text, tokens)
        ordered = _ordered(literals, request.has_all_fields)
        constraints = LiteralConstraints(literals, ordered, is_stray, free_words, self._speller)
        both = Both(constraints, of_terms) if of_terms else None
        source = Source(tokens, text, request.alternatives, both, known_words=self._known_words)
        return _Sentence(request, source, constraints, literals, terms, edges, is_shouted)

    def _search(self, sentences: Sequence[_Sentence]) -> dict[Request, Translation]:
        """Search for all translations at once, and again for those that break a constraint."""
        # A match may say a term in other words, and then both would be written.
        near = [None if each.terms else each.request.near for each in sentences]
        sources = self.matches.lent([each.source for each in sentences], near)
        beams = self._decoder.beams(sources)
        again = {
            at: sources[at]._replace(constraints=each.constraints)
            for at, each in enumerate(sentences)
            if not (each.terms or satisfies(each.constraints, beams[at].translations()[0]))
        }
        for at, beam in zip(again, self._decoder.beams(list(again.values())), strict=True):
            beams[at] = beam
        searched = list(zip(sentences, beams, strict=True))
        pairs = [
            (each.source.tokens, beam.translations()[0])
            for each, beam in searched
            if each.request.align
        ]
        alignments = iter(self._align(pairs) if pairs else ())
        return {
            each.request: self._finished(
                each, beam, next(alignments) if each.request.align else None
            )
            for each, beam in searched
        }

    def _finished(
        self, sentence: _Sentence, beam: Beam, alignment: Alignment | None
    ) -> Translation:
        """Return a searched sentence's best text, with its links, alternatives and confidence."""
        request, path, (best, *rest) = sentence.request, beam.best_path(), beam.translations()
        found = [best, *(each for each in rest if satisfies(sentence.constraints, each))]
        text, *others = dict.fromkeys(self._written(sentence, tokens) for tokens in found)
        links = alignment.links(request.line, text) if alignment else []
        return Translation(
            text,
            tuple(links),
            tuple(others[: request.alternatives]),
            self._confidence.of_sentence(sentence.source.tokens, path),
            doubtful=self._confidence.doubtful_words(sentence.source.text, path, text),
        )

    def _written(self, sentence: _Sentence, tokens: Sequence[Token]) -> str:
        text = self._writer.words(tokens, sentence.source.text)
        if sentence.terms:
            text = self.terminology.with_capitals(text, sentence.terms)
        opening, closing = sentence.edges
        text = opening_like(text, sentence.request.line.removeprefix(opening))
        text = self._writer.with_literals(text, sentence.literals, sentence.is_shouted)
        return opening + text + closing


def _has_words(sentence: str, literals: Sequence[Literal]) -> bool:
    return any(map(str.isalpha, _words(sentence, literals)))


def _words(sentence: str, literals: Sequence[Literal]) -> str:
    """Return a sentence without its literals."""
    return with_stand_ins(sentence, [replace(each, frame=" ") for each in literals])


def _in_small_letters(text: str, literals: Sequence[Literal]) -> str:
    """Return a sentence that was in capitals with one capital. Stand-ins keep theirs."""
    own = {each.stand_in.lower(): each.stand_in for each in literals}
    return re.sub(r"\w+", lambda word: own.get(word[0].lower(), word[0]), text.capitalize())


def _without_edges(
    line: str, literals: list[Literal]
) -> tuple[str, list[Literal], tuple[str, str]]:
    """Part a sentence from the markup that stands before its first word and after its last."""
    start, end = 0, len(line)
    inner = []
    for each in literals:
        is_markup = each.kind is Kind.MARKUP
        if is_markup and each.start == 0 and each.joins_right:
            start = each.end
        elif is_markup and each.end == len(line) and each.joins_left:
            end = each.start
        else:
            inner.append(replace(each, start=each.start - start, end=each.end - start))
    return line[start:end], inner, (line[:start], line[end:])


def _ordered(literals: Sequence[Literal], has_all_fields: bool) -> list[Literal]:
    """Return the literals that must keep their order. Fields need not, if they can be numbered."""
    fields = [each for each in literals if each.kind is not Kind.COPY and FIELD.search(each.target)]
    may_move = has_all_fields and can_be_numbered([each.target for each in fields])
    kinds = {Kind.MARKUP, Kind.MARKED_UP} | (set() if may_move else {Kind.FIELD})
    return [each for each in literals if each.kind in kinds]
