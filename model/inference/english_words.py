"""Telling English words from the runs of pieces that only look like one: "teac", "jumers"."""

from lemminflect import getAllLemmas

from model.folder import Model
from model.vocabulary.surfaces import Surfaces


class EnglishWords:
    """The words, in lower case, of a dictionary and of what a model into English has met."""

    def __init__(self, model: Model) -> None:
        pieces = Surfaces(model.target).pieces
        counted = filter(None, [model.glossary.counts if model.glossary else None, model.domain])
        rows = {bytes(ids): ids for counts in counted for ids in counts.translations.spellings}
        spelt = ("".join(pieces[each] for each in ids) for ids in rows.values())
        self._met = model.vocabularies.familiar["en"].union(word.strip().lower() for word in spelt)

    def __contains__(self, word: object) -> bool:
        return word in self._met or bool(getAllLemmas(word))
