"""A second look at a table, once its columns say where each value must be."""

from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from grader.ingest.picture.arrays import Box, bounds
from grader.ingest.picture.handwritten.rows import Row
from grader.ingest.picture.handwritten.tables import Cell, Grid, grids_in
from grader.ingest.picture.handwritten.upright import SIZE
from grader.ingest.picture.handwritten.words import Word
from grader.ingest.picture.handwritten.writing import Writing

_NEIGHBOURS = 3
_MAX_REREAD = 30
_LEGIBLE = 0.25  # The confidence that a second reading needs to replace the first.
_OFF_LEVEL = 0.2 * SIZE  # How far above or below its place a word's middle may be.
_INSIDE = 0.3  # The share of the narrower one's width that a word and its place have in common.
_WIDEST_VALUE = 1.3  # Times the width of its column's values. Anything wider is two.


def mended(rows: Sequence[Row], writing: Writing) -> list[Row]:
    """A value that was overlooked, torn in two or taken for a word is read again as one number."""
    home = {word: n for n, row in enumerate(rows) for word in row}
    places = [place for _, grid in grids_in(rows) for place in _places(grid)]
    left = _MAX_REREAD
    for box, beside, column in places:
        inside = [word for word in home if _is_within(word.box, box)]
        if not left or beside not in home or not _is_broken(inside, box, writing):
            continue
        left -= 1
        start, top, end, bottom = bounds(word.box for word in inside) if inside else box
        found = writing.number_in((min(start, box[0]), top, max(end, box[2]), bottom), column)
        if found and (found.confidence > _LEGIBLE or not inside) and not _repeats(found, home, inside):
            home = {word: n for word, n in home.items() if word not in inside} | {found: home[beside]}
    words = sorted(home, key=lambda word: word.box[0])
    return [row for n in range(len(rows)) if (row := [word for word in words if home[word] == n])]


def _places(grid: Grid) -> Iterator[tuple[Box, Word, list[str]]]:
    """Where each value of a full column belongs, another word of its row, and what its column says."""
    numbers = [[cell if cell and cell.is_bare else None for cell in row] for row in grid]
    body = [y for y, row in enumerate(numbers) if any(row)]
    for x, column in enumerate(zip(*numbers, strict=True)):
        filled = [y for y in body if column[y]]
        for y in body if len(filled) >= max(_NEIGHBOURS, len(body) / 2) else ():
            near = [cell for k in sorted(filled, key=lambda k: abs(k - y)) if k != y and (cell := column[k])]
            beside = [cell for k, cell in enumerate(numbers[y]) if cell and k != x]
            if beside:
                box = _box_between(near[:_NEIGHBOURS], beside)
                yield box, beside[0].words[0], [cell.words[0].text for cell in near[: 2 * _NEIGHBOURS]]


def _box_between(column: Sequence[Cell], row: Sequence[Cell]) -> Box:
    left, right = (int(median(cell.box[side] for cell in column)) for side in (0, 2))
    centres = np.array([((box[0] + box[2]) / 2, (box[1] + box[3]) / 2) for box in (cell.box for cell in row)])
    y = np.interp((left + right) / 2, *centres.T)
    reach = median(cell.box[3] - cell.box[1] for cell in column) / 2
    return left, int(y - reach), right, int(y + reach)


def _is_within(box: Box, place: Box) -> bool:
    shared = min(box[2], place[2]) - max(box[0], place[0])
    is_level = place[1] - _OFF_LEVEL < (box[1] + box[3]) / 2 < place[3] + _OFF_LEVEL
    return is_level and shared > _INSIDE * min(box[2] - box[0], place[2] - place[0])


def _is_broken(words: Sequence[Word], place: Box, writing: Writing) -> bool:
    if not words:
        return True
    left, _, right, _ = bounds(word.box for word in words)
    is_one_value = right - left < _WIDEST_VALUE * (place[2] - place[0]) + SIZE
    if not is_one_value or any(word.doubt or "=" in word.text[1:] for word in words):
        return False
    _, top, _, bottom = words[0].box
    beside = (place[0], top, left - 3, bottom), (right + 3, top, place[2], bottom)
    return len(words) > 1 or not words[0].is_number or any(map(writing.has_a_digit_in, beside))


def _repeats(found: Word, words: dict[Word, int], replaced: Sequence[Word]) -> bool:
    """Whether it takes in the ink of another number."""
    return any(word.is_number and word not in replaced and _is_within(word.box, found.box) for word in words)
