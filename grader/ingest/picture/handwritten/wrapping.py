"""A value that is too long for its ruled cell, and goes on underneath."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import cv2
import numpy as np

from grader.ingest.evidence import Evidence
from grader.ingest.picture.arrays import Box, Image, bounds
from grader.ingest.picture.handwritten.rows import Row
from grader.ingest.picture.handwritten.ruling import Unruled
from grader.ingest.picture.handwritten.upright import SIZE
from grader.ingest.picture.handwritten.words import Word
from grader.ingest.picture.handwritten.writing import Writing
from grader.ingest.picture.ink import box_kernel

_FEWEST_PLACES = 4
_TALLEST_CELL = 4 * SIZE  # From the middle of a value to the line above it, or below.
_SPARE = 1.5 * SIZE  # A value with more room beside it had no need of a second line.
_ALONG = 0.6  # The share of a value's width, or its height, that a line of its cell runs along.
_SWAY = SIZE // 4  # How far such a line may be out of true.
_SECOND_LINE = 0.6 * SIZE  # The least room for one.


def unwrapped(rows: Sequence[Row], writing: Writing, page: Unruled) -> list[Row]:
    """Only bare digits are joined on, and only where the cells beside hold a single line."""
    numbers = [word for row in rows for word in row if word.is_number]
    changes: dict[Word, Word | None] = {}
    for word in filter(_is_long, numbers):
        cell = _cell_filled_by(word.box, page)
        if cell is None or cell[3] - word.box[3] < _SECOND_LINE or not _is_in_one_row(cell, numbers):
            continue
        under = cell[0], word.box[3], cell[2], cell[3]
        others = [other for row in rows for other in row if other is not word and _holds(cell, other.box)]
        if any(other.doubt or not _holds(under, other.box) for other in others):
            continue
        if rest := writing.digits_in(under):
            changes |= {**dict.fromkeys(others), word: _joined(word, rest)}
    kept = ([new for word in row if (new := changes.get(word, word))] for row in rows)
    return [row for row in kept if row]


def _is_long(word: Word) -> bool:
    return bool(word.evidence) and not word.doubt and len(word.text.partition(".")[2]) >= _FEWEST_PLACES


def _cell_filled_by(box: Box, page: Unruled) -> Box | None:
    """A table may be open at its right, where its lines then end."""
    left, top, right, bottom = box
    x, y = (left + right) // 2, (top + bottom) // 2
    level = _lines_along(page.across[:, max(0, left) : right])
    upright = _lines_along(page.down[max(0, top) : bottom].T)
    above, below = level[level < y], level[level > y]
    before, after = upright[upright < x], upright[upright > x]
    if not (above.size and below.size and before.size) or max(y - above[-1], below[0] - y) > _TALLEST_CELL:
        return None
    floor = page.across[max(0, below[0] - SIZE) : below[0] + SIZE, x:].any(axis=0)
    end = min([x + int(np.append(floor, False).argmin()), *after[:1]])
    if end - before[-1] - (right - left) > _SPARE:
        return None
    return int(before[-1]), int(above[-1]), int(max(end, right)), int(below[0])


def _lines_along(drawn: Image) -> Image:
    """The rows in which a line runs along most of it."""
    near = cv2.dilate(drawn, box_kernel(1, _SWAY)) if drawn.size else drawn
    return np.flatnonzero((near > 0).sum(axis=1) > _ALONG * drawn.shape[1])


def _holds(cell: Box, box: Box) -> bool:
    return cell[0] < (box[0] + box[2]) / 2 < cell[2] and cell[1] < (box[1] + box[3]) / 2 < cell[3]


def _is_in_one_row(cell: Box, numbers: Sequence[Word]) -> bool:
    """Between two lines there may also be two rows of a table."""
    beside = [
        word.box
        for word in numbers
        if cell[1] < (word.box[1] + word.box[3]) / 2 < cell[3] and not _holds(cell, word.box)
    ]
    stacked = sum(
        any(other is not box and _holds((box[0], cell[1], box[2], cell[3]), other) for other in beside)
        for box in beside
    )
    return 2 * stacked < len(beside)


def _joined(word: Word, rest: Word) -> Word:
    looks = product(*(one.evidence.looks for one in (word, rest) if one.evidence))
    return replace(
        word,
        text=word.text + rest.text,
        box=bounds([word.box, rest.box]),
        confidence=word.confidence * rest.confidence,
        evidence=Evidence(tuple(map(b"".join, looks))),
        doubt="it seems to go on in a second line",
    )
