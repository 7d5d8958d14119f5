"""The vocabularies of a language pair, and the folder that stores them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from model.vocabulary.subwords import SubwordVocabulary

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Vocabularies:
    """By language. Languages that share a vocabulary hold the same object."""

    subwords: dict[str, SubwordVocabulary]

    def __getitem__(self, language: str) -> SubwordVocabulary:
        return self.subwords[language]

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        files = {}
        for language, vocabulary in self.subwords.items():
            users = [name for name, other in self.subwords.items() if other is vocabulary]
            files[language] = f"{'+'.join(users)}.spm"
            vocabulary.save(folder / files[language])
        index = {"format_version": FORMAT_VERSION, "subwords": files}
        (folder / "index.json").write_text(json.dumps(index, indent=2) + "\n", encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> Self:
        index = json.loads((folder / "index.json").read_bytes())
        if index["format_version"] > FORMAT_VERSION:
            raise ValueError(f"{folder} has a newer vocabulary format; upgrade Semura to read it")
        files = index["subwords"]
        loaded = {name: SubwordVocabulary.load(folder / name) for name in set(files.values())}
        return cls({language: loaded[name] for language, name in files.items()})
