"""Where a number's decimal mark may be. The recogniser loses many, and takes a comma or a slash for a 1.

Each place gets odds from what the recogniser saw and from the shape of the ink, before any habit is known.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import median

import numpy as np

from grader.ingest.evidence import SYMBOLS
from grader.ingest.picture.arrays import Image
from grader.ingest.picture.handwritten.letters import Letter, View
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.recogniser import symbol_of

_POINT, _ONE, _FOUR = map(SYMBOLS.index, ".14")
STROKES = frozenset("1/|lI!\\")

# In digit heights. What is "down" is measured from the top of the digits.
_ROOM_BEFORE, _USUAL_PITCH = 1.1, 0.7  # Where a leading point may be, and from one digit to the next.
_WIDEST_DIGIT, _MISPLACED = 1.1, 0.45  # The recogniser puts a digit up to so far from its ink.
_STEM_DOWN, _SHORTEST_STEM = 0.3, 0.6  # A speck under such a stroke is part of that digit.
_MARK_DOWN, _WIDEST_MARK = 0.25, 0.6  # What lies higher or is wider is no decimal mark.
_TALLEST_SPECK, _SPECK_BELOW, _LEAST_SPECK_AREA = 0.4, 0.2, 0.012  # The area is in squares of that height.
_COMMA_DOWN, _SHORTEST_COMMA = 0.4, 0.3
_AT_THE_STROKE, _SHORTEST_STROKE, _DOT_BEFORE = 0.25, 0.2, 0.2  # Around a stroke that was read as a digit.
_OVERSHOOT = 0.1  # Any digit may start so far above the others, or end so far below them.
_MOST_HANGING, _MOST_SUNK = 0.4, 0.6  # More than this is no further sign of a mark.

_MOST_SLANT = 0.6  # Likewise, in columns to the row.
_LEAST_SIZE = 0.7  # Of the detector's core, where the digits are too broken to measure.
_GAP_EDGE = 0.1  # So much of either end of a gap is taken for the digits' own.
_ROOM = (-0.5, 1)  # In pitches. A gap that is narrower or wider than usual counts only so far.
_ROUND = 1.5  # Width to height. A leading speck that is flatter is a minus.
_NEVER_SEEN, _SURELY_SEEN = 1e-3, 1e-2  # Chances that bound the recogniser's odds for a mark, and against.
_NEGLIGIBLE = 1e-6  # A spot with a smaller share gets no slice.

# Log-odds for each sign, against there being no mark: a logistic fit to the pages used in tuning.
_WEIGHTS = {
    # Between two digits that were read.
    "between": 1.2,
    "seen": 0.1,
    "seen at all": 0.5,
    "dash": 0.3,
    "speck": 1.5,
    "leading speck": 2.5,
    "comma": 2.4,
    "tail": 1.5,
    "room": 0.5,
    # In place of a stroke that was read as a digit.
    "instead": -2.1,
    "seen instead": 0.2,
    "slash": 3.7,
    "sunk": 6.9,
    "hanging": 2.5,
    "slanted": 5.9,
    "after a dot": 3.3,
    # Joined to a 1.
    "fused": -4.3,
    "fused tail": 1.5,
    "fused, yet apart": -3.0,
    "fused, as its column": 5.1,
    "fused slashes": 6.3,
    # From the number as a whole, its column and its page.
    "tail of a slash": 3.3,
    "lone": -3.3,
    "first": -0.2,
    "first, instead": -5.6,
    "after a zero": 1.5,
    "long": 1.4,
    "as its column": 3.4,
    "places of its column": 2.6,
    "slashes": 0.4,
}


@dataclass(frozen=True, eq=False)
class Spot:
    after: int
    """How many digits stand before it."""
    is_instead: bool
    """The mark was read as the next digit."""
    x: float
    signs: dict[str, float]
    is_fused: bool = False
    """It touches a 1, and the two were read as a 4."""

    @cached_property
    def odds(self) -> float:
        return _odds(self.signs)


def _odds(signs: Mapping[str, float], before: float = 0) -> float:
    return sum([_WEIGHTS[name] * sign for name, sign in signs.items()], before)


def spots_among(digits: Sequence[Letter], views: Sequence[View], ribbon: Ribbon) -> list[Spot]:
    """The digits are those of the first view. A mark is often lost and seldom invented, so all count."""
    if not digits:
        return []
    spots = [
        Spot(n, False, (left + right) / 2, _read(n, left, right, views) | drawn)
        for n, (left, right, drawn) in enumerate(_gaps_before(tuple(digits), ribbon))
    ]
    strokes = (n for n, digit in enumerate(digits[:-1]) if digit.text in STROKES)
    fours = (n for n, digit in enumerate(digits[:-1][:2]) if symbol_of(digit.text) == "4")
    spots += [_instead(n, digits[n], views, ribbon) for n in strokes]
    return spots + [_fused(spots[n + 1]) for n in fours]


@lru_cache(maxsize=3)  # Each of a number's looks is weighed again when another is taken.
def _gaps_before(digits: tuple[Letter, ...], ribbon: Ribbon) -> list[tuple[float, float, dict[str, float]]]:
    """Where the gap before each digit starts and ends, and the signs of a mark in its ink."""
    read_at = [digits[0].x - _ROOM_BEFORE * ribbon.size, *(digit.x for digit in digits)]
    drawn_at = [read_at[0], *_centres(digits, ribbon)]
    pitch = (
        median(b - a for a, b in pairwise(drawn_at[1:])) if len(digits) > 3 else _USUAL_PITCH * ribbon.size
    )
    return [
        (left, right, _drawn(n, *drawn, pitch, ribbon))
        for n, ((left, right), drawn) in enumerate(zip(pairwise(read_at), pairwise(drawn_at), strict=True))
    ]


def _fused(spot: Spot) -> Spot:
    is_apart = spot.signs["speck"] or spot.signs["seen"] > 0
    signs = {"fused": 1, "fused tail": spot.signs["tail"], "fused, yet apart": is_apart}
    return replace(spot, signs=spot.signs | signs, is_fused=True)


def _centres(digits: Sequence[Letter], ribbon: Ribbon) -> list[float]:
    """The recogniser places a digit only roughly. Where it is one mark of the pen, that is more exact."""
    size = ribbon.size
    marks = [mark.x for mark in ribbon.marks if mark.height > size / 2 and mark.width < _WIDEST_DIGIT * size]
    nearest = [min(marks, key=lambda x: abs(x - digit.x), default=math.inf) for digit in digits]
    return [
        x if abs(x - digit.x) < _MISPLACED * size and nearest.count(x) == 1 else digit.x
        for x, digit in zip(nearest, digits, strict=True)
    ]


def _read(after: int, left: float, right: float, views: Sequence[View]) -> dict[str, float]:
    seen = [view.point_between(left + 1, right) for view in views]
    there = (letter for view in views for letter in view.letters if left + 1 <= letter.x < right)
    return {
        "between": 1,
        "seen": _log_odds(seen[0]),
        "seen at all": _log_odds(max(seen)),
        "dash": after > 0 and any(symbol_of(letter.text) == "-" for letter in there),
    }


def _drawn(after: int, left: float, right: float, pitch: float, ribbon: Ribbon) -> dict[str, float]:
    top, foot = ribbon.lines_between(left - 3 * ribbon.size, right + 3 * ribbon.size)
    size, near = max(foot - top, _LEAST_SIZE * ribbon.core), _GAP_EDGE * (right - left)
    tall = [m for m in ribbon.marks if m.top < top + _STEM_DOWN * size and m.height > _SHORTEST_STEM * size]
    low = [
        mark
        for mark in ribbon.marks
        if left + near < mark.x < right - near
        if mark.y > top + _MARK_DOWN * size and mark.width < _WIDEST_MARK * size
    ]
    specks = [
        mark
        for mark in low
        if mark.height < _TALLEST_SPECK * size and mark.y < foot + _SPECK_BELOW * size
        if mark.area > _LEAST_SPECK_AREA * size**2 and ribbon.is_firm(mark)
        if not any(other.left < mark.x < other.right for other in tall)
    ]
    commas = [
        m
        for m in low
        if m.top > top + _COMMA_DOWN * size and m.bottom > foot and m.height >= _SHORTEST_COMMA * size
    ]
    lowest = max(ribbon.lowest[max(0, int(left)) : max(0, int(right - 3 * near))], default=0)
    return {
        "speck": after > 0 and bool(specks),
        "leading speck": after == 0 and any(mark.width < _ROUND * mark.height for mark in specks),
        "comma": bool(commas),
        "tail": _within((lowest - foot) / size - _OVERSHOOT, 0, _MOST_HANGING),
        "room": _within((right - left) / pitch - 1, *_ROOM) if after else 0,
    }


def _instead(after: int, digit: Letter, views: Sequence[View], ribbon: Ribbon) -> Spot:
    top, foot = ribbon.lines_between(digit.x - 3 * ribbon.size, digit.x + 3 * ribbon.size)
    size = max(foot - top, _LEAST_SIZE * ribbon.core)
    reach = _AT_THE_STROKE * size
    seen = max(view.point_between(digit.x - reach, digit.x + reach) for view in views)
    signs = {"instead": 1, "seen instead": _log_odds(seen) + 6, "slash": digit.text == "/"}
    specks = (
        m
        for m in ribbon.marks
        if m.height < _TALLEST_SPECK * size and _DOT_BEFORE < (digit.x - m.x) / size < 1 and m.y < foot
    )
    signs["after a dot"] = not after and any(map(ribbon.is_firm, specks))
    near = [m for m in ribbon.marks if abs(m.x - digit.x) < _MISPLACED * size]
    near = [mark for mark in near if mark.height > _SHORTEST_STROKE * size]
    if mark := min(near, key=lambda mark: abs(mark.x - digit.x), default=None):
        rows, columns = np.nonzero(ribbon.pixels_of(mark))
        signs |= {
            "sunk": _within((mark.top - top) / size, -_OVERSHOOT, _MOST_SUNK),
            "hanging": _within((mark.bottom - foot) / size, -_OVERSHOOT, _MOST_HANGING),
            "slanted": _within(-np.cov(rows, columns)[0, 1] / rows.var(), 0, _MOST_SLANT),
        }
    return Spot(after, True, digit.x, signs)


def _within(value: float, least: float, most: float) -> float:
    """As `np.clip`, which takes many times as long over one number."""
    return min(max(float(value), least), most)


def _log_odds(chance: float) -> float:
    return math.log((chance + _NEVER_SEEN) / max(1 - chance, _SURELY_SEEN))


@dataclass(frozen=True)
class Habit:
    """How the writer sets out the other numbers of the column and of the page."""

    wholes: tuple[int, ...] = ()
    places: tuple[int, ...] = ()
    """How many digits each neighbour in the column has before its point, and after it."""
    ones: float = 0
    """The share of them that have a 1 before the point."""
    slashes: float = 0
    """The share of the page's marks that the recogniser took for digits."""
    sevens: float = 1
    """How many times likelier than the recogniser thinks it is that a 7 of theirs is a 1."""
    crosses_sevens: bool = False


