import pytest
import torch

from model.glossary.suggestions import AnnotatedShard
from model.network.transformer import Joint
from model.vocabulary.shards import States, padded
from model.vocabulary.subwords import SubwordVocabulary
from model.vocabulary.truecasing import Truecaser
from model.vocabulary.vocabularies import Vocabularies
from tests.model import bilingual

TEXT = ["we sweep in Germany, as we don't rest", "Sa Da Za ntukubure"] * 20


@pytest.mark.parametrize(
    ("english", "kinyarwanda", "expected"),
    [
        ("Sweep and rest.", "Kubura.", "sweep and rest."),
        ("Don't sweep.", "Ntukubure.", "don't sweep."),
        ("Sweep", "Kubura", "sweep"),
        ("Germany rests.", "Ubudage buraruhuka.", "Germany rests."),
        ("Sweep rests.", "Sweep araruhuka.", "Sweep rests."),
        ("Zyxwv rests.", "Araruhuka.", "Zyxwv rests."),
        ("SWEEP", "KUBURA", "SWEEP"),
        ("5 Sweep", "5", "5 Sweep"),
        ("", "", ""),
    ],
)
def test_only_a_common_first_word_that_is_no_copied_name_loses_its_capital(
    english, kinyarwanda, expected
):
    pieces = SubwordVocabulary.learn(TEXT, 400)
    familiar = {"en": frozenset({"sweep", "don", "germany"})}
    truecaser = Truecaser(Vocabularies({"rw": pieces, "en": pieces}, {}, {}, familiar))
    assert pieces.decode(truecaser(pieces.encode(english), pieces.encode(kinyarwanda))) == expected


def test_a_joint_network_reads_the_capital_but_learns_to_write_none(tmp_path):
    models = [bilingual.untrained(each, glossary=True) for each in ("rw-en", "en-rw")]
    pair = {"rw": "Abarimu barasoma.", "en": "Teachers read."}
    bilingual.shard(tmp_path / "pairs", ["rw", "en"], [pair])
    glossaries, truecaser = [each.glossary for each in models], Truecaser(models[0].vocabularies)
    states = [States(None, 0)] * 2
    shard = AnnotatedShard(tmp_path / "pairs", ["rw", "en"], glossaries, False, states, truecaser)

    def batches(*sentences):
        return [torch.from_numpy(padded([each])) for each in sentences]

    joint = Joint(*(each.network for each in models))
    sides = [("Abarimu barasoma.", "teachers read."), ("Teachers read.", "Abarimu barasoma.")]
    alone = [
        model.network(*batches(model.encode_source(source), model.target.encode(target)))
        for model, (source, target) in zip(models, sides, strict=True)
    ]
    torch.testing.assert_close(joint(*batches(*shard[0])), torch.cat(alone) / 2)
