import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from torch.testing import assert_close

from model.folder import Model, ModelConfig
from model.vocabulary.folder import Vocabularies
from model.vocabulary.subwords import SubwordVocabulary
from tests.model import tiny

RW = SubwordVocabulary.learn(["Abana basoma ibitabo."], 400)
EN = SubwordVocabulary.learn(["The children read the books."], 400)


def vocabularies(english):
    return Vocabularies({"rw": RW, "en": english}, {}, {}, {})


CONFIG = ModelConfig(source_language="rw", target_language="en", network=tiny.NETWORK)


@given(st.text() | st.text("▁ a<s>"))
def test_any_text_survives_the_vocabulary(text):
    text = " ".join(text.replace("▁", " ").split())  # SentencePiece's own mark for a space
    assert RW.decode(RW.encode(text)) == text


@pytest.mark.parametrize("english", [RW, EN], ids=["shared", "separate"])
def test_a_saved_model_comes_back_whole(tmp_path, english):
    model = Model.untrained(CONFIG, vocabularies(english))
    model.save(tmp_path / "model")
    loaded = Model.load(tmp_path / "model")
    assert loaded.config == CONFIG
    assert_close(loaded.network.state_dict(), model.network.state_dict(), rtol=0, atol=0)
    network = loaded.network
    assert (network.source_embedding.pieces is network.target_embedding.pieces) == (english is RW)
    assert loaded.target.encode("The books").tolist() == english.encode("The books").tolist()


def test_an_unusable_folder_is_refused_with_its_cause(tmp_path):
    folder = tmp_path / "model"
    with pytest.raises(ValueError, match="not a model folder"):
        Model.load(folder)
    Model.untrained(CONFIG, vocabularies(EN)).save(folder)
    (folder / "weights.safetensors").write_bytes(b"cut short")
    with pytest.raises(ValueError, match="damaged"):
        Model.load(folder)
    (folder / "config.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(ValueError, match="upgrade Semura"):
        Model.load(folder)


def test_a_folder_of_version_1_opens_as_one_without_a_glossary(tmp_path):
    model = Model.untrained(CONFIG, vocabularies(RW))
    model.save(tmp_path / "model")
    languages = {"source_language": "rw", "target_language": "en"}
    old = {
        "format_version": 1,
        **languages,
        "network": tiny.NETWORK,
        "masked": None,
        "causal": None,
    }
    (tmp_path / "model/config.json").write_text(json.dumps(old))
    loaded = Model.load(tmp_path / "model")
    assert loaded.glossary is None
    assert_close(loaded.network.state_dict(), model.network.state_dict(), rtol=0, atol=0)


def test_the_weights_are_as_readable_as_the_other_files(tmp_path):
    Model.untrained(CONFIG, vocabularies(RW)).save(tmp_path / "model")
    assert len({path.stat().st_mode for path in (tmp_path / "model").glob("*.*")}) == 1
