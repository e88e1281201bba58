"""Writing that the detector passes over: a digit that stands alone, or faint pencil."""

from collections.abc import Sequence

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.handwritten.strips import Strip, strip_through
from grader.ingest.picture.handwritten.upright import SIZE
from grader.ingest.picture.ink import box_kernel, components, strokes

_MAX_OVERLOOKED = 40
_ALONG_A_ROW, _DOWN_A_COLUMN = 12 * SIZE, 5 * SIZE
_STROKE_REACH, _WITHIN_A_NUMBER = 0.4 * SIZE, 0.6 * SIZE  # Marks closer than the second are read together.
# In heights of the numbers that were found.
_SHORTEST, _TALLEST = 0.4, 1.6
_IN_ROW, _CLEAR = 0.6, 0.3  # How far it may be off their level, and how far from each it must stand.
_CORE = 0.75  # How thick the detector would have found it.


def overlooked_among(
    taken: Sequence[Box], numbers: Sequence[Box], writing: Image, floor: float
) -> list[Strip]:
    """Ink of a digit's height outside the boxes that are `taken`, in line with one of the `numbers`."""
    if not numbers:
        return []
    ink = strokes(writing, _STROKE_REACH, floor)
    for left, top, right, bottom in taken:
        ink[max(0, top - SIZE // 5) : bottom + SIZE // 5, max(0, left - 3) : right + 3] = 0
    joined = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, box_kernel(_WITHIN_A_NUMBER, 3))
    x, y, width, height, _ = components(joined)[1][1:].T
    left, top, right, bottom = np.array(numbers).T
    size = np.median(bottom - top)
    boxes = np.column_stack([x, y, x + width, y + height])[
        (height > _SHORTEST * size) & (height < _TALLEST * size) & (width < 7 * size)
    ]
    across = np.maximum(boxes[:, :1] - right, left - boxes[:, 2:3])
    down = np.abs((boxes[:, 1:2] + boxes[:, 3:]) - (top + bottom)) / 2
    in_row = (down < _IN_ROW * size) & (across < _ALONG_A_ROW)
    in_column = (across < 0) & (down < _DOWN_A_COLUMN)
    is_clear = ~((across < _CLEAR * size) & (down < size)).any(axis=1)
    support = (np.minimum(in_row.sum(axis=1), 2) + np.minimum(in_column.sum(axis=1), 1)) * is_clear
    likeliest = [n for n in np.argsort(-support, kind="stable")[:_MAX_OVERLOOKED] if support[n]]
    return [strip_through(tuple(boxes[n].tolist()), _CORE * size) for n in likeliest]
