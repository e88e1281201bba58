"""The first reading of a line: whatever it says, with the place of each character."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import cv2
import numpy as np

from grader.ingest.evidence import SYMBOLS
from grader.ingest.picture.arrays import Image
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.ink import percentile
from grader.ingest.picture.recogniser import HEIGHT, SLICE, recogniser

_HEIGHT, _BEYOND = 2.1, 0.7  # In thicknesses of the detector's core.
_BLACK = 0.9  # What the darkest strokes are scaled to, of 1, so that pencil reads as pen does.


@dataclass(frozen=True)
class Letter:
    text: str
    x: float
    is_spaced: bool = False
    """The recogniser put a space before it."""


@dataclass(frozen=True)
class View:
    """What the recogniser made of one cut of the ink."""

    letters: list[Letter]
    symbols: Image
    """For each slice, the chance of each symbol of a number."""
    x: Image
    """The ribbon's column in the middle of each slice."""

    def between(self, left: float, right: float) -> "View":
        inside = slice(bisect_left(self._columns, left), bisect_left(self._columns, right))
        letters = [letter for letter in self.letters if left <= letter.x < right]
        return View(letters, self.symbols[inside], self.x[inside])

    def point_between(self, left: float, right: float) -> float:
        """The best chance of a decimal mark in any slice there."""
        return max(
            self._points[bisect_left(self._columns, left) : bisect_left(self._columns, right)], default=0
        )

    @cached_property
    def _columns(self) -> list[float]:
        return list(self.x.tolist())

    @cached_property
    def _points(self) -> list[float]:
        return list(self.symbols[:, SYMBOLS.index(".")].tolist())


def view_of_line(ribbon: Ribbon) -> View:
    band = ribbon.around_the_middle(ribbon.undivided, _HEIGHT)
    left = max(0, ribbon.strip.left - ribbon.left - int(_BEYOND * ribbon.core))
    return view_of(band[:, left : band.shape[1] - left], left)


def view_of(dark: Image, left: float, stretch: float = 1) -> View:
    """`left` is the column at which this cut starts."""
    width = max(2, round(dark.shape[1] * HEIGHT / len(dark) * stretch / SLICE)) * SLICE
    small = cv2.resize(dark, (width, HEIGHT), interpolation=cv2.INTER_AREA if len(dark) > HEIGHT else 1)
    ink = np.minimum(1, small * np.float32(_BLACK / max(20, percentile(small, 99))))
    slices = recogniser().slices(1 - 2 * ink)
    x = left + (np.arange(len(slices)) + 0.5) * dark.shape[1] / len(slices)
    best, letters, is_spaced = slices.argmax(axis=1).tolist(), [], False
    for index, group in groupby(range(len(best)), best.__getitem__):
        text, at = recogniser().alphabet[index], list(group)
        if text.strip():
            letters.append(Letter(text, float(x[at].sum() / len(at)), is_spaced))
        is_spaced = text == " " or (is_spaced and not text)
    return View(letters, recogniser().as_symbols(slices, is_by_hand=True), x)
