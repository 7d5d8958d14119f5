"""From a passage to its aligned paragraphs, and from those to sentence pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pdf_extract.gazette.outline import CONTENTS, TITLE, Place
from pdf_extract.gazette.paragraphs import Paragraph
from pipeline.alignment.beads import Bead
from pipeline.alignment.sentences import joined, sentence_beads
from pipeline.gazette.doubts import doubt_about, fits
from pipeline.gazette.paragraphs import align_paragraphs
from pipeline.gazette.passages import Passage
from pipeline.gazette.privacy import concerns_individuals, names_a_person
from pipeline.text.normalize import normalize
from pipeline.text.sentences import split_sentences

PERSONAL = "about individuals"  # such text is withheld from the rejects too


@dataclass(frozen=True)
class Match:
    """Paragraphs that say the same. Any language's may be missing."""

    rw: Sequence[Paragraph]
    en: Sequence[Paragraph]
    fr: Sequence[Paragraph]
    place: Place
    doubt: str | None


@dataclass(frozen=True)
class SentencePair:
    rw: str
    en: str
    fr: str | None
    locator: str
    reason: str | None  # for rejecting it


def matches_of(passage: Passage) -> list[Match]:
    beads = align_paragraphs(passage.rw, passage.en, passage.side_by_side)
    french = _Counterparts(align_paragraphs(passage.en, passage.fr, passage.side_by_side))
    matches = []
    for bead in beads:
        rw, en = _cut(passage.rw, bead.source), _cut(passage.en, bead.target)
        place = passage.places[max(bead.source.start - (not rw), 0)]
        doubt = "table of contents" if place.part == CONTENTS else None
        matches.append(Match(rw, en, _cut(passage.fr, french.of(bead.target)), place, doubt))
    personal = {
        match.place.instrument
        for match in matches
        if match.place.part == TITLE and concerns_individuals(_text([*match.rw, *match.en]))
    }
    return [replace(m, doubt=PERSONAL) if m.place.instrument in personal else m for m in matches]


def sentence_pairs(match: Match) -> Iterator[SentencePair]:
    rw, en, fr = (split_sentences(_text(side)) for side in (match.rw, match.en, match.fr))
    french = _Counterparts(sentence_beads(en, fr))
    page = (match.rw or match.en)[0].page
    locator = f"page {page}, instrument {match.place.instrument}, {match.place.part}"
    is_personal = match.doubt == PERSONAL or names_a_person(" ".join(rw), " ".join(en))
    for bead in sentence_beads(rw, en):
        if is_personal:
            yield SentencePair("", "", None, locator, PERSONAL)
            continue
        source, target = joined(rw, bead.source), joined(en, bead.target)
        third = joined(fr, french.of(bead.target))
        reason = match.doubt or doubt_about(source, target)
        yield SentencePair(source, target, third if fits(target, third) else None, locator, reason)


def _cut(paragraphs: Sequence[Paragraph], span: range) -> Sequence[Paragraph]:
    return paragraphs[span.start : span.stop]


def _text(paragraphs: Sequence[Paragraph]) -> str:
    # These fonts give ‟ for every apostrophe, also where no letter follows.
    return normalize(" ".join(paragraph.text for paragraph in paragraphs).replace("‟", "'"))


class _Counterparts:
    """Looks up what an alignment sets against a span, where its beads begin and end with it."""

    def __init__(self, beads: list[Bead]) -> None:
        self._starts = {bead.source.start: bead.target.start for bead in beads if all(bead)}
        self._stops = {bead.source.stop: bead.target.stop for bead in beads if all(bead)}

    def of(self, span: range) -> range:
        if span and span.start in self._starts and span.stop in self._stops:
            return range(self._starts[span.start], self._stops[span.stop])
        return range(0)
