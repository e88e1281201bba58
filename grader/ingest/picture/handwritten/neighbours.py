"""What the other numbers on a page make likely. It settles near ties only, so a clear slip stands."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

# In log-likelihood. Chosen by trial on 44 real pages.
_NEAR_TIE = 2.5
_SEEN_ELSEWHERE, _AS_ITS_COLUMN, _FOR_EACH_SHARED = 0.75, 0.75, 1.0
_FIRST_DIGIT = {"0": 1.0, "1": 0.8, "2": 0.5, "3": 0.3, "4": 0.15}  # Small ones lead most numbers.
_TELLING_STARTS = (3, 4, 5)  # Lengths, in characters. Numbers share a shorter start by chance.
_LEAST = 1e-2  # What a look counts for a text that it did not see, so that no one look has a veto.


@dataclass(frozen=True)
class Neighbours:
    column: Sequence[str] = ()
    page: Collection[str] = ()
    """What the numbers above and below one, and all the others on its page, seem to say."""

    def choice_among(self, texts: Sequence[str], chances: NDArray[np.float64]) -> int:
        """`chances` are those of each text, in each look at the number."""
        seen, mean = np.log(chances + _LEAST * chances.max()).mean(axis=0), chances.mean(axis=0)
        near = [n for n in np.argsort(-seen).tolist() if mean[n] >= mean.max() * math.exp(-_NEAR_TIE)]
        if len(near) == 1:
            return int(near[0])
        return int(near[(seen[near] + self._favours([texts[n] for n in near])).argmax()])

    def _favours(self, texts: Sequence[str]) -> list[float]:
        """For each of a number's readings, of which the likeliest comes first."""
        usual = [math.log1p(self._wholes[_whole(text)]) if "." in text else None for text in texts]
        # Whether there is a point at all is for the ink to say.
        level = next((one for one in usual if one is not None), 0)
        return [
            self._familiar(text) + (level if one is None else one)
            for text, one in zip(texts, usual, strict=True)
        ]

    @cached_property
    def _wholes(self) -> Counter[str]:
        return Counter(_whole(other) for other in self.page if "." in other)

    @cached_property
    def _starts(self) -> set[str]:
        return {other.lstrip("-")[:length] for other in self.page for length in _TELLING_STARTS}

    def _familiar(self, text: str) -> float:
        """Values that converge, or are used again, start alike."""
        digits = text.lstrip("-")
        shared = sum(length <= len(digits) and digits[:length] in self._starts for length in _TELLING_STARTS)
        alike = sum(_whole(other) == _whole(text) for other in self.column)
        return (
            _FIRST_DIGIT.get(digits[0], 0)
            + _SEEN_ELSEWHERE * (text in self.page and len(text) > 3)
            + _FOR_EACH_SHARED * shared
            + _AS_ITS_COLUMN * alike / (len(self.column) + 1)
        )


def _whole(text: str) -> str:
    return text.lstrip("-").partition(".")[0]
