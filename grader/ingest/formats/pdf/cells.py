"""The cell that a word stands in, as far as the rules around it and the words beside it show."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from grader.frozen import frozen
from grader.ingest.formats.pdf.geometry import Rect
from grader.ingest.formats.pdf.words import Word

LEVEL = 0.2  # Of an em, between baselines that are the same line of a table.

_TALLEST_CELL = 6  # Ems from a word to the rule over or under it.


@frozen
class Surroundings:
    """What is drawn around the words, turned as they are."""

    across: list[Rect]
    down: list[Rect]
    pen: NDArray[np.complex128]
    """Points along every stroke, from the top down."""
    writing: list[Rect]

    def has_rule_between(self, one: Word, other: Word) -> bool:
        low, high = sorted((one.box.y, other.box.y))
        return any(low < y < high for y in self.rules_at(one))

    def has_wall_between(self, one: Word, other: Word) -> bool:
        low, high = sorted((one.box.x, other.box.x))
        return any(low < x < high for x in self.walls_at(one))

    def is_ruled(self, word: Word) -> bool:
        """Whether there are rules close over and under it, as in a grid."""
        steps = [(y - word.box.y) / word.size for y in self.rules_at(word)]
        return any(-_TALLEST_CELL < s < -LEVEL for s in steps) and any(
            LEVEL < s < _TALLEST_CELL for s in steps
        )

    def rules_at(self, word: Word) -> list[float]:
        """Strikes and underlines, which are no wider than the word, are left out."""
        box = word.box
        return [r.y for r in self.across if r.left < box.x < r.right and r.width > box.width + 2]

    def walls_at(self, word: Word) -> list[float]:
        return [rule.x for rule in self.down if rule.top < word.box.y < rule.bottom]


def are_stacked(one: Word, other: Word) -> bool:
    return one.left < other.right and other.left < one.right


def level_with(word: Word, words: list[Word]) -> list[Word]:
    return [other for other in words if abs(other.baseline - word.baseline) < LEVEL * word.size]


def moved(word: Word, left: float, baseline: float) -> Word:
    return replace(word, left=left, right=left + word.right - word.left, baseline=baseline)


def onto_row(first: Word, last: Word, others: list[Word]) -> float:
    """The baseline of the row whose cell these words are in: cells may align at top, middle or bottom."""
    top, bottom = sorted((first.baseline, last.baseline))
    slack = LEVEL * first.size
    baselines = [round(word.baseline, 1) for word in others if top - slack <= word.baseline <= bottom + slack]
    return max(baselines, key=baselines.count, default=first.baseline)
