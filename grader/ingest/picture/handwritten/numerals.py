"""Reads one number: in its line, again alone unless that was plain, and a third time if those two differ."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import cv2
import numpy as np

from grader.ingest.evidence import NO_CHANCE, SYMBOLS, Evidence
from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.handwritten.cutting import Piece
from grader.ingest.picture.handwritten.decimal_marks import (
    Habit,
    Spot,
    odds_by_habit,
    spots_among,
    with_the_point,
)
from grader.ingest.picture.handwritten.letters import Letter, View, view_of
from grader.ingest.picture.handwritten.neighbours import Neighbours
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.handwritten.sevens import is_crossed
from grader.ingest.picture.handwritten.signs import is_digit
from grader.ingest.picture.ink import box_kernel
from grader.ingest.picture.recogniser import HEIGHT, symbol_of
from grader.ingest.picture.recognition import Recognition

_MINUS, _ONE, _SEVEN = map(SYMBOLS.index, "-17")
_ABOVE, _BELOW, _BESIDE = 0.3, 0.4, 0.3  # In digit heights. A wide margin costs accuracy.
_PITCH = 22  # Pixels to a digit, at least. With too few slices to each, the recogniser drops some.
_AGREED, _PLAIN = 0.7, 0.995  # Under one, a third look is taken; over the other, no second.
_AMONG_SYMBOLS = 0.7  # An exponent: at 1, the symbols' chances would be scaled up to certainty.
_LEAST_SUM = 1e-9  # Of their chances in a slice, so that none is scaled up from nothing.
_MAX_STRETCH, _THIRD_STRETCH = 1.5, 1.25  # Times the width: to reach that pitch, and to vary the third look.
_LEAST_HEIGHT = 0.85  # Of the line's digits, so that a number with a lost stroke is not cropped.
_END_SLICES = 1.01  # Kept beyond the outer digits: one, and a little for rounding.
_WITHOUT_A_BAR = 30  # Times as likely to be a 1 as it seems, in a hand that crosses its sevens.
_AT_A_DIGIT = 0.35  # In digit heights: the slices that read it.
# The chances of a blank and of a minus, where other looks saw a minus and this one did not.
_SIGN_SEEN_IN_LINE, _SIGN_SEEN_ALONE = (0.3, 0.7), (0.6, 0.4)


@dataclass(frozen=True, eq=False)
class _Look:
    view: View
    digits: list[Letter]
    spots: list[Spot]
    ribbon: Ribbon

    @cached_property
    def crossed(self) -> dict[Letter, bool | None]:
        """For each digit that was read as a 7."""
        sevens = (digit for digit in self.digits if symbol_of(digit.text) == "7")
        return {digit: is_crossed(digit, self.digits, self.ribbon) for digit in sevens}

    def frames(self, habit: Habit) -> Image:
        odds = {spot: odds_by_habit(habit, spot, self.digits) for spot in self.spots}
        if not habit.crosses_sevens:
            return _favouring_ones(with_the_point(self.view, odds), habit.sevens)
        bare = np.array([digit.x for digit, crossed in self.crossed.items() if crossed is False])
        is_bare = (np.abs(self.view.x[:, None] - bare) < _AT_A_DIGIT * self.ribbon.size).any(axis=1)
        symbols = _favouring_ones(self.view.symbols, np.where(is_bare, _WITHOUT_A_BAR, 1))
        return with_the_point(replace(self.view, symbols=symbols), odds)


def _favouring_ones(frames: Image, odds: Image | float) -> Image:
    """Over sevens."""
    ones, sevens, frames = frames[:, _ONE], frames[:, _SEVEN], frames.copy()
    kept = sevens * (ones + sevens) / np.maximum(odds * ones + sevens, NO_CHANCE)
    frames[:, _ONE], frames[:, _SEVEN] = ones + sevens - kept, kept
    return frames


@lru_cache(maxsize=1024)
def _weighed(looks: tuple[_Look, ...], habit: Habit) -> tuple[Evidence, list[str], Image]:
    """The evidence, the likely numbers, and the chance of each in each look. Later rounds ask again."""
    evidence = Evidence.of(*(look.frames(habit) for look in looks))
    texts = evidence.likely_numbers()
    return evidence, texts, evidence.chances(texts or [""])


def _agreement(looks: tuple[_Look, ...]) -> float:
    """The chance of the likeliest number, in the look that favours it least."""
    *_, chances = _weighed(looks, Habit())
    return float(chances.min(axis=0).max())


def _sign_before(views: Iterable[View]) -> str:
    """An equals sign or a minus, by vote, since a minus beside a ruled line can look like either."""
    firsts = [letter.text for view in views for letter in view.letters[:1]]
    equals, minuses = sum(text in "=≈" for text in firsts), sum(symbol_of(text) == "-" for text in firsts)
    return "-" if minuses > equals else "=" if equals else ""


@dataclass(frozen=True, eq=False)
class Numeral:
    piece: Piece
    line: View
    ribbon: Ribbon
    is_operand: bool = False
    """It can only confirm another number, so one look will do."""

    @cached_property
    def _rows(self) -> tuple[float, float]:
        top, foot = self.ribbon.lines_between(self.piece.left, self.piece.right)
        short = max(0, _LEAST_HEIGHT * self.ribbon.size - (foot - top)) / 2
        return top - short, foot + short

    @cached_property
    def box(self) -> Box:
        top, foot = self._rows
        return self.ribbon.on_the_page((self.piece.left, int(top) - 2, self.piece.right, int(foot) + 2))

    @cached_property
    def looks(self) -> tuple[_Look, ...]:
        ribbon, piece = self.ribbon, self.piece
        reach = np.ptp(self.line.x[:2]) * _END_SLICES
        if not piece.letters:
            return self._looks([self._alone(ribbon.undivided, 1)])
        in_line = self.line.between(piece.letters[0].x - reach, piece.letters[-1].x + reach)
        views = [replace(in_line, letters=list(piece.letters))]
        looks = self._looks(views)
        if self.is_operand or _agreement(looks) > _PLAIN:
            return looks
        views.append(self._alone(ribbon.undivided, 1))
        looks = self._looks(views)
        if _agreement(looks) < _AGREED or _sign_before(views[:1]) != _sign_before(views[1:]):
            return self._looks([*views, self._alone(ribbon.writing, _THIRD_STRETCH)])
        return looks

    def crop(self, band: Image) -> tuple[Image, int]:
        """Its own ink with a margin, and the column at which that starts."""
        (top, foot), piece, ribbon = self._rows, self.piece, self.ribbon
        rows = slice(max(0, int(top - _ABOVE * (foot - top))), int(foot + _BELOW * (foot - top)) + 1)
        columns = slice(max(0, piece.left - 2), piece.right + 2)
        own = ribbon.own[rows, columns]
        foreign = cv2.dilate(((ribbon.labels[rows, columns] > 0) & ~own).astype(np.uint8), box_kernel(3, 3))
        margin = int(_BESIDE * (foot - top))
        return np.pad(
            band[rows, columns] * (own | (foreign == 0)), ((0, 0), (margin,) * 2)
        ), columns.start - margin

    def _alone(self, band: Image, stretch: float) -> View:
        crop, left = self.crop(band)
        pitch = (self.piece.right - self.piece.left) * HEIGHT / len(crop) / max(1, len(self.piece.letters))
        return view_of(crop, left, stretch * float(np.clip(_PITCH / pitch, 1, _MAX_STRETCH)))

    def _looks(self, views: Sequence[View]) -> tuple[_Look, ...]:
        return tuple(self._look(view, views) for view in views)

    def _look(self, view: View, views: Sequence[View]) -> _Look:
        digits = [letter for letter in view.letters if is_digit(letter)]
        # Where the recogniser saw something else, what it would choose among the symbols still counts.
        symbols = (
            view.symbols / np.maximum(view.symbols.sum(axis=1, keepdims=True), _LEAST_SUM) ** _AMONG_SYMBOLS
        )
        inside = view.x >= (digits[0].x if digits else 0)
        symbols[inside, 0] += symbols[inside, _MINUS]  # A raised point is often read as a dash.
        symbols[inside, _MINUS] = 0
        sign, x = _sign_before(views), view.x
        if sign == "=":
            symbols[~inside] = np.eye(len(SYMBOLS))[0]
        elif sign == "-" and len(x) > 1 and symbols[:, _MINUS].max() < 0.5:
            symbols, x = np.insert(symbols, 0, 0, axis=0), np.insert(x, 0, 2 * x[0] - x[1])
            symbols[0, [0, _MINUS]] = (
                _SIGN_SEEN_IN_LINE if self.piece.text.startswith("-") else _SIGN_SEEN_ALONE
            )
        spots = spots_among(digits, [view, *views], self.ribbon)
        return _Look(replace(view, symbols=symbols, x=x), digits, spots, self.ribbon)

    def read(self, habit: Habit, neighbours: Neighbours) -> Recognition:
        evidence, texts, chances = _weighed(self.looks, habit)
        if not texts:
            return Recognition(self.piece.text, 0, evidence)
        best = neighbours.choice_among(texts, chances)
        return Recognition(texts[best], min(1, float(chances[:, best].mean())), evidence)

    def read_as_digits(self, habit: Habit) -> Recognition | None:
        """As the rest of another number. None if it may be one itself, with a sign or a decimal mark."""
        letters = [letter for look in self.looks for letter in look.view.letters]
        if not letters or not all(map(is_digit, letters)) or self.likeliest_mark:
            return None
        blank, point = np.eye(len(SYMBOLS))[[0, SYMBOLS.index(".")]]
        frames = [np.vstack([blank, replace(look, spots=[]).frames(habit)]) for look in self.looks]
        text, likelihood = Evidence.of(*(np.vstack([point, one]) for one in frames)).best_number()
        return Recognition(text[1:], min(1, math.exp(likelihood)), Evidence.of(*frames))

    @property
    def likeliest_mark(self) -> Spot | None:
        spots = (spot for look in self.looks for spot in look.spots if spot.odds > 0)
        return max(spots, key=lambda spot: spot.odds, default=None)

    @property
    def follows_equals(self) -> bool:
        """The first reading took the sign for a minus, or overlooked it."""
        return _sign_before(look.view for look in self.looks) == "="

    @property
    def is_a_fraction(self) -> bool:
        texts = ("".join(letter.text for letter in look.view.letters) for look in self.looks[:2])
        return all(re.fullmatch(r"-?[1-9]\d{0,2}/[1-9]\d{0,2}", text) for text in texts)
