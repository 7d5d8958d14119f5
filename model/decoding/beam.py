"""Beam search over a batch of sentences, with cached keys and values.

Beyond the axes of `model.network`: W is the beam's width, and C the candidates of a hypothesis.
"""

from collections.abc import Callable

import torch
from torch import Tensor

from model.decoding.config import SearchConfig
from model.network.cross_entropy import Bonus
from model.network.transformer import Transformer
from model.vocabulary.specials import EOS, PAD

# From decoder states (N, D), a count C and a pointer's bonus, to the best tokens' scores (N, C) and
# units (N, C, U).
Proposer = Callable[[Tensor, int, Bonus | None], tuple[Tensor, Tensor]]
# For a proposer of bare stems. From the states, scores and stems (B, C) of each sentence's best
# candidates, and a count, to the scores, columns and units of its best words.
Inflect = Callable[[Tensor, Tensor, Tensor, int], tuple[Tensor, Tensor, Tensor]]

_EMPTY_PENALTY = 1e4
# A hypothesis that still owes is judged as if it were this much longer, before it is given up.
_GRACE = 3


def length_limit(source_length: Tensor) -> Tensor:
    return 2 * source_length + 10


def beam_search(
    network: Transformer,
    propose: Proposer,
    source_BSU: Tensor,
    bos_U: Tensor,
    config: SearchConfig,
    inflect: Inflect | None = None,
) -> list[Tensor]:
    """Each sentence's best (T, U) tokens, by log-probability / length ** `length_penalty`."""
    device, width = source_BSU.device, config.beam
    state = network.encode(source_BSU)
    best = _Best(len(source_BSU), device)
    # These shrink as sentences finish. The beam starts as one hypothesis, and widens at once.
    sentences_B = torch.arange(len(source_BSU), device=device)
    lengths_B = (source_BSU[..., 0] != PAD).sum(1)
    limits_B = length_limit(lengths_B)
    # A hypothesis starts out owing for the whole source, and is paid back for what it translates.
    penalty_per_token = config.coverage_penalty if state.pointer else 0.0
    grace = _GRACE if penalty_per_token else 0
    scores_BW = -penalty_per_token * lengths_B[:, None].float()
    tokens_BWTU = bos_U.expand(len(source_BSU), 1, 1, -1)
    while len(sentences_B):
        batch, old_width, length, _ = tokens_BWTU.shape
        rows_B1 = torch.arange(batch, device=device)[:, None]
        states, bonus = network.decode(tokens_BWTU[:, :, -1:].flatten(0, 1), state)
        # One more than the width, so that the beam stays full even if every hypothesis ends here.
        gains_NC, next_NCU = propose(
            states[:, 0], width + 1, bonus and Bonus(bonus.ids[:, 0], bonus.values[:, 0])
        )
        if state.pointer and penalty_per_token:
            covered_NC = state.pointer.newly_covered(next_NCU[..., 0])
            gains_NC = gains_NC + penalty_per_token * covered_NC
        if length == 1:  # no text translates to nothing
            gains_NC = gains_NC - _EMPTY_PENALTY * (next_NCU[..., 0] == EOS)
        totals = (scores_BW.view(-1, 1) + gains_NC).view(batch, -1)
        scores_BC, picks_BC = totals.topk(min(2 * width, totals.shape[1]))
        parents_BC = picks_BC // gains_NC.shape[1]
        next_BCU = next_NCU.reshape(batch, totals.shape[1], -1)[rows_B1, picks_BC]
        if inflect:
            states_BCD = states.view(batch, old_width, -1)[rows_B1, parents_BC]
            lead_B1 = scores_BC[:, :1]
            scores_BC, columns_BC, next_BCU = inflect(
                states_BCD, scores_BC - lead_B1, next_BCU[..., 0], 2 * width
            )
            scores_BC, order_BC = (scores_BC + lead_B1).sort(descending=True)
            parents_BC = parents_BC.gather(1, columns_BC.gather(1, order_BC))
            next_BCU = next_BCU[rows_B1, order_BC]
        grown_BCTU = torch.cat([tokens_BWTU[rows_B1, parents_BC], next_BCU[:, :, None]], 2)

        ends_BC = next_BCU[..., 0] == EOS
        at_limit_B = limits_B <= length
        penalty = length**config.length_penalty
        ended_BW = scores_BC.masked_fill(~(ends_BC | at_limit_B[:, None]), -torch.inf)[:, :width]
        best.offer(sentences_B, ended_BW / penalty, grown_BCTU)

        scores_BW, live_BW = scores_BC.masked_fill(ends_BC, -torch.inf).topk(ended_BW.shape[1])
        hopes_B = scores_BW[:, 0] / (length + grace) ** config.length_penalty
        goes_on_B = ~at_limit_B & (hopes_B > best.scores[sentences_B])
        kept = goes_on_B.nonzero()[:, 0]
        if len(kept) < batch:
            state.keep_sentences(kept)
        state.keep_hypotheses((rows_B1 * old_width + parents_BC.gather(1, live_BW))[kept].flatten())
        tokens_BWTU = grown_BCTU[kept[:, None], live_BW[kept]]
        sentences_B, limits_B, scores_BW = sentences_B[kept], limits_B[kept], scores_BW[kept]
    return best.tokens


class _Best:
    """The best finished hypothesis of each sentence so far."""

    def __init__(self, count: int, device: torch.device) -> None:
        self.scores = torch.full((count,), -torch.inf, device=device)
        self.tokens = [torch.empty(0)] * count

    def offer(self, sentences_B: Tensor, scores_BW: Tensor, tokens_BCTU: Tensor) -> None:
        scores_B, picks_B = scores_BW.max(1)
        for row in (scores_B > self.scores[sentences_B]).nonzero()[:, 0].tolist():
            sentence = int(sentences_B[row])
            self.scores[sentence] = scores_B[row]
            self.tokens[sentence] = tokens_BCTU[row, picks_B[row]].cpu().clone()
