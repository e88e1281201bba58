"""Lines up the rows of a typed table when some have fewer fields than others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from grader.ingest.model import Place, Reading
from grader.ingest.text.grids import is_data, is_progression
from grader.ingest.text.lines import SPACES, Field
from grader.ingest.text.numbers import reading

_ADRIFT = "its row is longer or shorter than the others, so its column is uncertain"

Cells = list[Reading | None]


def aligned(lines: Sequence[tuple[Place, list[Field]]], separator: str) -> list[Cells]:
    """The lines as rows of cells; a line without fields is an empty row."""
    rows = [[reading(field.text, place) for field in fields] for place, fields in lines]
    if separator == "\t" and len(_widths(rows)) > 1:
        # Typists press Tab twice to line things up; if that explains the uneven rows, close them up.
        closed = [[reading(field.text, place) for field in fields if field.text] for place, fields in lines]
        if len(_widths(closed)) == 1:
            rows = closed
    widths = _widths(rows)
    if not widths:
        return rows
    usual = max(widths, key=lambda width: (widths[width], width))
    spans = None
    if separator == SPACES:
        widest = max(len(row) for row in rows if is_data(row))
        full = [
            fields
            for (_, fields), row in zip(lines, rows, strict=True)
            if len(row) == widest and is_data(row)
        ]
        spans = _column_spans(full)
    # With single spaces, a longer row shows that the others have lost cells, but not which.
    longest = max(widths) if separator == SPACES else usual
    result = []
    for row, (_, fields) in zip(rows, lines, strict=True):
        if spans and len(row) != len(spans) and (columns := _columns_under(fields, spans)):
            by_column = dict(zip(columns, row, strict=True))
            result.append([by_column.get(column) for column in range(len(spans))])
        elif len(row) == usual < longest and not is_progression(row):
            result.append([cell and replace(cell, doubt=_ADRIFT) for cell in row])
        else:
            result.append(row if len(row) == usual else _without_positions(row, usual))
    return result


def _widths(rows: list[Cells]) -> Counter[int]:
    """How many rows of values there are of each length, leaving out labels where they can be told."""
    data = [row for row in rows if is_data(row)]
    return Counter(map(len, [row for row in data if not is_progression(row)] or data))


def _is_padded(fields: list[Field]) -> bool:
    return any(after.start - before.end > 1 for before, after in pairwise(fields))


def _column_spans(full_rows: list[list[Field]]) -> list[tuple[int, int]] | None:
    """The characters that each column covers, if spaces were used to keep the columns apart."""
    spans = [
        (min(field.start for field in column), max(field.end for field in column))
        for column in zip(*full_rows, strict=True)
    ]
    apart = all(left[1] <= right[0] for left, right in pairwise(spans))
    return spans if apart else None


def _columns_under(fields: list[Field], spans: list[tuple[int, int]]) -> list[int] | None:
    if not (_is_padded(fields) or (fields and fields[0].start > spans[0][1])):
        return None

    def distance(field: Field, column: int) -> int:
        return max(field.start, spans[column][0]) - min(field.end, spans[column][1])

    columns = [min(range(len(spans)), key=lambda column: distance(field, column)) for field in fields]
    return columns if len(set(columns)) == len(columns) else None


def _without_positions(row: Cells, width: int) -> Cells:
    if len(row) < 2:
        return row
    if is_progression(row) or not is_data(row):
        # A header often has no corner above the labels, so it lines up from the right.
        return [None] * (width - len(row)) + row if width - len(row) in (1, 2) else row
    if len(row) > width and not any(cell and cell.number for cell in row[width:]):
        return row
    return [cell if not cell or "=" in cell.text else replace(cell, doubt=_ADRIFT) for cell in row]
