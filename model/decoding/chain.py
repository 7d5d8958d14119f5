"""Next-word candidates from chained heads: the best stems, then the best affix sets of each.

A score is the word's log-probability, so nothing needs a vote, a cut-off or corpus statistics.
"""

import torch
from torch import Tensor
from torch.nn.functional import embedding

from model.decoding.config import SearchConfig
from model.decoding.inflection import Candidates, Inflector
from model.decoding.top import top
from model.network.cross_entropy import Bonus
from model.network.word_heads import PredictingWordEmbedding
from model.vocabulary.specials import NEVER_WRITTEN, PAD
from model.vocabulary.words import MOST_AFFIXES


def propose_by_chain(
    heads: PredictingWordEmbedding,
    inflector: Inflector,
    config: SearchConfig,
    states_ND: Tensor,
    count: int,
    bonus: Bonus | None = None,
) -> tuple[Tensor, Tensor]:
    groups, bars, states_N1D = inflector.groups, inflector.bars, states_ND[:, None]
    stem_scores_NV = heads.stem_scores(states_ND, bonus)
    stem_scores_NV[:, NEVER_WRITTEN] = -torch.inf
    scores_NM, stems_NM = top(stem_scores_NV, min(config.top_units, count))
    set_scores_NMV = heads.set_scores(states_N1D, stems_NM)
    set_scores_NMV += embedding(groups.stems[stems_NM], bars.affix_sets)
    scores_NC, picks_NC = top(set_scores_NMV.add_(scores_NM[:, :, None]).flatten(1), count)
    stems_NC = stems_NM.gather(1, picks_NC // len(groups.affix_sets))
    sets_NC, groups_NC = picks_NC % len(groups.affix_sets), groups.stems[stems_NC]

    tag_scores_NCV = heads.tag_scores(states_N1D, stems_NC, sets_NC)
    gains_NC, tags_NC = (tag_scores_NCV + embedding(groups_NC, bars.tags)).max(2)
    logits_NCV = heads.affix_logits(states_N1D, stems_NC, sets_NC)
    logits, affixes = (logits_NCV + embedding(groups_NC, bars.affixes)).topk(MOST_AFFIXES)
    affixes.masked_fill_(logits.sigmoid() < config.least_affix_probability, PAD)
    candidates = Candidates(scores_NC + gains_NC, stems_NC, tags_NC, sets_NC, affixes)
    return inflector.complete(candidates, stem_scores_NV)
