"""One sentence's hypotheses: which go on, which have finished, and when to stop."""

import math
import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter

import numpy as np

from model.decoding.config import SearchConfig
from model.vocabulary.specials import EOS, STEM
from model.vocabulary.surfaces import Surfaces

Token = Sequence[int]
# A hypothesis's score with one more token, its number, that token, and the log-probability of it.
Candidate = tuple[float, int, Token, float]
# What a hypothesis earns by ending in each n-gram of tokens' texts. Their prefixes are there too.
Rewards = Mapping[tuple[str, ...], float]

# With a coverage penalty, a live hypothesis is judged as if it were this much longer, since it
# may yet cover more of the source.
_GRACE = 8
# Source words that an affix translates are never covered, and a short sentence would add a word to
# dilute that penalty. So lengths count from this, as in Wu et al. (2016).
_LENGTH_OFFSET = 5
_EMPTY_PENALTY, _UNFINISHED_PENALTY, _REPEAT_PENALTY = 1e4, 6.0, 10.0
_MISSPELLING_PENALTY = 6.0
_SURE = math.log(0.9)  # a word that the model is so sure of may be said twice: cyane cyane
_LONGEST_LOOP = 6  # in words
_FULL_STOP = re.compile(r"[.!?][\"')\]\s]*$")
_REPEAT = re.compile(r"\b(\w+(?:\W+\w+){0,5})\W+\1\b", re.IGNORECASE)


def length_limit(source_length: int) -> int:
    """Return the most tokens that a translation may have."""
    return 2 * source_length + 10


@dataclass(slots=True, eq=False)
class Hypothesis:
    """A partial translation: its last token, and the hypothesis that it extends."""

    score: float
    token: Token
    parent: "Hypothesis | None" = None
    parent_number: int = 0
    words: tuple[str, ...] = ()  # the last few words and marks, in lower case
    is_open: bool = False  # whether a piece could continue the last of them
    certainty: float = 0.0  # the log-probability of that word
    penalty: float = 0.0  # for repeating that word; taken back if it becomes another word
    gain: float = 0.0  # the log-probability of its last token, or of that token's stem
    reward: float = 0.0  # what its last token earned
    rewarded: tuple[str, ...] = ()  # the longest n-gram with a reward that it ends in

    def path(self) -> list["Hypothesis"]:
        """Return the hypotheses from the start to this one."""
        found = [self]
        while parent := found[-1].parent:
            found.append(parent)
        return found[::-1]

    def tokens(self) -> list[Token]:
        return [each.token for each in self.path()]


