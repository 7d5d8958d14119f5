from copy import copy
from dataclasses import replace

from model.inference.english_words import EnglishWords
from tests.model import bilingual


def test_words_of_the_dictionary_and_of_training_are_known_but_not_their_parts():
    model = bilingual.untrained("rw-en", glossary=True)
    model = replace(model, vocabularies=copy(model.vocabularies))
    model.vocabularies.familiar = {"en": frozenset({"umuganda"})}
    words = EnglishWords(model)
    assert all(word in words for word in ("spoonfuls", "umuganda", "kigali"))
    assert not any(word in words for word in ("teac", "spoonfulls", "kigal"))
