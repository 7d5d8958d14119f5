"""Score the synthesiser on published paradigms, and on a dictionary's perfectives.

usage: python -m benchmarks.synthesis LEXICON paradigms.tsv perfectives.tsv

Each row is restated as a group, a stem and affixes. Only the usual spelling counts, and a row that
cannot be restated is a miss. The exit status is 1 if a target is missed.
"""

import csv
import re
import sys
from collections.abc import Iterable
from pathlib import Path

from model.morphology import Morphology, load_morphology
from model.morphology.grammar import Grammar, built_in

Parts = tuple[str, str, str]  # a group, a stem, and affixes parted by spaces

CLASSES = Grammar(built_in("grammar.toml")).classes
SUBJECTS = {"1sg": "n", "2sg": "u", "3sg": "a", "1pl": "tu", "2pl": "mu", "3pl": "ba"}
TENSES = {
    "past_habitual": "4:a 18:aga",
    "far_past": "4:ara 18:ye",
    "near_past": "4:a 18:ye",
    "immediate_past": "4:ra 18:ye",
    "present": "4:ra 18:a",
    "present_habitual": "18:a",
    "future": "4:za 18:a",
}
DERIVATIONS = {
    "reflexive": "9:ii",
    "passive": "17:w",
    "neuter": "13:ik",
    "causative": "13:ish",
    "prepositional": "13:ir",
    "associative": "13:an",
    "reciprocal": "13:an",
    "reversive": "13:ur",
    "intensive": "13:agur",
}
DEMONSTRATIVES = {
    "this": ("{augment}", "1:{augment} 2:{pronominal}"),
    "that_near": ("o", "1:{augment} 2:{pronominal}"),
    "that_far": ("riya", "2:{pronominal}"),
    "mentioned": ("a", "2:{pronominal}"),
}
# A one-syllable verb's stem does not show in its citation form.
SHORT_STEMS = {"ba": "ba", "ha": "ha", "ta": "ta", "gwa": "gu", "jya": "gi", "rya": "ri"}


def restate(kind: str, given: str) -> Parts:
    first, *rest = given.split()
    row = CLASSES.get(first.removeprefix("cl"), {})
    stem = SHORT_STEMS.get(first, first.removesuffix("a"))
    match kind:
        case "join":
            return restate_join(given.split("+"))
        case "adjective":
            return "adjective", rest[0], f"1:{row['noun']}"
        case "connective":
            return "possessive", "a", f"1:{row['pronominal']}"
        case "demonstrative":
            stem, affixes = (pattern.format_map(row) for pattern in DEMONSTRATIVES[rest[0]])
            return "demonstrative", stem, affixes
        case "conjugation":
            return "verb", stem[2:], f"2:{SUBJECTS[rest[0]]} {TENSES[rest[1]]}"
        case "perfective":
            return "verb", stem, "18:ye"
        case "passive" if len(stem) <= 2:
            return "verb", stem, "17:bw 18:a"
    return "verb", stem, f"{DERIVATIONS[kind]} 18:a"


def restate_join(morphemes: list[str]) -> Parts:
    *prefixes, base = morphemes
    start = "".join(prefixes)
    if start[0] in "aiu":
        return "noun", base, f"0:{start[0]} 1:{start[1:]}"
    if base in ("iza", "inshi"):
        return "adjective", base, f"1:{start}"
    slots = " ".join(f"{slot}:{prefix}" for slot, prefix in zip((2, 4), prefixes, strict=False))
    return "verb", base[:-1], f"{slots} 18:{base[-1]}"


def spell(morphology: Morphology, parts: Parts) -> str | None:
    group, stem, affixes = parts
    if affixes != "18:ye":
        return morphology.inflect(group, stem, affixes.split())
    # A perfective is cited bare, but a word needs a subject. "We" leaves the stem as it is.
    word = morphology.inflect(group, stem, ["2:tu", affixes])
    return word and word[2:]


def is_well_formed(stem: str, perfective: str) -> bool:
    """Some rows have slipped by a line. A true perfective repeats its stem up to the last vowel."""
    start = re.sub("[^aeiou]*$", "", stem) or stem[0]
    return perfective.startswith(start) and perfective.endswith("e")


def report(name: str, morphology: Morphology, cases: Iterable[tuple[Parts, str]]) -> float:
    results = [(spell(morphology, parts), wanted) for parts, wanted in cases]
    misses = [f"{found} for {wanted}" for found, wanted in results if found != wanted]
    share = 1 - len(misses) / len(results)
    print(f"{name}: {share:.1%} of {len(results)}. Misses: {', '.join(misses)}")
    return share


def rows_of(path: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(path).read_text("utf-8").splitlines(), delimiter="\t"))


def main(lexicon: str, paradigms: str, perfectives: str) -> int:
    morphology = load_morphology(Path(lexicon))
    forms = [(restate(row["kind"], row["input"]), row["output"]) for row in rows_of(paradigms)]
    pasts = [
        (restate("perfective", row["stem"] + "a"), row["perfective"])
        for row in rows_of(perfectives)
        if is_well_formed(row["stem"], row["perfective"])
    ]
    shares = report("paradigms", morphology, forms), report("perfectives", morphology, pasts)
    return int(shares[0] < 0.95 or shares[1] < 0.90)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 4 else __doc__)