class Beam:
    """The search of one sentence. It ranks finished hypotheses by score / length ** penalty."""

    def __init__(
        self,
        text: str,
        source: np.ndarray,
        surfaces: Surfaces,
        config: SearchConfig,
        alternatives: int = 0,
    ) -> None:
        """`text` is the source's, and `surfaces` are the target language's."""
        self.source, self.width, self.limit = source, config.beam, length_limit(len(source))
        self._surfaces, self._config, self._wanted = surfaces, config, 1 + alternatives
        self._needs_full_stop = bool(_FULL_STOP.search(text))
        self._may_repeat = bool(_REPEAT.search(text))
        self._text = text.lower()
        self.rewards: Rewards | None = None
        self.known_words: Container[str] | None = None  # the target language's, in lower case
        self._length = 0
        # A hypothesis starts with the penalty for the whole source, and regains what it covers.
        self.live = [Hypothesis(-config.coverage_penalty * len(source), surfaces.start)]
        self._finished: list[tuple[float, Hypothesis]] = []
        self._winner: Hypothesis | None = None

    def translations(self) -> list[list[Token]]:
        """Return the finished translations, the best first, whatever the number asked for."""
        assert self._winner
        others = (each for _, each in self._finished if each is not self._winner)
        # Some differ only in their tokens, or in what is mended later, so spares come too.
        return [each.tokens() for each in (self._winner, *others)[: 2 * self._wanted - 1]]

    def best_path(self) -> list[Hypothesis]:
        """Return a hypothesis for each token of the best translation."""
        assert self._winner
        return self._winner.path()

    def advance(self, candidates: Iterable[Candidate]) -> None:
        """Take one step with these candidates. The search is over once none is `live`."""
        self._length += 1
        ranked = sorted(
            (each for each in candidates if each[0] > -math.inf), key=itemgetter(0), reverse=True
        )
        extended = [self._extended(*each) for each in ranked[: self.width]]
        if (rest := ranked[self.width :]) and not self._are_unbeatable(extended, rest[0][0]):
            extended += [self._extended(*each) for each in rest]
        if self.rewards:
            for each in extended:
                self._reward(each, self.rewards)
        extended.sort(key=attrgetter("score"), reverse=True)
        self.live = self._survivors([each for each in extended if each.token[STEM] != EOS])
        is_last = self._length >= self.limit or not self.live
        for each in self._endings(extended, is_last):
            self._finished.append((self._normalized(each.score, self._length), each))
            self._finished.sort(key=lambda ending: -ending[0])
        grace = _GRACE if self._config.coverage_penalty else 0
        best_possible = (
            -math.inf if is_last else self._normalized(self.live[0].score, self._length + grace)
        )
        unbeatable = sum(score >= best_possible for score, _ in self._finished)
        if unbeatable and not self._winner:
            self._winner = self._finished[0][1]
        if is_last or unbeatable >= self._wanted:
            self.live = []

    def _are_unbeatable(self, extended: list[Hypothesis], rival: float) -> bool:
        """Whether these fill the beam, whatever becomes of candidates that score up to `rival`."""
        may_rise = self.rewards or any(each.penalty for each in self.live)
        return not may_rise and all(e.score >= rival and e.token[STEM] != EOS for e in extended)

    def _survivors(self, extended: list[Hypothesis]) -> list[Hypothesis]:
        return extended[: self.width]

    def _endings(self, extended: list[Hypothesis], is_last: bool) -> list[Hypothesis]:
        return [each for each in extended[: self.width] if is_last or each.token[STEM] == EOS]

    def _normalized(self, score: float, length: int) -> float:
        offset = _LENGTH_OFFSET if self._config.coverage_penalty else 0
        return float(score / (length + offset) ** self._config.length_penalty)

    def _extended(self, score: float, number: int, token: Token, certainty: float) -> Hypothesis:
        parent, gain = self.live[number], certainty
        words = parent.words
        if token[STEM] == EOS:
            score -= self._ending_penalty(words) + self._misspelling_penalty(parent)
            return Hypothesis(score, token, parent, number, words, gain=gain)
        text, continues, is_open = self._surfaces.part(token)
        if continues and parent.is_open:
            words = (*words[:-1], words[-1] + text)
            score, certainty = score + parent.penalty, certainty + parent.certainty
        else:
            score -= self._misspelling_penalty(parent)
            words = (*words[-2 * _LONGEST_LOOP :], text) if text else words
        penalty = 0.0
        if text and words[-1] in words[:-1] and not self._may_repeat:
            penalty = _repeat_penalty(words, certainty)
        return Hypothesis(
            score - penalty, token, parent, number, words, is_open, certainty, penalty, gain
        )

    def _reward(self, hypothesis: Hypothesis, rewards: Rewards) -> None:
        assert hypothesis.parent
        texts = (*hypothesis.parent.rewarded, self._surfaces.part(hypothesis.token).text)
        ngrams = [texts[start:] for start in range(len(texts)) if texts[start:] in rewards]
        if ngrams:
            hypothesis.rewarded = ngrams[0]
            hypothesis.reward = sum(rewards[each] for each in ngrams)
            hypothesis.score += hypothesis.reward

    def _misspelling_penalty(self, hypothesis: Hypothesis) -> float:
        """Return the penalty for closing its last word: "teac" is no word, nor a copy of one."""
        if self.known_words is None or not hypothesis.is_open:
            return 0.0
        word = hypothesis.words[-1]
        is_right = word in self.known_words or word in self._text
        return 0.0 if is_right or not (word.isascii() and word.isalpha()) else _MISSPELLING_PENALTY

    def _ending_penalty(self, words: tuple[str, ...]) -> float:
        if not words:
            return _EMPTY_PENALTY
        is_unfinished = self._needs_full_stop and not _FULL_STOP.search("".join(words[-3:]))
        return _UNFINISHED_PENALTY * is_unfinished


def _repeat_penalty(words: tuple[str, ...], certainty: float) -> float:
    """Return the penalty if the last words repeat those just before them."""
    for count in range(1 + (certainty > _SURE), _LONGEST_LOOP + 1):
        turn = words[-count:]
        if turn == words[-2 * count : -count] and any(map(str.isalpha, turn)):
            return _REPEAT_PENALTY
    return 0.0
