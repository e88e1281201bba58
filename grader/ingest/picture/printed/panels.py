"""Sorts words into rows, and keeps apart what stands side by side, as code does beside its output."""

from itertools import pairwise
from statistics import median

from grader.ingest.picture.printed.words import Word

Row = list[Word]

# In digit heights.
_SAME_ROW, _SAME_LINE, _GUTTER, _WORDY = 0.5, 0.2, 1.5, 8
_FEWEST_ROWS = 3
_IN_STEP = 0.6  # The two sides of one table share at least this many of the sparser side's rows.
_NUMERIC_ROW, _NUMERIC_PANEL = 0.7, 0.6  # Shares of a row's words, and of a panel's rows, in output.
_COUNTING = 0.8  # The share of line numbers that follow on, since some are misread or folded away.


def height_of(word: Word) -> int:
    return word.box[3] - word.box[1]


def rows_of(words: list[Word]) -> list[Row]:
    """From the top down, and each from left to right."""
    rows: list[Row] = []
    for word in sorted(words, key=lambda word: word.box[3]):
        middle = rows[-1][len(rows[-1]) // 2] if rows else None
        if middle and word.box[3] - middle.box[3] <= _SAME_ROW * max(height_of(word), height_of(middle)):
            rows[-1].append(word)
        else:
            rows.append([word])
    return [sorted(row, key=lambda word: word.box[0]) for row in rows]


def foot_of(row: Row) -> float:
    return median(word.box[3] for word in row)


def panels_of(words: list[Word]) -> list[list[Row]]:
    """In reading order."""
    if not words:
        return []
    rows = rows_of(words)
    size = median(map(height_of, words))
    if gutter := _line_numbers(rows, size):
        return [*panels_of([word for word in words if word not in gutter]), [[word] for word in gutter]]
    starts = {
        round(after.box[0] / size): after.box[0]
        for row in rows
        for before, after in pairwise(row)
        if after.box[0] - before.box[2] > _GUTTER * size
    }
    splits = [split for x in starts.values() for split in _splits(rows, x - _GUTTER / 2 * size, size)]
    if not splits:
        return [rows]
    parts = max(splits, key=lambda parts: min(len(parts[1]), len(parts[2])))
    return [panel for part in parts for panel in panels_of(part)]


def _splits(rows: list[Row], x: float, size: float) -> list[list[list[Word]]]:
    """Each way to part two panels at `x`: the words above them, left, right and below them."""
    crossing = [
        n for n, row in enumerate(rows) if any(w.box[0] - size / 2 < x < w.box[2] + size / 2 for w in row)
    ]
    splits = []
    for before, after in pairwise([-1, *crossing, len(rows)]):
        above, beside, below = (
            [word for row in part for word in row]
            for part in (rows[: before + 1], rows[before + 1 : after], rows[after:])
        )
        left, right = [w for w in beside if w.box[0] < x], [w for w in beside if w.box[0] >= x]
        if left and right and _are_apart(rows_of(left), rows_of(right), size):
            splits.append([above, left, right, below])
    return splits


def _are_apart(left: list[Row], right: list[Row], size: float) -> bool:
    top, bottom = max(foot_of(left[0]), foot_of(right[0])), min(foot_of(left[-1]), foot_of(right[-1]))
    left, right = (
        [row for row in side if top - size < foot_of(row) < bottom + size] for side in (left, right)
    )
    fewer, more = sorted((left, right), key=len)
    if len(more) < _FEWEST_ROWS or len(fewer) < 2:
        return False
    feet = [foot_of(row) for row in more]
    shared = sum(any(abs(foot_of(row) - foot) <= max(1, _SAME_LINE * size) for foot in feet) for row in fewer)
    return shared < _IN_STEP * len(fewer) or any(
        _is_code(one) and _is_numbers(other) for one, other in ((left, right), (right, left))
    )


def _is_code(rows: list[Row]) -> bool:
    """Wordy, and unlike a listing's labels, different on each line and of ragged length."""
    size = height_of(rows[0][0])
    lengths = [sum(word.box[2] - word.box[0] for word in row if not word.is_number) for row in rows]
    return len({length // 3 for length in lengths if length > _WORDY * size}) >= max(
        _FEWEST_ROWS, len(rows) / 2
    )


def _is_numbers(rows: list[Row]) -> bool:
    numeric = sum(2 <= sum(word.is_number for word in row) >= _NUMERIC_ROW * len(row) for row in rows)
    return numeric > _NUMERIC_PANEL * len(rows)


def _line_numbers(rows: list[Row], size: float) -> list[Word]:
    """An editor or a sheet counts its empty lines and headings too, which a table's own index does not."""
    whole = [row for row in rows if row[0].text.isdecimal() and row[0].is_number]
    edge = median(row[0].box[2] for row in whole) if whole else 0
    counted = [row for row in whole if abs(row[0].box[2] - edge) < size]
    steps = [int(after[0].text) - int(before[0].text) for before, after in pairwise(counted)]
    without_values = sum(
        2 * sum(word.is_number for word in row[1:]) < max(1, len(row) - 1) for row in counted
    )
    alike = len({tuple(word.text for word in row if not word.is_number) for row in counted}) == 1
    is_gutter = len(steps) >= 3 and steps.count(1) >= _COUNTING * len(steps) and without_values and not alike
    return [row[0] for row in counted] if is_gutter else []
