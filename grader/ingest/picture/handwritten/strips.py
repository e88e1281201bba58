"""The lines of writing that the detector finds, each followed along its slope and its curl."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.detector import IS_TEXT, chances_of_text
from grader.ingest.picture.handwritten.upright import SIZE

_SCALE = 0.5
_SURELY_TEXT = 0.45
_SMOOTHED_OVER = 2.5 * SIZE
_MAX_SLOPE = 0.35
_NEAR = 1.1 * SIZE  # The detector also breaks a line where a writer only pauses within a number.
_OVERLAP, _STEP = 0.5 * SIZE, 0.3 * SIZE  # How far the pieces of one line may overlap, and differ in level.
_LEAST_AREA = 0.08 * (SIZE * _SCALE) ** 2  # A smaller core is a speck.
_RAISED_BY, _HIGHEST_LEVEL = 0.22, 0.9  # Chances of text, at which rows that touch are tried again.
_COLUMN_HEIGHT, _COLUMN_WIDTH = 1.6 * SIZE * _SCALE, 0.7 * SIZE * _SCALE  # The least for a column's core,
_UPRIGHT = 1.3  # and its height to its width.
_ROWS_APART = 0.8 * SIZE
_STIFFNESS = 0.3 * SIZE  # Holds a short core level, since its slope is mostly chance.

_Core = tuple[int, int, Image]
"""Its left, its top and its pixels."""


@dataclass(frozen=True, eq=False)
class Strip:
    left: int
    middle: Image
    """For each column from `left` on, the row that runs through the middle of the writing."""
    thickness: Image
    """Of the detector's core, in the same columns. It is somewhat less than a digit's height."""

    @property
    def right(self) -> int:
        return self.left + len(self.middle)

    def y_at(self, x: Image | float) -> Image:
        return np.asarray(np.interp(x, np.arange(self.left, self.right), self.middle))

    def straightened(self, images: Sequence[Image], left: int, right: int, height: int) -> list[Image]:
        """That stretch of each image, with the line made straight and level in the middle of it."""
        x, down = np.arange(left, right), np.arange(height)[:, None] - (height - 1) / 2
        slope = (self.y_at(x + SIZE) - self.y_at(x - SIZE)) / (2 * SIZE)
        columns, rows = (x - slope * down).astype(np.float32), (self.y_at(x) + down).astype(np.float32)
        return [cv2.remap(image, columns, rows, cv2.INTER_LINEAR) for image in images]


def strip_through(box: Box, thickness: float) -> Strip:
    left, top, right, bottom = box
    return Strip(left, np.full(right - left, (top + bottom) / 2), np.full(right - left, thickness))


def strips_in(grey: Image) -> list[Strip]:
    chances = chances_of_text(grey, _SCALE)
    cores = list(_cores(chances))
    pieces = [_followed(core) for core in cores if not _is_upright(core)]
    pieces += [strip for core in filter(_is_upright, cores) for strip in _across(core, pieces)]
    pieces.sort(key=lambda strip: strip.left)
    strips: list[Strip] = []
    for piece in pieces:
        before = [n for n, strip in enumerate(strips) if _goes_on(strip, piece)]
        if before:
            strips[before[-1]] = _joined(strips[before[-1]], piece)
        else:
            strips.append(piece)
    return strips


def _cores(chances: Image, level: float = IS_TEXT, at: tuple[int, int] = (0, 0)) -> Iterator[_Core]:
    """Rows that touch come apart at a higher level."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats(
        (chances > level).astype(np.uint8), connectivity=4
    )
    for label in range(1, count):
        x, y, width, height, area = stats[label].tolist()
        own = labels[y : y + height, x : x + width] == label
        inside = chances[y : y + height, x : x + width] * own
        if area < _LEAST_AREA or inside.max() < _SURELY_TEXT:
            continue
        stacked = (np.diff(own, axis=0, prepend=False, append=False).sum(axis=0) > 2).sum()
        if stacked > SIZE * _SCALE / 2 and level < _HIGHEST_LEVEL and not _is_upright((x, y, own)):
            yield from _cores(inside, level + _RAISED_BY, (at[0] + x, at[1] + y))
        else:
            yield at[0] + x, at[1] + y, own


def _is_upright(core: _Core) -> bool:
    """A tight column of short numbers is taken for one line that runs down the page."""
    height, width = core[2].shape
    return bool(height > _COLUMN_HEIGHT and height > _UPRIGHT * width)


def _across(core: _Core, strips: Sequence[Strip]) -> list[Strip]:
    """Such a column, cut at the rows beside it."""
    (height, width), found = core[2].shape, list[Strip]()
    left, top, right, bottom = (round(n / _SCALE) for n in (*core[:2], core[0] + width, core[1] + height))
    for strip in sorted(strips, key=lambda strip: max(strip.left - right, left - strip.right)):
        y, away = int(strip.y_at(left)), max(strip.left - right, left - strip.right)
        is_new = all(abs(y - other.middle[0]) > _ROWS_APART for other in found)
        if -SIZE < away < 4 * SIZE and top < y < bottom and is_new:
            found.append(strip_through((left, y, right, y), float(np.median(strip.thickness))))
    return found if width > _COLUMN_WIDTH else []


def _followed(core: _Core) -> Strip:
    left, top, own = core
    counts = own.sum(axis=0)
    rows = (top + 0.5 + np.arange(len(own)) @ own / counts) / _SCALE
    x = (np.arange(len(counts)) + 0.5) / _SCALE
    columns = np.arange(round(len(counts) / _SCALE))
    # A line fitted around each column, so that neither a tall letter nor the core's rounded end bends it.
    knots = np.linspace(0, len(columns), 2 + len(columns) // SIZE)
    apart = x - knots[:, None]
    weights = np.exp(-0.5 * (apart / _SMOOTHED_OVER) ** 2) * np.minimum(counts, np.median(counts))
    weights /= weights.sum(axis=1, keepdims=True)
    centre, level = (weights * apart).sum(axis=1), weights @ rows
    spread = (weights * apart**2).sum(axis=1) - centre**2 + _STIFFNESS**2
    slope = (((weights * apart) @ rows - centre * level) / spread).clip(-_MAX_SLOPE, _MAX_SLOPE)
    middle = np.interp(columns, knots, level - slope * centre)
    return Strip(round(left / _SCALE), middle, np.interp(columns, x, counts / _SCALE))


def _goes_on(strip: Strip, piece: Strip) -> bool:
    is_next = -_OVERLAP < piece.left - strip.right < _NEAR and piece.right > strip.right
    return is_next and abs(strip.middle[-1] - piece.middle[0]) < _STEP


def _joined(strip: Strip, piece: Strip) -> Strip:
    cut = max(0, strip.right - piece.left)
    known = np.r_[strip.left : strip.right, piece.left + cut : piece.right]
    middle, thickness = (
        np.interp(np.arange(strip.left, piece.right), known, np.r_[first, second[cut:]])
        for first, second in ((strip.middle, piece.middle), (strip.thickness, piece.thickness))
    )
    return Strip(strip.left, middle, thickness)
