"""All that a translation model knows of a language's morphology."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from model.morphology.inventory import Inventory

UNINFLECTED = "uninflected"
# The tags of uninflected tokens that no lexicon lists.
NAME, DIGITS, PUNCTUATION, UNKNOWN = OPEN_TAGS = "name", "digits", "punctuation", "unknown"


class Token(NamedTuple):
    """One word or mark. The fields after `surface` are enough to write it again."""

    surface: str
    group: str
    stem: str  # of a name, number, mark or unknown word: its text
    affixes: tuple[str, ...] = ()  # each is "slot:morpheme", in slot order
    tag: str = UNKNOWN
    case: str = "plain"  # or "title" or "upper"
    space: str = " "  # what follows the token
    apostrophe: str = ""  # the mark that stands for an elided last vowel
    variant: int = 0  # which spelling, where there are several; 0 is the usual one


class Morphology(Protocol):
    @property
    def inventory(self) -> "Inventory":
        """The numbered stems, affixes, tags and affix sets, and how they go together."""

    def analyze(self, line: str) -> list[Token]:
        """The likeliest reading of each word of any line."""

    def synthesize(self, tokens: Iterable[Token]) -> str:
        """The inverse of `analyze`. Raises ValueError for a token whose parts do not combine."""

    def inflect(self, group: str, stem: str, affixes: Iterable[str]) -> str | None:
        """The usual spelling of a word, or None. The affixes may come in any order."""

    def elides(self, token: Token, following: str) -> bool:
        """Whether the word usually gives up its last letter to an apostrophe before this text."""

    def save(self, folder: Path) -> None:
        """Write a folder that `load_morphology` reads."""
