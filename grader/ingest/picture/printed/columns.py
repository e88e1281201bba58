"""Sets rows of numbers into columns by where they stand, and their headers over those columns."""

from collections import Counter
from statistics import median

from grader.ingest.picture.printed.panels import Row, height_of
from grader.ingest.picture.printed.readings import is_close

_FLUSH = 0.65  # The share of the columns with which a header's words begin or end,
_FLUSH_WITHIN = 0.6  # to within so many digit heights.

Span = tuple[float, float]
Cells = list[Row]
"""The words in each column of one row."""


def span_of(cell: Row) -> Span:
    return cell[0].box[0], cell[-1].box[2]


def in_columns(body: list[Cells]) -> tuple[list[Span], list[Cells]]:
    """The columns, and each row with an empty cell for each column that it leaves out."""
    counts = Counter(map(len, body))
    usual = max(counts, key=lambda count: (counts[count], count))
    # Tabs push a long value's neighbours out of line, so a full row is taken in order.
    full = [[span_of(cell) for cell in row] for row in body if len(row) == usual]
    columns = [
        (median(s[0] for s in spans), median(s[1] for s in spans)) for spans in zip(*full, strict=True)
    ]
    if len(counts) == 1:
        return columns, body
    order = list(columns)
    for row in body:
        if len(row) != usual:
            columns += [span for cell in row if all(_overlap(span := span_of(cell), c) <= 0 for c in columns)]
    columns.sort()
    grid = []
    for row in body:
        spans = [span_of(cell) for cell in row]
        places = _assigned(spans, columns)
        if len(row) == usual and (len(columns) == usual or places is None):
            places = [columns.index(span) for span in order]
        cells: Cells = [[] for _ in columns]
        for place, cell in zip(places or [_nearest(span, columns) for span in spans], row, strict=True):
            cells[place] = cells[place] + cell
        grid.append(cells)
    return columns, grid


def _overlap(one: Span, other: Span) -> float:
    """Negative by the width of the gap where there is none."""
    return min(one[1], other[1]) - max(one[0], other[0])


def _nearest(span: Span, columns: list[Span]) -> int:
    return max(range(len(columns)), key=lambda n: _overlap(span, columns[n]))


def _assigned(spans: list[Span], columns: list[Span]) -> list[int] | None:
    places = [_nearest(span, columns) for span in spans]
    return places if len(set(places)) == len(places) else None


def header_over(row: Row, columns: list[Span]) -> Cells | None:
    """The words of a row over each column; None if the row is a sentence or a title."""
    groups: Cells = []
    for word in row:
        if groups and is_close(groups[-1][-1], word):
            groups[-1].append(word)
        else:
            groups.append([word])
    if len(columns) == 1:
        return [row] if len(row) == 1 and _overlap(span_of(row), columns[0]) > 0 else None
    if len(groups) == len(columns):
        return groups
    if len(groups) == 1 and len(row) != len(columns) and not _stands_over(row, columns):
        return None
    cells: Cells = [[] for _ in columns]
    for group in groups:
        covered = [n for n, column in enumerate(columns) if _overlap(span_of(group), column) > 0]
        for word in group:
            span = span_of([word] if len(covered) > 1 else group)
            cells[_nearest(span, columns)].append(word)
    return cells if sum(map(bool, cells)) >= max(2, len(columns) / 2) else None


def _stands_over(row: Row, columns: list[Span]) -> bool:
    """Whether words begin or end with the columns, as a header's do even when one space parts them."""
    near = _FLUSH_WITHIN * height_of(row[0])
    flush = sum(
        any(abs(w.box[0] - left) < near or abs(w.box[2] - right) < near for w in row)
        for left, right in columns
    )
    return flush >= max(2, _FLUSH * len(columns))
