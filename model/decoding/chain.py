"""Next-word candidates from chained heads: the best stems, then the best affix sets of each.

A score is the word's log-probability, so nothing needs a vote, a cut-off or corpus statistics.
"""

import torch
from torch import Tensor

from model.decoding.config import SearchConfig
from model.decoding.inflection import BARRED, Candidates, Inflector
from model.network.cross_entropy import Bonus
from model.network.word_heads import PredictingWordEmbedding
from model.vocabulary.specials import PAD
from model.vocabulary.words import MOST_AFFIXES


def propose_by_chain(
    heads: PredictingWordEmbedding,
    inflector: Inflector,
    config: SearchConfig,
    states_ND: Tensor,
    count: int,
    bonus: Bonus | None = None,
) -> tuple[Tensor, Tensor]:
    groups, states_N1D = inflector.groups, states_ND[:, None]
    stem_scores_NV = heads.stem_scores(states_ND, bonus).masked_fill_(
        groups.stems == BARRED, -torch.inf
    )
    scores_NM, stems_NM = stem_scores_NV.topk(min(config.top_units, len(groups.stems)))
    set_scores_NMV = _within(
        heads.set_scores(states_N1D, stems_NM), groups.affix_sets, groups.stems[stems_NM]
    )
    pairs = set_scores_NMV.add_(scores_NM[:, :, None]).flatten(1)
    scores_NC, picks_NC = pairs.topk(min(count, pairs.shape[1]))
    stems_NC = stems_NM.gather(1, picks_NC // len(groups.affix_sets))
    sets_NC, groups_NC = picks_NC % len(groups.affix_sets), groups.stems[stems_NC]

    tag_scores_NCV = _within(
        heads.tag_scores(states_N1D, stems_NC, sets_NC), groups.tags, groups_NC
    )
    gains_NC, tags_NC = tag_scores_NCV.max(2)
    logits_NCV = _within(
        heads.affix_logits(states_N1D, stems_NC, sets_NC), groups.affixes, groups_NC
    )
    logits, affixes = logits_NCV.topk(MOST_AFFIXES)
    affixes.masked_fill_(logits.sigmoid() < config.least_affix_probability, PAD)
    candidates = Candidates(scores_NC + gains_NC, stems_NC, tags_NC, sets_NC, affixes)
    return inflector.complete(candidates, stem_scores_NV)


def _within(scores_NCV: Tensor, groups_V: Tensor, groups_NC: Tensor) -> Tensor:
    return scores_NCV.masked_fill_(groups_V != groups_NC[:, :, None], -torch.inf)
