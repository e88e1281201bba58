"""What a recogniser saw in a cell, kept so that any other number can be scored against it later."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

SYMBOLS = "_0123456789.-"
"""The columns of the evidence; the first is CTC's blank."""

NO_CHANCE = 1e-12
"""Stands for zero in a logarithm or a divisor."""

_PREFIX = re.compile(r"-?(?:0|[1-9][0-9]*)?(?:\.[0-9]*)?")
_BEAM = 6
_UNLIKELY = 1e-3  # Of a slice's likeliest symbol. The search passes over any below this.
_UNRIVALLED = 0.9  # A number with such a chance needs no search for others.

_Frames = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Evidence:
    looks: tuple[bytes, ...]
    """For each look at the cell: slice by slice from the left, each symbol's log-probability, as float16."""

    @classmethod
    def of(cls, *looks: NDArray[np.float32]) -> "Evidence":
        return cls(tuple(np.log(np.maximum(look, NO_CHANCE)).astype("<f2").tobytes() for look in looks))

    def log_likelihood(self, text: str) -> float:
        return self.log_likelihoods([text])[0]

    def log_likelihoods(self, texts: Sequence[str]) -> list[float]:
        """Any one look may be the right one, so a text that one of them saw is never unlikely."""
        return [math.log(mean) if mean > 0 else -math.inf for mean in self.chances(texts).mean(axis=0)]

    def chances(self, texts: Sequence[str]) -> _Frames:
        """Of each text, in each look."""
        return _chances(texts, [_frames_of(look) for look in self.looks])

    def likely_numbers(self) -> list[str]:
        """The well-formed numbers that any look favours."""
        return list(dict.fromkeys(text for look in self.looks for text in _likeliest(look)))

    def best_number(self) -> tuple[str, float]:
        """The likeliest well-formed number, and its log-likelihood."""
        texts = self.likely_numbers() or [""]
        likelihood, text = max(zip(self.log_likelihoods(texts), texts, strict=True))
        return text, likelihood


def _frames_of(look: bytes) -> _Frames:
    return np.exp(np.frombuffer(look, "<f2").astype(np.float64)).reshape(-1, len(SYMBOLS))


def _chances(texts: Sequence[str], looks: Sequence[_Frames]) -> _Frames:
    """For each look and text, the sum over every way in which the slices can spell it."""
    spellable = [text if set(text) <= set(SYMBOLS[1:]) else "" for text in texts]
    ends = np.array([2 * len(text) for text in spellable])
    paths = np.zeros((ends.max() + 1, len(texts)), int)
    for path, text in zip(paths.T, spellable, strict=True):
        path[1 : 2 * len(text) : 2] = [SYMBOLS.index(character) for character in text]
    # Blanks before the shorter looks change nothing, and let one pass serve them all.
    frames = np.zeros((max(map(len, looks)), len(SYMBOLS), len(looks)))
    frames[:, 0] = 1
    for n, look in enumerate(looks):
        frames[len(frames) - len(look) :, :, n] = look
    states = np.zeros((len(paths) + 2, len(texts), len(looks)))
    reached, one_back, two_back = states[2:], states[1:-1], states[:-2]
    may_skip = np.zeros(reached.shape)
    may_skip[2:] = (paths[2:] != paths[:-2])[..., None]
    reached[0] = 1
    for frame in frames[:, paths]:
        np.multiply(reached + one_back + two_back * may_skip, frame, out=reached)
    each = np.arange(len(texts))
    return np.where(ends > 0, (one_back[ends, each] + reached[ends, each]).T, 0).copy()


@lru_cache(maxsize=1024)
def _likeliest(look: bytes) -> list[str]:
    frames = _frames_of(look)
    greedy = "".join(SYMBOLS[n] for n, _ in groupby(frames.argmax(axis=1).tolist()) if n)
    is_a_number = greedy.strip("-.") and _PREFIX.fullmatch(greedy)
    return [greedy] if is_a_number and _is_unrivalled(greedy, frames) else _beam_search(frames)


def _is_unrivalled(greedy: str, frames: _Frames) -> bool:
    """Its likeliest spelling may be enough, which saves the sum over all of them."""
    return bool(frames.max(axis=1).prod() > _UNRIVALLED or _chances([greedy], [frames]).item() > _UNRIVALLED)


def _beam_search(frames: _Frames) -> list[str]:
    beam = {"": (1.0, 0.0)}  # The chance of each prefix ending in a blank, and in its last symbol.
    for frame in frames.tolist():
        least = _UNLIKELY * max(frame)
        if max(frame[1:]) <= least:
            beam = {prefix: ((blank + symbol) * frame[0], 0.0) for prefix, (blank, symbol) in beam.items()}
            continue
        likely = [(character, p) for character, p in zip(SYMBOLS[1:], frame[1:], strict=True) if p > least]
        grown = {prefix: [(blank + symbol) * frame[0], 0.0] for prefix, (blank, symbol) in beam.items()}
        for prefix, (blank, symbol) in beam.items():
            allowed = _may_follow(prefix)
            for character, chance in likely:
                if repeats := prefix[-1:] == character:
                    grown[prefix][1] += symbol * chance
                if character in allowed:
                    longer = grown.setdefault(prefix + character, [0.0, 0.0])
                    longer[1] += (blank if repeats else blank + symbol) * chance
        ranked = sorted(grown.items(), key=lambda item: -item[1][0] - item[1][1])
        beam = {prefix: (blank, symbol) for prefix, (blank, symbol) in ranked[:_BEAM]}
    return [prefix for prefix in beam if prefix.strip("-.")]


def _may_follow(prefix: str) -> str:
    """The symbols after which it is still the start of a well-formed number."""
    if prefix in ("0", "-0"):
        return "."
    return "0123456789" if "." in prefix else "0123456789." if prefix else SYMBOLS[1:]
