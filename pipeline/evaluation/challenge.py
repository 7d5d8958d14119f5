"""Count how often each model finds a right translation likelier than all of its contrasts."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, nll_loss

from model.folder import Model
from model.network.embeddings import SubwordEmbedding
from model.network.heads import Output
from model.network.losses import Bonus
from model.vocabulary.shards import padded
from model.vocabulary.specials import AFFIX_SET, AFFIXES, PAD, STEM, TAG
from pipeline.evaluation.challenge_set import PHENOMENA, challenges
from pipeline.storage.files import write_json
from pipeline.storage.tables import DIRECTIONS
from pipeline.training.params import TRAINED

_PAIRS_AT_ONCE = 64


def main() -> None:
    report = {each: accuracy(Model.load(TRAINED / each)) for each in DIRECTIONS}
    write_json(Path("reports/challenge.json"), report)


def accuracy(model: Model) -> dict[str, float | None]:
    """Return per cent right, by phenomenon and in all. None where the target does not mark it."""
    source, target = model.config.source_language, model.config.target_language
    cases = [each for each in challenges() if each.wrong(target)]
    pairs = [
        (each.right[source], text)
        for each in cases
        for text in (each.right[target], *each.wrong(target))
    ]
    loss = dict(zip(pairs, _losses_in_either_case(model, pairs), strict=True))
    verdicts: dict[str, list[bool]] = {name: [] for name in PHENOMENA}
    for each in cases:
        given = each.right[source]
        best_wrong = min(loss[given, text] for text in each.wrong(target))
        verdicts[each.phenomenon].append(loss[given, each.right[target]] < best_wrong)
    verdicts["all"] = [verdict for each in verdicts.values() for verdict in each]
    return {
        name: round(100 * sum(each) / len(each), 1) if each else None
        for name, each in verdicts.items()
    }


def _losses_in_either_case(model: Model, pairs: Sequence[tuple[str, str]]) -> list[float]:
    """Into English, the network may open with a small letter, which the translator capitalises."""
    found = losses(model, pairs)
    if model.config.target_language != "en":
        return found
    small = losses(model, [(source, text[0].lower() + text[1:]) for source, text in pairs])
    return [-float(np.logaddexp(-one, -other)) for one, other in zip(found, small, strict=True)]


@torch.inference_mode()
def losses(model: Model, pairs: Sequence[tuple[str, str]]) -> list[float]:
    """Return the training loss of each source and target, without smoothing, in nats."""
    network, found = model.network.eval(), []
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        batch = pairs[start : start + _PAIRS_AT_ONCE]
        source_BSU = torch.from_numpy(padded([model.encode_source(text) for text, _ in batch]))
        target_BTU = torch.from_numpy(padded([model.target.encode(text) for _, text in batch]))
        states_BTD, bonus = network.decode(target_BTU[:, :-1], network.encode(source_BSU))
        next_BTU = target_BTU[:, 1:]
        real_BT = next_BTU[..., STEM] != PAD
        losses_N = _token_losses(
            network.target_embedding,
            states_BTD[real_BT],
            next_BTU[real_BT],
            bonus and Bonus(bonus.ids[real_BT], bonus.values[real_BT]),
        )
        found += torch.zeros(real_BT.shape).masked_scatter_(real_BT, losses_N).sum(1).tolist()
    return found


def _token_losses(
    heads: Output, states_ND: Tensor, tokens_NU: Tensor, bonus: Bonus | None
) -> Tensor:
    def surprise(scores_NV: Tensor, unit: int) -> Tensor:
        return nll_loss(scores_NV, tokens_NU[:, unit], reduction="none")

    if isinstance(heads, SubwordEmbedding):
        return surprise(heads.log_probabilities(states_ND, bonus), STEM)
    stems_N, sets_N = tokens_NU[:, STEM], tokens_NU[:, AFFIX_SET]
    set_states_NW = heads.set_states(states_ND, stems_N)
    logits_NV = heads.affix_logits(states_ND, stems_N, sets_N, set_states=set_states_NW)
    present_NV = torch.zeros_like(logits_NV).scatter_(1, tokens_NU[:, AFFIXES:], 1)
    present_NV[:, PAD] = 0
    return (
        surprise(heads.stem_scores(states_ND, bonus), STEM)
        + surprise(heads.set_scores(set_states_NW), AFFIX_SET)
        + surprise(heads.tag_scores(states_ND, stems_N, sets_N), TAG)
        + binary_cross_entropy_with_logits(logits_NV, present_NV, reduction="none").sum(1)
    )
