"""Finds what the writer crossed out."""

from functools import lru_cache
from statistics import median

import cv2
import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.handwritten.ribbons import Mark, Ribbon
from grader.ingest.picture.ink import box_kernel

_TALL, _ONE_DIGIT, _SEVERAL_DIGITS = 0.6, 0.45, 2.2  # In digit heights: a mark's least height, and widths.
_SCRIBBLED, _THAN_DIGITS = 0.55, 1.45  # The share of its box that ink fills.
_STRAIGHT = 0.93  # The share of a straight line that a stroke through the digits inks.
_HIGHEST, _LOWEST = 0.3, 0.7  # Of the mark's height. Further out, the line is a bar or an underline.


@lru_cache(maxsize=1)
def struck_in(ribbon: Ribbon) -> list[Mark]:
    """The scribbles, and the runs of digits that a straight stroke goes through."""
    tall = [mark for mark in ribbon.marks if mark.height > _TALL * ribbon.size]
    narrow = [_density(mark) for mark in tall if _ONE_DIGIT < mark.width / ribbon.size < 1]
    dense = max(_SCRIBBLED, _THAN_DIGITS * median(narrow)) if len(narrow) > 1 else _SCRIBBLED
    return [
        mark
        for mark in tall
        if mark.width > _SEVERAL_DIGITS * ribbon.size
        and (_density(mark) > dense or _has_a_line_through(ribbon.pixels_of(mark)))
    ]


def _density(mark: Mark) -> float:
    return mark.area / (mark.width * mark.height)


def _has_a_line_through(pixels: Image) -> bool:
    height, width = pixels.shape
    thick = cv2.dilate(pixels.astype(np.uint8), box_kernel(1, 3))
    x = np.arange(width // 12, width - width // 12)
    slopes = np.linspace(-1, 1, 21)[:, None, None] * height / width
    y = np.arange(height * _HIGHEST, height * _LOWEST)[:, None] + slopes * (x - width / 2)
    return bool(thick[y.round().astype(int).clip(0, height - 1), x].mean(axis=2).max() > _STRAIGHT)
