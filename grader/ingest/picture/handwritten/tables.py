"""Sets the rows of a page out in columns, wherever they line up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from grader.ingest.picture.arrays import Box, bounds
from grader.ingest.picture.handwritten.rows import Row
from grader.ingest.picture.handwritten.upright import SIZE
from grader.ingest.picture.handwritten.words import Word

_APART = 0.9 * SIZE  # Words further apart are in different cells.
_BETWEEN_TABLES = 2.6  # Times the usual distance between rows.
_USUAL_DROP, _LEAST_DROP = 2.5 * SIZE, 1.3 * SIZE  # That distance, before it is known and at least.
_SAME_ROW = 0.7  # Of that distance. Rows that are closer, and fill each other's gaps, are one.
_OFF_CENTRE, _NEARLY_OVER = 1.5 * SIZE, 0.4 * SIZE  # Between the middles, or the ends, of cells in a column.


@dataclass(frozen=True, eq=False)
class Cell:
    words: Sequence[Word]

    @cached_property
    def box(self) -> Box:
        return bounds(word.box for word in self.words)

    @property
    def is_bare(self) -> bool:
        return len(self.words) == 1 and self.words[0].is_number

    @property
    def value(self) -> Word | None:
        """The number that it is, or that its sum comes to."""
        *before, last = self.words
        return last if last.is_number and (not before or before[-1].text[-1] in "=≈") else None


Grid = list[list[Cell | None]]


def cells_of(row: Row) -> list[Cell]:
    """Each number alone, unless it stands in a sum or a phrase."""
    words = [word for word in row if word.is_number or word.text.strip(" .,·'|:;°√✓_[]")]
    groups = [words[:1]] if words else []
    for before, word in pairwise(words):
        is_close = word.box[0] - before.box[2] < _APART and not (before.is_number and word.is_number)
        if is_close or before.text[-1] in "=≈+" or word.text[0] in "=≈+":
            groups[-1].append(word)
        else:
            groups.append([word])
    return [Cell(group) for group in groups]


def grids_in(rows: Sequence[Row]) -> Iterator[tuple[str, Grid]]:
    """Each with the line above it."""
    lines = [cells for row in rows if (cells := cells_of(row))]
    for start, end in _blocks(lines):
        above = lines[max(0, start - 3) : start]
        if len(above) > 1 and len(above[-1]) == 1 and _is_a_header(above[-2], lines[start:end]):
            del above[-1]  # The end of a name that was too long for its column.
        header = [above.pop()] if above and _is_a_header(above[-1], lines[start:end]) else []
        caption = " ".join(word.text for line in above[-1:] for cell in line for word in cell.words)
        for grid in _side_by_side(_in_columns([*header, *lines[start:end]])):
            yield caption, _with_broken_rows_joined(grid)


def _is_data(line: Sequence[Cell]) -> bool:
    bare = sum(cell.is_bare for cell in line)
    return bare >= 2 or 2 * bare >= len(line)


def _drop(above: Sequence[Cell], below: Sequence[Cell]) -> float:
    """Between their nearest cells, since rows slope."""
    upper, lower = min(
        ((a.box, b.box) for a in above for b in below), key=lambda two: abs(two[0][0] - two[1][0])
    )
    return lower[3] - upper[3]


def _blocks(lines: Sequence[Sequence[Cell]]) -> Iterator[tuple[int, int]]:
    """Runs of rows of numbers. A remark between two of them, or a smudged row, does not end one."""
    block: list[int] = []
    for n in (n for n, line in enumerate(lines) if _is_data(line)):
        drops = sorted(_drop(lines[a], lines[b]) for a, b in pairwise(block))
        usual = max(drops[len(drops) * 2 // 3] if drops else _USUAL_DROP, _LEAST_DROP)
        if block and (
            _drop(lines[block[-1]], lines[n]) > _BETWEEN_TABLES * usual
            or any(_divides(lines[k], lines[n]) for k in range(block[-1] + 1, n))
        ):
            yield block[0], block[-1] + 1
            block = []
        block.append(n)
    if block:
        yield block[0], block[-1] + 1


def _divides(line: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Whether it is a sentence or a header over the row below."""
    left, right = below[0].box[0], below[-1].box[2]
    over = [cell for cell in line if cell.box[2] > left and cell.box[0] < right]
    return sum(len(word.text) for cell in over for word in cell.words if not word.is_number) > 5


