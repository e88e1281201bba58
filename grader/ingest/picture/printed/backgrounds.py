"""Takes the ink of a picture of print apart from its backgrounds, borders and rules."""

from dataclasses import dataclass

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.ink import box_kernel, strokes

# In digit heights.
_WIDEST_STROKE = 1.0
_SHORTEST_BORDER = 2.6
_SHORTEST_RULE = 3.5
_SHORTEST_BAR = 1.15
_LEAST_AROUND = 0.65  # Above and below a line's middle, to take in more background than text;
_AROUND_A_CORE = 0.8  # or in thicknesses of its core, for larger print.
_THIN, _SOLID = 0.27, 0.6  # A bar's width to its height, and the share of its box that it fills.


@dataclass(frozen=True)
class Ink:
    """How far each pixel stands out from its background."""

    ruled: Image
    """With the horizontal rules, of which one may strike a value out."""
    bare: Image


def ink_of(grey: Image, size: float, cores: list[Box]) -> Ink:
    kernel = box_kernel(_WIDEST_STROKE * size + 2, _WIDEST_STROKE * size + 2)
    lightest, darkest = (cv2.morphologyEx(grey, way, kernel) for way in (cv2.MORPH_CLOSE, cv2.MORPH_OPEN))
    ink = np.where(_is_light_on_dark(grey, size, cores), grey - darkest, lightest - grey)
    ruled = _without_bars(_without(ink, box_kernel(1, _SHORTEST_BORDER * size)), size)
    return Ink(ruled, _without(ruled, box_kernel(_SHORTEST_RULE * size, 1)))


def _without(ink: Image, line: Image) -> Image:
    # Beyond the edge is bare, or a stroke that touches the edge would count as endless.
    lines = cv2.morphologyEx(ink, cv2.MORPH_OPEN, line, borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
    return np.asarray(cv2.subtract(ink, lines))


def _without_bars(ink: Image, size: float) -> Image:
    """The bars of a typed table look like ones, but are taller, and stand exactly under each other."""
    stats = cv2.connectedComponentsWithStats(strokes(ink, size))[2][1:]
    width, height, area = stats[:, 2:].T
    is_a_stroke = (width <= _THIN * height) & (area > _SOLID * width * height)
    bars = stats[is_a_stroke & (height >= _SHORTEST_BAR * size)]
    middles = (bars[:, 0] + bars[:, 2] // 2).astype(int)
    stacked = np.convolve(np.bincount(middles, minlength=3), (1, 1, 1), "same")[middles] >= 3
    cleared = ink.copy()
    for x, y, across, down, _ in bars[stacked].tolist():
        cleared[max(0, y - 1) : y + down + 1, max(0, x - 1) : x + across + 1] = 0
    return cleared


def _is_light_on_dark(grey: Image, size: float, cores: list[Box]) -> Image:
    """Each pixel goes with the nearest text, as one picture may hold a dark terminal and a light page."""
    step = max(1, int(size / 4))
    unmarked = np.ones(grey[::step, ::step].shape, np.uint8)
    light = np.zeros(unmarked.shape, bool)
    for left, top, right, bottom in cores:
        middle, reach = (top + bottom) // 2, int(max(_LEAST_AROUND * size, _AROUND_A_CORE * (bottom - top)))
        around = grey[max(0, middle - reach) : middle + reach + 1, max(0, left - reach) : right + reach]
        window = np.s_[top // step : bottom // step + 1, left // step : right // step + 1]
        # Text is the lesser part, so it drags the mean away from the median.
        unmarked[window], light[window] = 0, around.mean() > np.median(around)
    if not light.any():
        return np.zeros(grey.shape, bool)
    nearest = cv2.distanceTransformWithLabels(unmarked, cv2.DIST_L1, 3, labelType=cv2.DIST_LABEL_PIXEL)[1]
    spread = light[unmarked == 0][np.asarray(nearest, int) - 1]
    return np.asarray(spread.repeat(step, axis=0).repeat(step, axis=1)[: grey.shape[0], : grey.shape[1]])
