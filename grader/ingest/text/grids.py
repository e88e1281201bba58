"""Cuts a sheet, or a run of lines, into its tables, leaving out titles, parameters and empty margins."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, zip_longest

from grader.ingest.model import Document, Line, Reading, Row, Table
from grader.ingest.text.words import words_in

_HEADER_ROWS = 3
_MAX_CAPTION = 200
_ROUNDED_STEP = 0.06  # The share by which steps between labels may differ, as for 0.33, 0.67 and 1.
_EVEN_STEPS = 0.6  # The share of the steps that must be so, which allows for a corner and a gap.
_WORDY = 0.4  # Columns with such a share of cells that hold no number are notes beside the table.


def read_grid(grid: Sequence[Sequence[Reading | None]], caption: str = "") -> Document:
    """A sheet, or a table that its file marks as one."""
    return Document(tuple(tables_in(grid, caption)), lines=tuple(filter(None, map(line_of, grid))))


def line_of(row: Sequence[Reading | None]) -> Line:
    """A cell that is more than a number may still hold some."""
    cells = filter(None, row)
    return tuple(word for c in cells for word in ([c] if c.number else words_in(c.text, c.place)))


def tables_in(grid: Sequence[Sequence[Reading | None]], caption: str = "") -> list[Table]:
    width = max(map(len, grid), default=0)
    rows = [(*row, *[None] * (width - len(row))) for row in grid]
    tables = []
    for panel in _side_by_side(rows):
        for title, block in _stacked(_attach_labels(panel), caption):
            parts = _side_by_side(block)
            for part in parts:
                found = _stacked(part, title) if len(parts) > 1 else [(title, part)]
                tables += [table for heading, body in found if (table := _trimmed(body, heading))]
    return tables


def is_progression(cells: Sequence[Reading | None]) -> bool:
    """Whether the cells hold evenly spaced numbers, as labels do, allowing for a corner and a gap."""
    values = [cell.label.value for cell in cells if cell and cell.label]
    steps = [after - before for before, after in pairwise(values)]
    if len(steps) < 2:
        return False
    usual = sorted(steps)[len(steps) // 2]
    even = sum(math.isclose(step, usual, rel_tol=_ROUNDED_STEP) for step in steps)
    return usual != 0 and even >= max(2, _EVEN_STEPS * len(steps))


def is_data(row: Sequence[Reading | None]) -> bool:
    """Whether a row holds values, rather than headings or pairs like `dx, 0.2`."""
    cells = [cell for cell in row if cell]
    numbers = sum(cell.number is not None for cell in cells)
    if numbers == len(cells) == 1:
        return not _is_named(cells[0])
    if numbers and cells[0].label and (cells[0].number or 2 * numbers == len(cells)):
        return True
    return 2 * numbers > len(cells)


def _is_named(cell: Reading) -> bool:
    return cell.label is not None and (cell.number is None or "=" in cell.text)


def _filled(row: Row) -> list[int]:
    return [column for column, cell in enumerate(row) if cell]


def _texts(row: Sequence[Reading | None]) -> list[str]:
    return [cell.text for cell in row if cell]


def _side_by_side(rows: list[Row]) -> list[list[Row]]:
    """Splits at empty columns, but only where what lies beyond is plainly a thing of its own."""
    columns = list(zip(*rows, strict=True))
    groups = [list(group) for filled, group in groupby(columns, any) if filled]
    panels = groups[:1]
    for group in groups[1:]:
        previous = panels[-1]
        repeats = len(group) > 1 and _texts(group[0])[-3:] == _texts(previous[0])[-3:]
        headed = min(len(group), len(previous)) > 2 and _corner(group[0]) == _corner(previous[0]) != ""
        if (repeats and is_progression(group[0])) or headed or _is_aside(group) or _is_aside(previous):
            panels.append(group)
        else:
            previous.extend(group)
    return [list(zip(*panel, strict=True)) for panel in panels]


def _corner(column: Row) -> str:
    first = next(cell for cell in column if cell)
    return "" if first.label else first.text


def _is_aside(columns: list[Row]) -> bool:
    cells = [cell for column in columns for cell in column if cell]
    return len(columns) > 1 and sum(cell.label is None for cell in cells) >= _WORDY * len(cells)


def _attach_labels(rows: list[Row]) -> list[Row]:
    """Where each row of values has a line such as `t = 0.02` above it, makes that line its first cell."""
    filled = [row for row in rows if any(row)]
    lone = [cells[0] if len(cells := [c for c in row if c]) == 1 else None for row in filled]
    heads = [k for k, cell in enumerate(lone[:-1]) if cell and _is_named(cell) and is_data(filled[k + 1])]
    if len(heads) < 2 or any(after - before != 2 for before, after in pairwise(heads[1:])):
        return rows
    labels = {k + 1: lone[k] for k in heads}
    return [(labels.get(k), *row) for k, row in enumerate(filled) if k + 1 not in labels]


def _stacked(rows: list[Row], caption: str) -> Iterator[tuple[str, list[Row]]]:
    """Splits a column of tables, giving each the text above it as its caption."""
    numbered = [(k, row) for k, row in enumerate(rows) if any(row)]
    above: list[Row] = []
    body: list[Row] = []
    for position, (k, row) in enumerate(numbered):
        data = is_data(row)
        following = numbered[position + 1][1] if position + 1 < len(numbered) else None
        if body and not data and _is_footer(row, body, following):
            body.append(row)
            continue
        if body and (not data or _starts_anew(row, body, following, after_gap=not any(rows[k - 1]))):
            yield _titled(above, body, caption)
            above, body, caption = [], [], ""
        (body if data else above).append(row)
    if body:
        yield _titled(above, body, caption)


def _is_footer(row: Row, body: list[Row], following: Row | None) -> bool:
    return is_progression(row) and not (following and is_data(following)) and len(body) > 1


def _starts_anew(row: Row, body: list[Row], following: Row | None, after_gap: bool) -> bool:
    if following is None or not is_data(following):
        return False
    previous = body[-1]
    lead = _filled(previous)[0]

    def labelled(other: Row) -> bool:
        cell = other[lead]
        return cell is not None and cell.label is not None

    if labelled(previous) and labelled(following) and not labelled(row) and len(body) > 1:
        # A header: nothing in the label column, and evenly spaced numbers or the same corner as before.
        corner = row[lead] and _texts(row)[0] == _texts(body[0])[0]
        if corner or (is_progression(row) and not is_progression(previous[lead + 1 :])):
            return True
    if not after_gap:
        return False
    widths = sorted(max(len(_filled(r)) for r in pair) for pair in (body[-2:], (row, following)))
    restarts = len(body) > 2 and _texts(row) == _texts(body[0]) != _texts(previous)
    return restarts or widths[1] - widths[0] > 1


def _titled(above: list[Row], body: list[Row], caption: str) -> tuple[str, list[Row]]:
    """Rows of words that span the columns are the table's header; those before them are its caption."""
    width = max(len(_filled(row)) for row in body)
    start = len(above)
    while start > max(0, len(above) - _HEADER_ROWS) and len(_filled(above[start - 1])) >= max(2, width / 2):
        start -= 1
    title = " ".join(_texts(above[start - 1])) if start else caption
    return title[:_MAX_CAPTION], above[start:] + body


def _trimmed(rows: list[Row], caption: str) -> Table | None:
    columns = [column for column in zip_longest(*rows) if any(column)]
    numbers = sum(cell.number is not None for column in columns for cell in column if cell)
    return Table(tuple(zip(*columns, strict=True)), caption) if numbers >= 2 else None
