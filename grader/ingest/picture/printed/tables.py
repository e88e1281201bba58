"""Finds the tables in a panel: runs of rows of numbers, each with its header and its caption."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from grader.ingest.model import Reading, Table
from grader.ingest.picture.printed.columns import Cells, header_over, in_columns
from grader.ingest.picture.printed.panels import Row, foot_of, height_of
from grader.ingest.picture.printed.readings import Frame, grouped, is_close, is_columns_heading
from grader.ingest.picture.printed.words import Word
from grader.ingest.text.grids import is_progression, tables_in
from grader.ingest.text.numbers import reading

_HEADER_ROWS = 2
_FULL = 0.45  # A triangle of differences fills half of its rectangle.
_HEADER_ABOVE = 5.5  # In digit heights: a rule or an empty line may stand between.
_GAP, _WIDE_GAP = 1.6, 3.5  # Times the rows' pitch. After the second, even a row of the same length is new.
_WRAPPING = re.compile(r"[][():=…. ]+|\W*(?:np\.)?(?:array|matrix|float\d*)\W+|\W*dtype.*")
_VALUE = re.compile(r"^[^=]*\d{3}")
_FORMULA = re.compile(r"[-+*/x×·^]|.*[^\W\d][(\[]|[)\]].*[-+*/=].*|[-+*/^(].*[(\[]|.*[+*/^]")


@dataclass
class _Block:
    above: list[Row]
    body: list[Row] = field(default_factory=list)


def tables_of(rows: list[Row], numbers: dict[Word, Reading], frame: Frame) -> Iterator[Table]:
    def cell_of(words: Row) -> Reading | None:
        if not words:
            return None
        if len(words) == 1 and words[0] in numbers:
            return numbers[words[0]]
        cell = frame.phrase(words)
        parsed = reading(cell.text, cell.place)
        doubt = f"it seems to say {cell.text}, but is hard to read" if _VALUE.search(cell.text) else None
        return replace(cell, label=parsed.label if parsed else None, doubt=doubt)

    grids: list[tuple[str, list[list[Reading | None]]]] = []
    for block in _blocks(_unwrapped(rows)):
        columns, body = in_columns([_cells(row) for row in block.body])
        above, below = list(block.above), block.body[0]
        header: list[Cells] = []
        heading = above.pop() if above and is_columns_heading(above[-1]) else None
        while above and not heading and len(header) < _HEADER_ROWS and _is_just_above(above[-1], below):
            cells = header_over(above[-1], columns)
            if cells is None or (header and all(map(is_close, above[-1], above[-1][1:]))):
                break
            header.insert(0, cells)
            below = above.pop()
        grid = [[cell_of(words) for words in row] for row in header + body]
        if heading and heading[1].text != "1" and grids and len(grids[-1][1]) == len(grid):
            grids[-1] = grids[-1][0], [start + rest for start, rest in zip(grids[-1][1], grid, strict=True)]
        else:
            grids.append((frame.phrase(above[-1]).text if above else "", grid))
    for caption, grid in grids:
        yield from filter(_is_table, tables_in(grid, caption))


def _is_table(table: Table) -> bool:
    """Line numbers and the ticks of a plot line up too, but they are evenly spaced or scattered."""
    rows = [row for row in table.rows if any(cell and cell.number for cell in row)]
    values = [cell for row in rows for cell in row if cell and cell.number]
    if len(rows) == 1 or len(rows[0]) == 1:
        return len(values) > 2 and not is_progression(values)
    return len(values) >= _FULL * len(rows) * len(rows[0]) and not is_progression(values)


def _cells(row: Row) -> Cells:
    """Without brackets and signs, which stand in no column."""
    return list(grouped([word for word in row if word.is_number or not _WRAPPING.fullmatch(word.text)]))


def _is_values(row: Row) -> bool:
    cells = _cells(row)
    if is_columns_heading(row) or _is_formula(cells):
        return False
    count = sum(cell[0].is_number for cell in cells)
    names = sum(cell[-1].text.endswith("=") for cell in cells)
    # Several names make labels, as in `x=0.2 x=0.4`, or a line of a listing.
    return names < 2 and (
        2 * count > len(cells) or (2 * count == len(cells) > 0 and cells[0][0].is_number and not names)
    )


def _is_formula(cells: Cells) -> bool:
    """Working, code, or a line of a listing such as `y(0.1) = 0.9`."""
    is_call = 0 < len(cells) < 4 and cells[0][-1].text.endswith(("(", "["))
    return is_call or any(_FORMULA.fullmatch(cell[-1].text) for cell in cells[1:] if not cell[-1].is_number)


def _is_just_above(row: Row, below: Row) -> bool:
    return foot_of(below) - foot_of(row) < _HEADER_ABOVE * max(map(height_of, below))


def _unwrapped(rows: list[Row]) -> list[Row]:
    """numpy wraps a long row, and only its brackets say so."""
    joined: list[Row] = []
    start: int | None = None
    for row in rows:
        text = "".join(word.text for word in row)
        if start is not None and "[" not in text and _is_values(row):
            if "]" in text:
                joined[start:] = [[word for part in (*joined[start:], row) for word in part]]
                start = None
                continue
        else:
            start = len(joined) if text.rfind("[") > text.rfind("]") else None
        joined.append(row)
    return joined


def _blocks(rows: list[Row]) -> list[_Block]:
    blocks = [_Block([])]
    for row in rows:
        block, is_values = blocks[-1], _is_values(row)
        if block.body and (not is_values or _starts_anew(row, block.body)):
            blocks.append(block := _Block([]))
        (block.body if is_values else block.above).append(row)
    return [block for block in blocks if block.body]


def _starts_anew(row: Row, body: list[Row]) -> bool:
    """After a gap, a row of another length is another table."""
    drop = foot_of(row) - foot_of(body[-1])
    pitch = foot_of(body[-1]) - foot_of(body[-2]) if len(body) > 1 else 3 * height_of(row[0])
    return drop > _GAP * pitch and (len(_cells(row)) != len(_cells(body[-1])) or drop > _WIDE_GAP * pitch)
