"""Ordered spelling rules, in the notation that `data/grammar.toml` explains."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_RULE = re.compile(
    r"(?P<old>\S+) -> (?P<new>[^/@]+?)"
    r"(?: / (?P<before>\S*) ?_ ?(?P<after>[^\s@]*))?(?: @ (?P<where>.+))?"
)


def letter_pattern(notation: str) -> str:
    return notation.replace("V", "[aeiouI]").replace("C", "[b-df-hj-np-tv-z]")


@dataclass(frozen=True)
class Rule:
    pattern: re.Pattern[str]
    outcomes: tuple[str, ...]  # none when the morphemes do not combine
    where: tuple[frozenset[str], ...]  # a join needs one label out of each set

    @classmethod
    def parse(cls, text: str) -> "Rule":
        parts = _RULE.fullmatch(text)
        if not parts:
            raise ValueError(f"cannot read the rule {text!r}; write 'old -> new / before _ after'")
        old, before, after = (
            letter_pattern(parts[name] or "").replace("+", r"\+")
            for name in ("old", "before", "after")
        )
        try:
            pattern = re.compile(f"({before.replace('#', '^')}){old}(?={after.replace('#', '$')})")
        except re.error as error:
            raise ValueError(f"the rule {text!r} has a faulty context: {error}") from None
        outcomes = [] if parts["new"] == "*" else parts["new"].split(" | ")
        return cls(
            pattern,
            tuple(r"\g<1>" + new.replace("0", "") for new in outcomes),
            tuple(frozenset(labels.split("|")) for labels in (parts["where"] or "").split()),
        )

    def holds_at(self, labels: Iterable[str]) -> bool:
        return not any(wanted.isdisjoint(labels) for wanted in self.where)


def rewrite(rules: Iterable[Rule], text: str) -> tuple[str, ...]:
    """Every spelling that the rules allow, the default first."""
    forms = [text]
    for rule in rules:
        if any(map(rule.pattern.search, forms)):
            forms = [rule.pattern.sub(new, form) for form in forms for new in rule.outcomes]
    return tuple(dict.fromkeys(forms))