def _is_a_header(line: Sequence[Cell], body: Sequence[Sequence[Cell]]) -> bool:
    widest = max(map(len, body))
    is_near = _drop(line, body[0]) < 5 * SIZE
    return (
        is_near
        and len(line) >= max(min(2, widest), widest / 2)
        and not any(cell.value and len(cell.words) > 2 for cell in line)
    )


def _in_columns(lines: Sequence[Sequence[Cell]]) -> Grid:
    """From the fullest row outward, each column being where its nearest cell was, since columns lean."""
    fullest = max(range(len(lines)), key=lambda n: sum(cell.is_bare for cell in lines[n]))
    columns: list[dict[int, Cell]] = []
    for n in sorted(range(len(lines)), key=lambda n: abs(n - fullest)):
        nearest = [column[min(column, key=lambda k: abs(k - n))].box for column in columns]
        pairs = sorted(
            (off, k, x)
            for k, cell in enumerate(lines[n])
            for x, box in enumerate(nearest)
            if (off := _offset(cell.box, box)) is not None
        )
        placed: dict[int, int] = {}
        for _, k, x in pairs:
            if all((k - other) * (x - column) > 0 for other, column in placed.items()):
                placed[k] = x
        for k, cell in enumerate(lines[n]):
            if k in placed:
                columns[placed[k]][n] = cell
            else:
                columns.append({n: cell})
        columns.sort(key=lambda column: sum(column[min(column, key=lambda k: abs(k - fullest))].box[::2]))
    columns = _without_strays(columns, len(lines))
    return [[column.get(n) for column in columns] for n in range(len(lines))]


def _without_strays(columns: list[dict[int, Cell]], rows: int) -> list[dict[int, Cell]]:
    """A value out of line, as a correction is, fills the hole beside it. A lone speck is left out."""
    for x, column in enumerate(columns):
        for other in columns[max(0, x - 1) : x + 2] if 3 * len(column) <= rows else ():
            if len(other) > len(column) and not other.keys() & column.keys():
                other |= column
                column.clear()
    return [
        column
        for column in columns
        if len(column) > (rows > 3)
        or any(cell.is_bare and len(cell.words[0].text) > 3 for cell in column.values())
    ]


def _offset(box: Box, other: Box) -> float | None:
    """How far out of line they are, be it by their starts or their middles; None if in different columns."""
    centres = abs(box[0] + box[2] - other[0] - other[2]) / 2
    overlaps = min(box[2], other[2]) - max(box[0], other[0]) > -_NEARLY_OVER
    unlike = abs(box[2] - box[0] - other[2] + other[0])
    return min(centres, abs(box[0] - other[0])) + unlike / 2 if overlaps or centres < _OFF_CENTRE else None


def _side_by_side(grid: Grid) -> list[Grid]:
    """Two pages in one photo, or two tables, have rows that do not match."""
    for cut in range(2, len(grid[0]) - 1):
        sides = [(sum(map(bool, row[:cut])), sum(map(bool, row[cut:]))) for row in grid]
        left_only, right_only = (sum(side[k] > 1 and not side[1 - k] for side in sides) for k in (0, 1))
        lengths = [sum(side[k] > 1 for side in sides) for k in (0, 1)]
        if min(left_only, right_only) > 0 and left_only + right_only > 3 and min(lengths) > 2:
            parts = ([row[part] for row in grid if any(row[part])] for part in (slice(cut), slice(cut, None)))
            return [table for part in parts for table in _side_by_side(part)]
    return [[row for row in grid if any(row)]]


def _with_broken_rows_joined(grid: Grid) -> Grid:
    """A value that is written high or low still belongs to the row that lacks it."""
    rows = [list(filter(None, row)) for row in grid]
    drops = [_drop(above, below) for above, below in pairwise(rows)]
    usual = sorted(drops)[len(drops) * 2 // 3] if drops else 0
    for n in sorted(range(len(drops)), key=lambda n: abs(drops[n])):
        pairs = list(zip(grid[n], grid[n + 1], strict=True))
        if drops[n] < _SAME_ROW * usual and not any(above and below for above, below in pairs):
            return _with_broken_rows_joined([*grid[:n], [a or b for a, b in pairs], *grid[n + 2 :]])
    return grid


def crowded_in(grid: Grid) -> Iterator[Cell]:
    """Two values in the place of one: they are one that was torn, or one corrects the other."""
    filled = [sum(map(bool, column)) for column in zip(*grid, strict=True)]
    for row in grid:
        for x, (cell, after) in enumerate(pairwise(row)):
            is_extra = 3 * min(filled[x : x + 2]) <= len(grid)
            if is_extra and cell and after and after.box[0] - cell.box[2] < _APART:
                yield from (cell, after)