def odds_by_habit(habit: Habit, spot: Spot, digits: Sequence[Letter]) -> float:
    """The spot's own odds, with what the whole number, its column and its page add."""
    places, others = len(digits) - spot.after - spot.is_instead, len(habit.wholes) + 1
    pairs = list(zip(habit.wholes, habit.places, strict=True))
    integers = sum(not after for _, after in pairs)
    signs = {
        "first": spot.after == 0,
        "after a zero": spot.after == 1 and symbol_of(digits[0].text) == "0",
        "long": _within(len(digits) - 3, 0, 3),
        "lone": len(digits) == 1,
        "as its column": (sum(whole == spot.after and after > 0 for whole, after in pairs) - integers)
        / others,
        "places of its column": sum(after == places for _, after in pairs) / others,
        "first, instead": spot.after == 0 and spot.is_instead,
        "fused slashes": spot.is_fused * habit.slashes**0.5,
        "fused, as its column": spot.is_fused * habit.ones,
        "tail of a slash": spot.signs.get("tail", 0) * habit.slashes**0.5,
        "slashes": spot.is_instead * habit.slashes**0.5,
    }
    return _odds(signs, spot.odds)


def with_the_point(view: View, spots: Mapping[Spot, float]) -> Image:
    """The view's slices, with each spot's share of one decimal mark in place of the marks that it saw."""
    odds = np.array([0, *spots.values()])
    weights = np.exp(odds - odds.max())
    shares = weights / weights.sum()
    frames, step = view.symbols.copy(), view.x[1] - view.x[0] if len(view.x) > 1 else 0
    frames[:, 0] += frames[:, _POINT]
    frames[:, _POINT] = 0
    added: dict[int, float] = defaultdict(float)
    for spot, share in zip(spots, shares[1:], strict=True):
        if spot.is_instead:
            at = np.abs(view.x - spot.x) <= step
            frames[at, _POINT] += share * frames[at, _ONE]
            frames[at, _ONE] *= 1 - share
        elif share > _NEGLIGIBLE:
            if spot.is_fused:
                at = (view.x < spot.x) & (view.x > spot.x - 4 * step)
                frames[at, _ONE] += share * frames[at, _FOUR]
                frames[at, _FOUR] *= 1 - share
            added[int(view.x.searchsorted(spot.x))] += share
    marks = np.zeros((len(added), len(SYMBOLS)), frames.dtype)
    marks[:, 0], marks[:, _POINT] = [1 - share for share in added.values()], list(added.values())
    order = np.argsort([*added, *range(len(frames))], kind="stable")
    return np.concatenate([marks, frames])[order]
