"""Tells what a table's cells hold: single values, columns of values, or whole parts of the page."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

from grader.files.encoding import plain
from grader.ingest.formats.flow.blocks import Block, Grid, Mark, Picture, Unread, check_size, text_of
from grader.ingest.text.numbers import MAX_CELL_LENGTH, parse_number
from grader.ingest.text.words import spans_in

MAX_SPAN = 100

_WRAPPED = re.compile(
    r"(?:[-−–]\n)?[-−–]?\d*\n?[.,](?:\n?\d)+(?:\n?[eE]\n?[-−+]?(?:\n?\d){1,3})?|[-−–]\n\d+", re.ASCII
)
_HEADER_LINES = 2
_WRAPPED_LINES = 3


class _Cell:
    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        self.lines = [" ".join(line.split()) for line in plain(text_of(blocks)).rstrip().split("\n")]
        self.filled = list(filter(None, self.lines))
        self.numbers = sum(parse_number(line) is not None for line in self.filled)
        self.is_wrapped = 1 < len(self.filled) <= _WRAPPED_LINES and bool(
            _WRAPPED.fullmatch("\n".join(self.filled))
        )

    @property
    def text(self) -> str:
        return ("" if self.is_wrapped else " ").join(self.filled)

    @property
    def is_stack(self) -> bool:
        return self.numbers >= max(2, len(self.filled) - _HEADER_LINES)

    @property
    def listed_lines(self) -> int:
        """How many lines hold several numbers, apart from those that carry on a sum."""
        counts = (sum(span[2] for span in spans_in(line)) for line in self.filled if line[0] not in "=≈+")
        return sum(count > 1 for count in counts)


def table(rows: Sequence[Sequence[Sequence[Block]]]) -> Iterator[Block]:
    """A table of values as a grid, and one that only lays out the page as what it holds."""
    check_size("a table", len(rows) * max(map(len, rows), default=0))
    cells = [[_Cell(cell) for cell in row] for row in rows]
    frames = _is_a_frame(cells)
    for lays_out, run in groupby(cells, lambda row: frames or _lays_out(row)):
        if lays_out:
            for row in run:
                for cell in row:
                    yield from [Mark.BREAK] if len(row) > 1 else []
                    yield from cell.blocks
                    yield from [] if text_of(cell.blocks).endswith("\n") else ["\n"]
        else:
            yield from _grid(list(run))


def _is_a_frame(rows: list[list[_Cell]]) -> bool:
    cells = [cell for row in rows for cell in row]
    if all(len(row) < 2 for row in rows):
        return len(cells) < 2 or any(cell.listed_lines and not cell.is_wrapped for cell in cells)
    pictured = any(isinstance(block, Picture) for cell in cells for block in cell.blocks)
    return pictured and sum(cell.numbers for cell in cells) < 2


def _lays_out(row: list[_Cell]) -> bool:
    if any(isinstance(block, Grid) and _has_values(block) for cell in row for block in cell.blocks):
        return True
    if any(len(cell.text) > MAX_CELL_LENGTH and not cell.is_stack for cell in row):
        return True
    if sum(cell.numbers == len(cell.filled) == 1 for cell in row) > 1:
        return False
    return any(len(cell.filled) > 1 and cell.listed_lines > 1 for cell in row)


def _has_values(grid: Grid) -> bool:
    return sum(parse_number(text) is not None for row in grid.rows for text in row) > 1


def _grid(rows: list[list[_Cell]]) -> Iterator[Block]:
    texts: list[Sequence[str]] = []
    struck: set[tuple[int, int]] = set()
    for row in rows:
        struck.update(
            (len(texts), x) for x, cell in enumerate(row) if not cell.filled and Mark.STRUCK in cell.blocks
        )
        texts += _unstacked(row) or [[cell.text or _nested_text(cell) for cell in row]]
    yield Grid(texts, struck)
    yield from (b for row in rows for cell in row for b in cell.blocks if isinstance(b, Picture | Unread))


def _nested_text(cell: _Cell) -> str:
    grids = (block for block in cell.blocks if isinstance(block, Grid))
    return " ".join(text for grid in grids for row in grid.rows for text in row if text)


def _unstacked(row: list[_Cell]) -> list[Sequence[str]]:
    """The rows that a row stands for, if each of its cells holds a column."""
    heights = {len(cell.filled) for cell in row if cell.is_stack and not cell.is_wrapped}
    stacks = [cell for cell in row if cell.is_stack and len(cell.filled) in heights]
    others = sum(cell.numbers > 0 for cell in row) - len(stacks)
    # Two values in one cell of an ordinary row are a doubt about that cell, not a new row.
    if not stacks or others > (len(stacks) if max(heights) > 2 else 0):
        return []
    columns = [
        (cell.filled if len(heights) == 1 else cell.lines) if cell in stacks else [cell.text] for cell in row
    ]
    return list(zip_longest(*columns, fillvalue=""))
