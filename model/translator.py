"""Translating real text with a model folder."""

import os
import threading
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from model.decoding.config import SearchConfig
from model.decoding.sentences import SentenceTranslator
from model.folder import Model
from model.morphology.interface import UNINFLECTED
from model.text.loops import without_loops
from model.text.protection import Protected
from model.text.segments import segments
from model.text.typography import typeset

# Small models start to drop clauses beyond this many tokens.
_LONGEST_SENTENCE = 80
_LINES_AT_ONCE = 1024


class Translator:
    """Translates in one direction. Threads may share one.

    >>> Translator("models/rw-en").translate("Abana basoma ibitabo.")
    """

    def __init__(self, folder: str | os.PathLike[str], search: SearchConfig | None = None) -> None:
        self._model = Model.load(Path(folder))
        self.source_language = self._model.config.source_language
        self.target_language = self._model.config.target_language
        self._sentences = SentenceTranslator(self._model, search or SearchConfig())
        self._lock = threading.Lock()

    def translate(self, text: str) -> str:
        """Line breaks, indents and list marks stay where they are."""
        return "\n".join(self.translate_lines(text.removeprefix("\ufeff").split("\n")))

    def translate_lines(self, lines: Iterable[str]) -> Iterator[str]:
        """One line out for each line in. Lines are taken a block at a time."""
        if isinstance(lines, str):
            raise TypeError("translate_lines takes a list of lines; give one text to translate")
        lines = iter(lines)
        while block := list(islice(lines, _LINES_AT_ONCE)):
            with self._lock:
                translations = self._translate_block(block)
            yield from translations

    def _translate_block(self, lines: list[str]) -> list[str]:
        cut = [list(segments(line, self._fits)) for line in lines]
        sentences = {
            text: protected
            for text in dict.fromkeys(
                text for line in cut for text, is_sentence in line if is_sentence
            )
            if (protected := Protected(text, self._is_name)).has_words
        }
        raw = self._sentences.translate([protected.text for protected in sentences.values()])
        done = {
            text: protected.restore(
                typeset(without_loops(found, protected.text), self.target_language)
            )
            for (text, protected), found in zip(sentences.items(), raw, strict=True)
        }
        return [
            "".join(done.get(text, text) if is_sentence else text for text, is_sentence in line)
            for line in cut
        ]

    def _fits(self, sentence: str) -> bool:
        if len(sentence) > 10 * _LONGEST_SENTENCE:
            return False
        return len(self._model.source.encode(" ".join(sentence.split()))) <= _LONGEST_SENTENCE

    def _is_name(self, word: str, opens_sentence: bool) -> bool:
        """A capitalised word that training did not teach, unless it is just a rare inflection."""
        vocabularies = self._model.vocabularies
        if word.lower() in vocabularies.familiar[self.source_language]:
            return False
        morphology = vocabularies.morphologies.get(self.source_language)
        return (
            not (opens_sentence and morphology) or morphology.analyze(word)[0].group == UNINFLECTED
        )
