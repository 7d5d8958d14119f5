from copy import copy
from dataclasses import replace

import pytest

from model.decoding.decoder import Decoder
from model.inference.english_words import EnglishWords
from model.translator import Translator
from tests.model import bilingual


def test_words_of_the_dictionary_and_of_training_are_known_but_not_their_parts():
    model = bilingual.untrained("rw-en", glossary=True)
    model = replace(model, vocabularies=copy(model.vocabularies))
    model.vocabularies.familiar = {"en": frozenset({"umuganda"})}
    words = EnglishWords(model)
    assert all(word in words for word in ("spoonfuls", "umuganda", "kigali"))
    assert not any(word in words for word in ("teac", "spoonfulls", "kigal"))


@pytest.mark.parametrize(("direction", "is_checked"), [("rw-en", True), ("en-rw", False)])
def test_only_a_search_into_english_checks_its_words(models, monkeypatch, direction, is_checked):
    searched, beams = [], Decoder.beams

    def watched(decoder, sources):
        searched.extend(found := beams(decoder, sources))
        return found

    monkeypatch.setattr(Decoder, "beams", watched)
    Translator(models / direction).translate(bilingual.NEW_PAIRS[0][direction[:2]])
    assert {isinstance(beam.known_words, EnglishWords) for beam in searched} == {is_checked}
