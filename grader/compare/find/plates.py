"""Finds drawings of a plate, any way round and with or without its edges, and lays each out as one row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from grader.compare.find.patches import Patch
from grader.compare.find.placements import nearness
from grader.compare.find.soundness import soundness
from grader.ingest import Row, Table
from grader.solve import Drawing, Solution

_MARGIN = 4  # Lines: the two edges, and labels.
_MAX_PATCHES, _MAX_SWEEPS = 200, 30
_FOR_AN_EDGE, _FOR_A_NUMBER = 0.5, 0.2  # Against 1 for a right value.
_FILLED, _LIKE = 0.5, 0.5  # Shares of the unknown nodes.


class _Drawn(NamedTuple):
    row: Row
    lines: range
    """The rows of the patch that it takes."""


def plates_in(patches: Sequence[Patch], solution: Solution) -> list[Patch]:
    """One for each drawing; and one for all that are drawn alike, which may be successive sweeps."""
    drawing = solution.recurrence.drawing
    if drawing is None or not solution.recurrence.names:
        return []
    alike: dict[int, list[tuple[Patch, Row]]] = defaultdict(list)
    seen: set[int] = set()
    for patch in sorted(
        (one for one in patches[:_MAX_PATCHES] if not one.is_working), key=lambda patch: patch.start
    ):
        rows = [row for row in patch.table.rows if any(cell and cell.number for cell in row)]
        for row in _drawings(rows, drawing, solution):
            if seen.isdisjoint(own := {id(cell) for cell in row if cell}):
                alike[len(rows[0])].append((patch, row))
                seen |= own
    stacks = [
        stack
        for group in alike.values()
        for stack in ([group] if len(group) > 1 else []) + [[g] for g in group]
    ]
    return [
        replace(stack[0][0], table=Table(tuple(row for _, row in stack)), is_in_order=True)
        for stack in stacks
    ]


def _drawings(rows: Sequence[Row], drawing: Drawing, solution: Solution) -> Iterator[Row]:
    """From the top down, since sweeps may stand one under another."""
    if len(rows) <= _MAX_SWEEPS * len(drawing.known) and (found := _best(rows, drawing, solution)):
        yield from _drawings(rows[: found.lines.start], drawing, solution)
        yield found.row
        yield from _drawings(rows[found.lines.stop :], drawing, solution)


def _best(rows: Sequence[Row], drawing: Drawing, solution: Solution) -> _Drawn | None:
    values = np.array([[c.number.value if c and c.number else np.nan for c in row] for row in rows])
    keys, count = (
        solution.u[solution.exists.all(axis=1)][: min(solution.last + 1, _MAX_SWEEPS)],
        len(drawing.places),
    )
    padded, best, most = np.pad(values, 1, constant_values=np.nan), None, 0.0
    for grid, edges in zip(drawing.turns, drawing.turned(drawing.known), strict=True) if rows else ():
        inside = np.argwhere(grid >= 0)[np.argsort(grid[grid >= 0])]
        (top, left), (bottom, right) = inside.min(axis=0), inside.max(axis=0)
        spare = len(values) - (bottom - top + 1), len(values[0]) - (right - left + 1)
        for y, x in product(range(spare[0] + 1), range(spare[1] + 1)) if spare[1] <= _MARGIN else ():
            at = inside + np.array([y - top, x - left])
            own = values[tuple(at.T)]
            if (filled := np.count_nonzero(~np.isnan(own))) < _FILLED * count:
                continue
            near = np.nansum(nearness(own, keys, solution), axis=1).max()
            near += soundness(own, solution)
            around = padded[y - top + 1 :, x - left + 1 :][: len(grid), : len(grid[0])]
            framed = np.count_nonzero(np.abs(around - edges) <= 1e-3 * solution.scale)
            is_likely = near >= _LIKE * count or spare == (0, 0) or 2 * framed > np.isfinite(edges).sum()
            if (
                is_likely
                and (weight := round(near + _FOR_AN_EDGE * framed + _FOR_A_NUMBER * filled, 6)) > most
            ):
                cells = tuple(
                    c if (c := rows[row][column]) and (c.number or not c.text[0].isalpha()) else None
                    for row, column in at.tolist()
                )
                best, most = _Drawn(cells, range(y, y + bottom - top + 1)), weight
    return best
