"""`semura adapt`, with a small model and memories in which words have new meanings."""

import re
import shutil
from pathlib import Path

import pytest
from huggingface_hub import ModelCard

from model.folder import Model
from model.translator import Translator
from pipeline.adaptation.pairs import held_out_split
from pipeline.commands.adapt import adapt
from pipeline.storage.files import folder_digest, write_lines
from tests.model import bilingual

NEW_WORDS = {"farmer": "grower", "teacher": "tutor", "doctor": "medic", "book": "volume"}
NOUNS = re.compile(rf"\b({'|'.join(NEW_WORDS)})(?=s?\b)")
PAIRS = [pair for pair in bilingual.PAIRS if NOUNS.search(pair["en"])][:200]
OLD, NEW = Path("old"), Path("new")


@pytest.fixture(autouse=True)
def _beside_a_model(tmp_path, monkeypatch, glossary_model):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(glossary_model, OLD)


def reworded(pairs, words):
    return [pair | {"en": NOUNS.sub(lambda noun: words[noun[0]], pair["en"])} for pair in pairs]


def memory(pairs):
    write_lines(Path("secret.tsv"), ["rw\ten", *(f"{p['rw']}\t{p['en']}" for p in pairs)])
    return [Path("secret.tsv")]


def test_a_model_learns_new_words_keeps_the_old_ones_and_says_that_it_was_adapted(capsys):
    (OLD / "README.md").write_text("---\nlicense: mit\n---\n# The old card\n")
    before, pairs = folder_digest(OLD), reworded(PAIRS, NEW_WORDS)
    named = [
        {"rw": f"Zibukira {rw}.", "en": f"Zibukira {en}."}
        for rw, en in [("arasoma", "reads"), ("arandika", "writes")]
    ]
    adapt(memory([*pairs, *named, {"rw": "Copied text.", "en": "Copied text."}]), OLD, NEW)
    said = capsys.readouterr().out
    assert "1 untranslated" in said
    assert folder_digest(OLD) == before

    old, new = Translator(OLD), Translator(NEW)
    unseen = [pair for pair in bilingual.NEW_PAIRS if NOUNS.search(pair["en"])]

    def right(translator, pairs):
        found = translator.translate_lines([pair["en"] for pair in pairs])
        return sum(
            len({*text.split()} & {*pair["rw"].split()})
            for text, pair in zip(found, pairs, strict=True)
        )

    assert right(new, reworded(unseen, NEW_WORDS)) > right(old, reworded(unseen, NEW_WORDS))
    assert right(new, bilingual.NEW_PAIRS) >= 0.97 * right(old, bilingual.NEW_PAIRS)

    model, card = Model.load(NEW), ModelCard.load(NEW / "README.md")
    [record] = model.provenance.adaptations
    assert f"{record.chrf2_before} before, {record.chrf2_after} after" in said
    assert f"| Before | {record.chrf2_before} |" in card.text
    assert (card.data.language, card.data.license) == (["en", "rw"], "other")
    assert "> # The old card" in card.text
    assert "tutor" in model.domain.keys
    assert "zibukira" not in model.domain.keys
    assert not any(b"secret" in file.read_bytes() for file in NEW.glob("*.*"))


def test_a_model_that_gets_worse_is_not_written(monkeypatch):
    swapped = dict(zip(NEW_WORDS, ["teacher", "doctor", "book", "farmer"], strict=True))
    misleading = reworded(PAIRS[50:], swapped), PAIRS[:50]
    monkeypatch.setattr("pipeline.adaptation.adapt.held_out_split", lambda *_: misleading)
    with pytest.raises(ValueError, match="did not help"):
        adapt(memory(PAIRS), OLD, NEW)
    assert {path.name for path in Path().iterdir()} == {"old", "secret.tsv"}


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ("old", "would change"),
        ("old/new", "would change"),
        (".", "exists"),
        ("new", "takes 100"),
    ],
)
def test_a_folder_in_use_and_too_few_pairs_are_refused(out, message):
    with pytest.raises(ValueError, match=message):
        adapt(memory(PAIRS[:20]), OLD, Path(out))


def test_no_held_out_sentence_is_learnt_from_under_another_translation():
    again = [{"rw": "Yego.", "en": pair["en"].upper()} for pair in PAIRS]
    learnt, held_out = held_out_split([*PAIRS, *again], "en")
    assert len(held_out) == 50
    assert not {p["en"].lower() for p in learnt} & {p["en"].lower() for p in held_out}
