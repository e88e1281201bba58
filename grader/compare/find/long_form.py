"""Turns a table with one value to a row, such as `i, j, U` or `x, t, T`, into an ordinary one."""

from collections.abc import Iterator
from itertools import combinations

from grader.compare.find.headings import is_aside
from grader.ingest import Reading, Row, Table

_MAX_COLUMNS = 9
_MIN_ROWS = 4
_REPEATING = 0.6  # A key column has at most so many different values for each row.
_DISTINCT, _FILLED = 0.8, 0.5  # The pairs of keys, as a share of the rows and of the grid that they span.


def pivots(table: Table) -> Iterator[Table]:
    """One table for each two columns that could be the keys, and each other that could be the values."""
    body = [row for row in table.rows if sum(bool(cell and cell.number) for cell in row) >= 2]
    if not 3 <= len(table.rows[0]) <= _MAX_COLUMNS or len(body) < _MIN_ROWS:
        return
    columns = list(zip(*body, strict=True))
    keys = {c: [_key(cell) for cell in column] for c, column in enumerate(columns)}
    repeating = [c for c, found in keys.items() if 2 <= len(set(found) - {None}) <= _REPEATING * len(body)]
    for a, b in combinations(repeating, 2):
        across, down = _filled_down(keys[a]), _filled_down(keys[b])
        pairs = set(zip(across, down, strict=True))
        if len(pairs) < _DISTINCT * len(body) or len(pairs) < _FILLED * len(set(across)) * len(set(down)):
            continue
        for c in set(keys) - {a, b}:
            if not is_aside([row[c] for row in table.rows]) and len(set(keys[c])) > 1:
                yield Table(_pivot(body, across, down, (a, b, c)), table.caption)


def _key(cell: Reading | None) -> float | None:
    return round(cell.label.value, 12) if cell and cell.label else None


def _filled_down(keys: list[float | None]) -> list[float]:
    """A key is often written only where it changes."""
    filled = [next(key for key in keys if key is not None)]
    for key in keys:
        filled.append(filled[-1] if key is None else key)
    return filled[1:]


def _pivot(
    body: list[Row], across: list[float], down: list[float], columns: tuple[int, int, int]
) -> tuple[Row, ...]:
    a, b, c = columns
    heads: dict[float, Reading | None] = {}
    sides: dict[float, Reading | None] = {}
    # A key that is given twice starts a second layer, which shows as a table that disagrees with itself.
    layers: list[dict[tuple[float, float], Reading | None]] = [{}, {}]
    for row, x, y in zip(body, across, down, strict=True):
        heads[x], sides[y] = heads.get(x) or row[a], sides.get(y) or row[b]
        layers[(x, y) in layers[0]][x, y] = row[c]
    order = sorted(heads)
    rows = [
        (sides[y], *cells)
        for layer in layers
        for y in sorted(sides)
        if any(cells := [layer.get((x, y)) for x in order])
    ]
    return ((None, *(heads[x] for x in order)), *rows)
