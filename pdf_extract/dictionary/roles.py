"""Learning which style holds glosses, and which language each style is in."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pdf_extract.dictionary.styled import Styled

# Labels repeat a few words over and over, and translations hardly repeat.
_MIN_VARIETY = 0.3
_SAMPLED_RUNS = 500


@dataclass(frozen=True)
class Roles:
    headword: str
    gloss: str
    languages: dict[str, str]  # rw or en, for each style of running text


def learn_roles(
    senses: Sequence[Styled], headword: str, target: str, identify: Callable[[str], str]
) -> Roles | None:
    """The glosses' style is the one in the `target` language that most often comes first."""
    runs = [sense.runs() for sense in senses]
    texts = defaultdict(list)
    for style, text in (run for sense in runs for run in sense):
        if style != headword and sum(map(str.isalpha, text)) > 1:
            texts[style].append(text.strip(" .:;"))
    languages = {}
    for style, all_texts in texts.items():
        sample = all_texts[:: len(all_texts) // _SAMPLED_RUNS + 1]
        if len(set(sample)) > max(_MIN_VARIETY * len(sample), 1):
            # Word lists of Kinyarwanda can pass for Swahili, and those of English for French.
            languages[style] = "en" if identify(" ".join(sample)) in ("en", "fr") else "rw"
    firsts = Counter(
        next((style for style, _ in sense if languages.get(style) == target), "") for sense in runs
    )
    gloss, count = next((item for item in firsts.most_common() if item[0]), ("", 0))
    # With the direction reversed, only the examples would be in the target language.
    entries = sum(sense[0][0] == headword for sense in runs if sense)
    return Roles(headword, gloss, languages) if count > entries / 2 else None
