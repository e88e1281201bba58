"""Tells print from handwriting by the pixels: printed characters repeat exactly, and stand on one line."""

from dataclasses import dataclass

import cv2
import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.ink import components, strokes

_SHORTEST, _TALLEST = 4, 150
_SHADE_REACH = 31
_MAX_COMPARED = 1500
_LEVEL_WITHIN = 0.045  # Of a character's height; round letters overshoot the line by about this.
_LEAST_OF_USUAL = 0.55  # Of the usual height. Smaller marks are points and signs.
_NARROWEST, _WIDEST = (
    0.35,
    1.5,
)  # Width to height. Any two thin strokes are alike, and wider marks are several.
_NEIGHBOUR_REACH = 1.2  # In heights of the character.
_FEWEST_PAIRED = 0.4  # Of the characters. If fewer have a neighbour, the lack counts as not level.
_LEVEL_SLACK = 0.1  # Pixels, so that small print may be one pixel off.
# The shares below were measured on 70 real pasted pictures and 39 handwritten pages. With a twin: 0.3 to 1
# of print, and at most 0.23 of real handwriting. Level: 0.38 to 0.8 of code and formulas, 0.88 or more of
# printed numbers, and up to 0.93 of a neat hand, so being level is not enough.
_ALIKE = 0.96
_TWINNED = 0.3
_LEVEL_ON_A_SCREEN, _LEVEL, _PLAINLY_LEVEL = 0.35, 0.8, 0.86
_FLAT = 0.85  # Of a screenshot's pixels, so many equal their neighbour; a camera's noise allows 0.8 at most.
_SLOPES, _SQUARE = np.linspace(-0.2, 0.2, 101), 0.9
# JPEG blurs small print out of both tests, but nobody writes so small on so even a background.
_SMALL, _ONE_SHADE = 12, 0.4
_DIGIT_TO_LOWER_CASE = 1.45
_FEW = 40  # So few characters need not repeat.
# A pen writes larger than the print around it, and a table takes many marks.
_LARGER, _MANY_BY_HAND = 1.3, 25


@dataclass(frozen=True)
class Lettering:
    size: float
    """About how high the printed digits are."""
    is_printed: bool
    """If it is not, the rest need not have been measured."""
    is_square: bool = False
    """Whether the lines run straight across the picture, as on a screen."""
    smallest: float = 0
    """The same for the smallest print, of which there is enough to be a table."""
    is_written_on: bool = False
    """Whether there is enough handwriting among the print to be a table."""
    is_level: bool = False
    """Whether nearly all characters stand exactly on their line, as printed digits do."""


def contrast(grey: Image) -> Image:
    """How far each pixel is from the shade around it, be it lighter or darker."""
    # OpenCV looks for each median from black upward, so it takes half as long over a dark picture.
    grey = cv2.bitwise_not(grey) if grey[::8, ::8].mean() > 127 else grey
    return np.asarray(cv2.absdiff(grey, cv2.medianBlur(grey, _SHADE_REACH)))


def lettering_of(grey: Image) -> Lettering:
    ink = contrast(grey)
    labels, stats = components(strokes(ink, 9))
    width, height = stats[:, 2], stats[:, 3]
    is_character = (height >= _SHORTEST) & (height <= _TALLEST) & (width < 20 * height)
    if not is_character.any():
        return Lettering(0, is_printed=False)
    smallest = _smallest(labels, stats, is_character)
    is_character &= height >= _LEAST_OF_USUAL * _usual(height[is_character])
    paired, _, level = _neighbours(labels, stats, is_character)
    size = float(np.percentile(height[paired[level] if level.any() else is_character], 75))
    is_flat = np.count_nonzero(grey[:, 1:] == grey[:, :-1]) >= _FLAT * grey.size
    share = level.sum() / max(len(level), _FEWEST_PAIRED * is_character.sum(), 1)
    is_small = size <= _SMALL and np.bincount(grey[::2, ::2].ravel() // 8).max() > _ONE_SHADE * grey.size / 4
    if not is_small and share < (_LEVEL_ON_A_SCREEN if is_flat else _LEVEL):
        return Lettering(size, is_printed=False)
    single = stats[is_character & (width < _WIDEST * height) & (width > _NARROWEST * height)]
    single = single[:: 1 + len(single) // _MAX_COMPARED]
    twinned = _has_twin(ink, single)
    repeats = twinned.sum() >= _TWINNED * len(twinned)
    is_brief = len(single) < _FEW and (is_flat or share >= _PLAINLY_LEVEL)
    large = twinned[single[:, 3] > _LARGER * size]
    is_uneven = 2 * level[height[paired] > _LARGER * size].sum() <= (height[paired] > _LARGER * size).sum()
    return Lettering(
        size,
        bool(is_small or repeats or is_brief),
        _is_square(stats[paired[level]], size),
        min(size, smallest),
        bool(is_uneven and (~large).sum() >= max(_MANY_BY_HAND, 2 * large.sum())),
        bool(share >= _PLAINLY_LEVEL),
    )


def _usual(heights: Image) -> float:
    """Weighted, so that specks and points do not outvote the characters."""
    return float(np.median(np.repeat(heights, np.minimum(heights, 20))))


def _smallest(labels: Image, stats: Image, is_character: Image) -> float:
    own, beside, level = _neighbours(labels, stats, is_character)
    heights = np.sort(stats[own, 3][level & (stats[own, 3] == stats[beside, 3])])
    return float(heights[_FEW // 2] * _DIGIT_TO_LOWER_CASE) if len(heights) > _FEW // 2 else np.inf


def _neighbours(labels: Image, stats: Image, is_character: Image) -> tuple[Image, Image, Image]:
    """Each character that has another on its right, that other, and whether they stand on one line."""
    left, top, width, height, _ = stats.T
    own = np.flatnonzero(is_character)
    reach = (height[own, None] * np.linspace(0, _NEIGHBOUR_REACH, 24)).astype(int)
    columns = np.minimum((left + width)[own, None] + reach, labels.shape[1] - 1)
    seen = labels[(top + height // 2)[own, None], columns]
    met = is_character[seen] & (seen != own[:, None])
    beside = seen[np.arange(len(own)), met.argmax(axis=1)][met.any(axis=1)]
    own = own[met.any(axis=1)]
    step = np.abs((top + height)[own] - (top + height)[beside])
    return own, beside, step <= np.round(_LEVEL_WITHIN * height[own] + _LEVEL_SLACK)


def _is_square(characters: Image, size: float) -> bool:
    """Whether their feet fall on as few rows of pixels as they would under any slight turn."""
    x, feet = characters[:, 0], characters[:, 1] + characters[:, 3]

    def sharpness(slope: float) -> float:
        rows = (feet + slope * x) / max(1, size / 8)
        counts = np.convolve(np.bincount((rows - rows.min()).astype(int)), (1, 1)).astype(float)
        return float(counts @ counts)

    return len(x) < _FEW or _SQUARE * max(map(sharpness, _SLOPES)) <= sharpness(0)


def _has_twin(ink: Image, stats: Image) -> Image:
    if not len(stats):
        return np.zeros(0, bool)
    marks = [ink[y : y + h, x : x + w] for x, y, w, h, _ in stats]
    shapes = np.array(
        [cv2.resize(mark, (10, 12), interpolation=cv2.INTER_AREA).ravel() for mark in marks], "f4"
    )
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-6
    twins = np.einsum("ik,jk->ij", shapes, shapes) > _ALIKE
    for side in (stats[:, 2], stats[:, 3]):
        twins &= np.abs(side[:, None] - side) <= 1
    return np.asarray(twins.sum(axis=1) > 1)
