"""Reads all the numbers of a page in the light of one another: a writer is consistent, and so is a column."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from grader.ingest.picture.handwritten.decimal_marks import Habit
from grader.ingest.picture.handwritten.neighbours import Neighbours
from grader.ingest.picture.handwritten.numerals import Numeral
from grader.ingest.picture.handwritten.upright import SIZE
from grader.ingest.picture.recognition import Recognition

_NEIGHBOURS, _REACH = 6, 14 * SIZE
_ROUNDS = 2
_SETTLED = 0.97  # A reading with such confidence is not weighed again.
_IN_COLUMN = 0.45  # The share of the longer one's width over which two numbers overlap.
_ONES_TAKEN_AS_SEEN = 5
_FEWEST_CROSSED = 3  # Sevens with a bar, to show a habit.


def hand_of(numerals: Sequence[Numeral]) -> Habit:
    """What holds for the whole page."""
    marks = [mark for numeral in numerals if (mark := numeral.likeliest_mark)]
    # Most pages have two 1s to each 7. A writer whose 1 has a long upstroke seems to have mostly 7s.
    digits = Counter("".join({numeral.piece.text for numeral in numerals}))
    excess = (digits["7"] + 1) / (digits["1"] + _ONES_TAKEN_AS_SEEN)
    crossed = Counter(one for numeral in numerals for one in numeral.looks[0].crossed.values())
    return Habit(
        slashes=sum(mark.is_instead for mark in marks) / (len(marks) + 1),
        sevens=max(1, excess) ** 8,
        crosses_sevens=crossed[True] >= max(_FEWEST_CROSSED, crossed[False]),
    )


def read_together(numerals: Sequence[Numeral], hand: Habit) -> list[Recognition]:
    found = [numeral.read(replace(hand, slashes=0), Neighbours()) for numeral in numerals]
    columns = _columns(numerals)
    heeded: dict[int, list[str]] = {}
    texts = [one.text for one in found]
    for _ in range(_ROUNDS):
        # One at a time and the least sure first, or two that disagree would only swap their readings.
        for n in sorted(range(len(found)), key=lambda n: found[n].confidence):
            column = [texts[other] for other in columns[n]]
            if found[n].confidence < _SETTLED and heeded.get(n) != column:
                heeded[n], elsewhere = column, {*texts[:n], *texts[n + 1 :]}
                found[n] = numerals[n].read(habit_of(column, hand), Neighbours(column, elsewhere))
                texts[n] = found[n].text
    return found


def habit_of(column: Sequence[str], hand: Habit) -> Habit:
    parts = [text.lstrip("-").partition(".") for text in column]
    ones = sum(whole.endswith("1") and bool(after) for whole, _, after in parts) / (len(parts) + 1)
    wholes, places = (tuple(len(part[n]) for part in parts) for n in (0, 2))
    return replace(hand, wholes=wholes, places=places, ones=ones)


def _columns(numerals: Sequence[Numeral]) -> list[list[int]]:
    """For each number, the nearest of about its length above and below it."""
    left, top, right, _ = np.array([numeral.box for numeral in numerals]).reshape(-1, 4).T
    shared = np.minimum(right, right[:, None]) - np.maximum(left, left[:, None])
    longer, apart = np.maximum(right - left, (right - left)[:, None]), np.abs(top - top[:, None])
    is_near = (shared > _IN_COLUMN * longer) & (apart < _REACH) & ~np.eye(len(numerals), dtype=bool)
    return [
        [n for n in distances.argsort().tolist() if near[n]][:_NEIGHBOURS]
        for distances, near in zip(apart, is_near, strict=True)
    ]
