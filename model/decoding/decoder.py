"""Beam search and sampling, from the token ids of sources to those of their translations.

Many sentences are searched at once, and when one finishes, the next takes its slot. Beyond the axes
of `model.network`: W is the beam's width, N all hypotheses, and C candidates.
"""

import math
from collections import deque
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from model.decoding.beam import Beam, Candidate, Hypothesis, Rewards, Token
from model.decoding.candidates import StemScores, propose_subwords, score_all
from model.decoding.config import SearchConfig
from model.decoding.constraints import (
    ConstrainedBeam,
    Constraints,
    required_stems,
    score_continuations,
)
from model.decoding.inflection import Chain, Inflector, propose_by_vote
from model.decoding.int8 import quantize_linears, quantize_output
from model.decoding.shortlist import Shortlist
from model.decoding.slots import Coverage, Encoded, Slots
from model.folder import Model
from model.network.embeddings import SubwordEmbedding, WordEmbedding
from model.network.int8 import has_int8
from model.network.transformer import Transformer
from model.runtime.hardware import best_device, has_bfloat16
from model.runtime.parallel import garbage_collection_paused
from model.vocabulary.shards import padded
from model.vocabulary.specials import STEM
from model.vocabulary.surfaces import Surfaces
from model.vocabulary.words import WordVocabulary

# From decoder states (N, D), their stems' scores and a count C, to the best tokens' scores (N, C)
# and units (N, C, U).
Proposer = Callable[[Tensor, StemScores, int], tuple[Tensor, Tensor]]
# For a proposer of bare stems. From the states, scores and stems (B, C) of each sentence's best
# candidates, and a count, to the scores, columns and units of its best words.
Inflect = Callable[[Tensor, Tensor, Tensor, int], tuple[Tensor, Tensor, Tensor]]

_LEAST_LENGTH = 0.6  # of the sentences that share slots, as a share of the longest
_MOST_IDLE = 0.2  # of the slots, once no sentence is waiting

_SAMPLED_FROM = 10  # the likeliest tokens; the long tail of a small model is noise


