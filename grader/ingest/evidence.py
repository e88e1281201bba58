"""What a recogniser saw in a cell, kept so that any other number can be scored against it later."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

SYMBOLS = "_0123456789.-"
"""The columns of the evidence; the first is CTC's blank."""

_PREFIX = re.compile(r"-?(?:0|[1-9][0-9]*)?(?:\.[0-9]*)?")
_BEAM = 8
_UNLIKELY = 1e-5


@dataclass(frozen=True, slots=True)
class Evidence:
    frames: bytes
    """For each slice of the crop from left to right, the log-probability of each symbol, as float16."""

    @classmethod
    def of(cls, probabilities: NDArray[np.float32]) -> "Evidence":
        return cls(np.log(np.maximum(probabilities, 1e-12)).astype("<f2").tobytes())

    def _probabilities(self) -> NDArray[np.float64]:
        return np.exp(np.frombuffer(self.frames, "<f2").astype(np.float64)).reshape(-1, len(SYMBOLS))

    def log_likelihood(self, text: str) -> float:
        return self.log_likelihoods([text])[0]

    def log_likelihoods(self, texts: Sequence[str]) -> list[float]:
        """For each text, the sum over every way in which the slices can spell it."""
        spellable = [text if set(text) <= set(SYMBOLS[1:]) else "" for text in texts]
        paths = np.zeros((len(texts), 2 * max(map(len, spellable)) + 1), int)
        for path, text in zip(paths, spellable, strict=True):
            path[1 : 2 * len(text) : 2] = [SYMBOLS.index(character) for character in text]
        may_skip = paths[:, 2:] != paths[:, :-2]
        reached = np.zeros(paths.shape)
        first, *rest = self._probabilities()[:, paths]
        reached[:, :2] = first[:, :2]
        for frame in rest:
            before = reached.copy()
            reached[:, 1:] += before[:, :-1]
            reached[:, 2:] += before[:, :-2] * may_skip
            reached *= frame
        totals = (
            ends[2 * len(text) - 1 : 2 * len(text) + 1].sum() if text else 0
            for ends, text in zip(reached, spellable, strict=True)
        )
        return [math.log(total) if total > 0 else -math.inf for total in totals]

    def best_number(self) -> tuple[str, float]:
        """The likeliest well-formed number, and its log-likelihood."""
        greedy = "".join(SYMBOLS[n] for n, _ in groupby(self._probabilities().argmax(axis=1).tolist()) if n)
        # No other text can beat one that has more than half of the probability.
        if (
            greedy.strip("-.")
            and _PREFIX.fullmatch(greedy)
            and (found := self.log_likelihood(greedy)) > math.log(0.6)
        ):
            return greedy, found
        best = next(iter(self._beam_search()), "")
        return best, self.log_likelihood(best)

    def _beam_search(self) -> list[str]:
        beam = {"": (1.0, 0.0)}  # The chance of each prefix ending in a blank, and in its last symbol.
        for frame in self._probabilities().tolist():
            grown: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
            for prefix, (blank, symbol) in beam.items():
                grown[prefix][0] += (blank + symbol) * frame[0]
                for character, chance in zip(SYMBOLS[1:], frame[1:], strict=True):
                    repeats = prefix.endswith(character)
                    if repeats:
                        grown[prefix][1] += symbol * chance
                    if chance > _UNLIKELY and _PREFIX.fullmatch(prefix + character):
                        grown[prefix + character][1] += (blank if repeats else blank + symbol) * chance
            beam = {p: (b, s) for p, (b, s) in sorted(grown.items(), key=lambda item: -sum(item[1]))[:_BEAM]}
        return [prefix for prefix in beam if prefix.strip("-.")]
