"""Writing that the detector passes over: a digit that stands alone, or faint pencil."""

from collections.abc import Sequence

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.handwritten.strips import Strip, strip_through
from grader.ingest.picture.handwritten.upright import SIZE
from grader.ingest.picture.ink import box_kernel, components, strokes

_MAX_STRAYS = 40
_ALONG_A_ROW, _DOWN_A_COLUMN = 12 * SIZE, 5 * SIZE


def strays_among(taken: Sequence[Box], numbers: Sequence[Box], writing: Image, floor: float) -> list[Strip]:
    """Ink of a digit's height outside the boxes that are `taken`, in line with one of the `numbers`."""
    if not numbers:
        return []
    ink = strokes(writing, 0.4 * SIZE, floor)
    for left, top, right, bottom in taken:
        ink[max(0, top - SIZE // 5) : bottom + SIZE // 5, max(0, left - 3) : right + 3] = 0
    joined = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, box_kernel(0.6 * SIZE, 3))
    x, y, width, height, _ = components(joined)[1][1:].T
    left, top, right, bottom = np.array(numbers).T
    size = np.median(bottom - top)
    boxes = np.column_stack([x, y, x + width, y + height])[
        (height > 0.4 * size) & (height < 1.6 * size) & (width < 7 * size)
    ]
    across = np.maximum(boxes[:, :1] - right, left - boxes[:, 2:3])
    down = np.abs((boxes[:, 1:2] + boxes[:, 3:]) - (top + bottom)) / 2
    in_row, in_column = (down < 0.6 * size) & (across < _ALONG_A_ROW), (across < 0) & (down < _DOWN_A_COLUMN)
    is_clear = ~((across < 0.3 * size) & (down < size)).any(axis=1)
    company = (np.minimum(in_row.sum(axis=1), 2) + np.minimum(in_column.sum(axis=1), 1)) * is_clear
    likeliest = [n for n in np.argsort(-company, kind="stable")[:_MAX_STRAYS] if company[n]]
    return [strip_through(tuple(boxes[n].tolist()), 0.75 * size) for n in likeliest]