@dataclass(frozen=True)
class Search:
    """Runs beams through a network, with `propose` choosing each hypothesis's candidates."""

    network: Transformer
    config: SearchConfig
    propose: Proposer
    inflect: Inflect | None = None
    shortlist: Shortlist | None = None

    @property
    def device(self) -> torch.device:
        return self.network.decoder_norm.weight.device

    @torch.inference_mode()
    def run(self, beams: Sequence[Beam]) -> None:
        """Advance every beam to its end."""
        with garbage_collection_paused():  # the many hypotheses set it off, but form no cycles
            for count, run in self._runs(beams):
                self._run(run[:count], _Queue(run[count:], math.ceil(count / 2), self._encode))

    def _runs(self, beams: Sequence[Beam]) -> Iterator[tuple[int, list[Beam]]]:
        """Yield a number of slots, and beams of one width and like length to share them."""
        ordered = sorted(beams, key=lambda beam: (beam.width, -len(beam.source)))
        for width, group in groupby(ordered, lambda beam: beam.width):
            left = list(group)
            while left:
                longest = len(left[0].source)
                count = max(self.config.batch_tokens * self.config.beam // (width * longest), 1)
                end = max(count, sum(len(beam.source) >= _LEAST_LENGTH * longest for beam in left))
                yield count, left[:end]
                left = left[end:]

    def _run(self, beams: list[Beam], queue: "_Queue") -> None:
        width, device = beams[0].width, self.device
        longest = max(beam.limit for beam in (*beams, *queue.beams))
        slots = Slots(self.network, self._encode(beams), width, longest)
        # A slot without a sentence decodes one that nobody reads.
        idle, dead = (Hypothesis(score, beams[0].live[0].token) for score in (0.0, -math.inf))
        while True:
            rows = [each for beam in beams for each in _filled(beam.live or [idle], dead, width)]
            tokens_NU = torch.from_numpy(np.array([each.token for each in rows])).to(device)
            scores_N = torch.tensor([each.score for each in rows], device=device)
            self._advance(beams, slots, tokens_NU.unflatten(0, (-1, width)), scores_N)
            parents = [[each.parent_number for each in _filled(b.live, dead, width)] for b in beams]
            slots.branch(torch.tensor(parents, device=device))
            if not (free := [slot for slot, beam in enumerate(beams) if not beam.live]):
                continue
            slots.clear(free)
            queue.fill(free, beams, slots)
            busy = [slot for slot, beam in enumerate(beams) if beam.live]
            if not busy:
                return
            if len(busy) <= (1 - _MOST_IDLE) * len(beams):
                slots.keep(busy)
                beams = [beams[slot] for slot in busy]

    def _encode(self, beams: Sequence[Beam]) -> Encoded:
        table_VD = self.network.target_embedding.pieces.weight
        sources_BSU = torch.from_numpy(padded([beam.source for beam in beams]))
        state = self.network.encode(sources_BSU.to(self.device))
        if not state.pointer:
            return Encoded(state, None)
        state.pointer = Coverage(state.pointer, len(table_VD))
        if not self.shortlist:
            return Encoded(state, None)
        required = padded([np.array(required_stems(beam), int)[:, None] for beam in beams])[..., 0]
        wanted_BC = torch.cat([state.pointer.ids_BC, torch.from_numpy(required).to(self.device)], 1)
        return Encoded(state, self.shortlist.lists(wanted_BC))

    def _advance(
        self, beams: list[Beam], slots: Slots, tokens_BWU: Tensor, scores_N: Tensor
    ) -> None:
        """Take one step: decode, gather each beam's candidates, and let it choose."""
        states_ND, bonus = slots.step(tokens_BWU)
        state, lists = slots.encoded
        heads = self.network.target_embedding
        if self.shortlist and bonus and lists:
            stems = self.shortlist.score(states_ND, bonus, lists)
        else:
            stems = score_all(heads, states_ND, bonus)

        def totals(gains_NC: Tensor, stems_NC: Tensor) -> Tensor:
            totals_NC = scores_N[:, None] + gains_NC
            if isinstance(state.pointer, Coverage) and self.config.coverage_penalty:
                totals_NC += self.config.coverage_penalty * state.pointer.newly_covered(stems_NC)
            return totals_NC

        batch, width, _ = tokens_BWU.shape
        # One more than the width, so that the beam stays full even if every hypothesis ends here.
        gains_NC, next_NCU = self.propose(states_ND, stems, self.config.beam + 1)
        totals_NC = totals(gains_NC, next_NCU[..., STEM])
        best = self._best(states_ND.unflatten(0, (batch, width)), totals_NC, gains_NC, next_NCU)
        constrained = score_continuations(beams, heads, states_ND, stems, totals)
        for beam, own, more in zip(beams, best, constrained, strict=True):
            if beam.live:
                beam.advance(own + more)

    def _best(
        self, states_BWD: Tensor, totals_NC: Tensor, gains_NC: Tensor, next_NCU: Tensor
    ) -> list[list[Candidate]]:
        """Return each sentence's best candidates, a few times as many as its beam is wide."""
        batch, width, _ = states_BWD.shape
        count = totals_NC.shape[1]
        totals_BWC = totals_NC.view(batch, width, count)
        leads_BW, wanted = totals_BWC.amax(2), 3 * width
        # A beam that is wider than usual holds hypotheses that must go on, however far they trail.
        # There each is measured against its own best candidate.
        if width == self.config.beam:
            leads_BW, wanted = leads_BW.amax(1, keepdim=True).expand(-1, width), 2 * width
        leads_BW = leads_BW.nan_to_num(neginf=0)
        gaps_BC, picks_BC = (
            (totals_BWC - leads_BW[:, :, None]).flatten(1).topk(min(wanted, width * count))
        )
        rows_B1 = torch.arange(batch, device=picks_BC.device)[:, None]
        next_BCU = next_NCU.reshape(batch, width * count, -1)[rows_B1, picks_BC]
        if self.inflect:
            states_BCD = states_BWD[rows_B1, picks_BC // count]
            gaps_BC, columns_BC, next_BCU = self.inflect(
                states_BCD, gaps_BC, next_BCU[..., STEM], wanted
            )
            picks_BC = picks_BC.gather(1, columns_BC)
        scores_BC = gaps_BC + leads_BW.gather(1, picks_BC // count)
        parts = scores_BC, picks_BC // count, next_BCU, gains_NC.view(batch, -1).gather(1, picks_BC)
        return [
            list(zip(*columns, strict=True))
            for columns in zip(*(part.tolist() for part in parts), strict=True)
        ]


def _filled(live: list[Hypothesis], dead: Hypothesis, width: int) -> list[Hypothesis]:
    """Pad the live hypotheses to the beam's width."""
    return live + [dead] * (width - len(live))


class _Queue:
    """The sentences that wait for a slot. They are encoded `block` at a time."""

    def __init__(
        self, beams: list[Beam], block: int, encode: Callable[[Sequence[Beam]], Encoded]
    ) -> None:
        self.beams, self._block, self._encode = deque(beams), block, encode
        self._encoded: Encoded | None = None
        self._taken = 0

    def fill(self, free: list[int], beams: list[Beam], slots: Slots) -> None:
        while free and self.beams:
            if not self._encoded or self._taken == self._block:
                self._encoded, self._taken = self._encode(list(self.beams)[: self._block]), 0
            count = min(len(free), len(self.beams), self._block - self._taken)
            slots.fill(free[:count], self._encoded, self._taken)
            for slot in free[:count]:
                beams[slot] = self.beams.popleft()
            free, self._taken = free[count:], self._taken + count


class Source(NamedTuple):
    """A sentence to translate."""

    tokens: np.ndarray  # from `Model.encode_source`
    text: str  # tells whether a translation should end in a full stop, and may repeat words
    alternatives: int = 0  # how many translations to find beside the best
    constraints: Constraints[Any] | None = None
    rewards: Rewards | None = None
    known_words: Container[str] | None = None  # any other is penalised, unless `text` has it


class Decoder:
    """Finds translations by beam search or by sampling.

    It takes the model over: the network is moved, cast and no longer fit to train.
    """

    def __init__(self, model: Model, config: SearchConfig) -> None:
        if not model.glossary:
            config = config.model_copy(update={"coverage_penalty": 0.0})
        self.config, self._device = config, best_device()
        self.surfaces = Surfaces(model.target)
        int8 = config.int8 and has_int8(self._device)
        precision = torch.bfloat16 if has_bfloat16(self._device) and not int8 else torch.float32
        network = model.network.to(self._device, precision).eval()
        heads, shortlist = network.target_embedding, None
        if model.glossary and config.shortlist:
            counts = model.glossary.counts
            shortlist = Shortlist.of(heads, counts, self.surfaces, config.shortlist, int8)
        if int8 and not shortlist:
            quantize_output(heads)
        if int8:
            quantize_linears(network)
        for module in network.modules():
            if isinstance(module, WordEmbedding):
                module.cache_words()
            elif isinstance(module, nn.Linear) and precision == torch.float32:
                # Stored by columns, a weight multiplies a few rows a fifth faster.
                module.weight.data = module.weight.data.T.contiguous().T
        self._propose = propose = proposer(model, config, self._device)
        self._search = Search(network, config, propose, None, shortlist)
        if isinstance(propose, Chain):  # most stems drop out of the beam, and need no affixes
            self._search = replace(self._search, propose=propose.stems, inflect=propose.inflect)

    def search(self, sources: Sequence[Source]) -> list[list[list[Token]]]:
        """Return each source's translations by beam search, the best first."""
        return [beam.translations() for beam in self.beams(sources)]

    def beams(self, sources: Sequence[Source]) -> list[Beam]:
        """Return each source's finished beam search."""
        return self._run(self._search, sources)

    def sample(self, sources: Sequence[Source], seed: int) -> list[list[Token]]:
        """Draw one translation of each source, by a beam of one that is offered a random token."""
        generator = torch.Generator(self._device).manual_seed(seed)
        sampler = replace(
            self._search,
            config=self.config.model_copy(update={"beam": 1, "coverage_penalty": 0.0}),
            propose=partial(_propose_a_sample, self._propose, generator),
            inflect=None,
        )
        return [beam.translations()[0] for beam in self._run(sampler, sources)]

    def _run(self, search: Search, sources: Sequence[Source]) -> list[Beam]:
        beams = [self._beam(source, search.config) for source in sources]
        search.run(beams)
        return beams

    def _beam(self, source: Source, config: SearchConfig) -> Beam:
        plain = source.text, source.tokens, self.surfaces, config, source.alternatives
        beam = ConstrainedBeam(*plain, source.constraints) if source.constraints else Beam(*plain)
        beam.rewards, beam.known_words = source.rewards, source.known_words
        return beam


def proposer(model: Model, config: SearchConfig, device: torch.device) -> Proposer:
    """Return the function that proposes whole next tokens for this model's kind of heads."""
    heads = model.network.target_embedding
    if isinstance(heads, SubwordEmbedding):
        return propose_subwords
    assert isinstance(model.target, WordVocabulary)
    parts = heads, Inflector(model.target, device, heads.chained), config
    return Chain(*parts) if heads.chained else partial(propose_by_vote, *parts)


def _propose_a_sample(
    propose: Proposer, generator: torch.Generator, states_ND: Tensor, stems: StemScores, _count: int
) -> tuple[Tensor, Tensor]:
    scores_NC, tokens_NCU = propose(states_ND, stems, _SAMPLED_FROM)
    picks_N1 = torch.multinomial(scores_NC.softmax(1), 1, generator=generator)
    rows_N1 = torch.arange(len(picks_N1), device=picks_N1.device)[:, None]
    return scores_NC[rows_N1, picks_N1], tokens_NCU[rows_N1, picks_N1]
