"""The geometry of the picture that shows how each slip spread through the grid."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.compare import Cell, Position, Verdict
from grader.report.student.grid import shown_levels
from grader.solve import Solution

_MAX_LEVELS, _MAX_NODES = 25, 11
_LEFT, _TOP, _ACROSS, _DOWN = 64, 44, 52, 40
_CLEARANCE = 12

Point = tuple[float, float]


@dataclass(frozen=True)
class Spread:
    width: int
    height: int
    columns: Sequence[tuple[str, float]]
    rows: Sequence[tuple[int, float]]
    dots: Sequence[tuple[Point, Cell]]
    arrows: Sequence[tuple[Point, Point]]
    partial: bool


def spread(cells: Sequence[Cell], solution: Solution) -> Spread | None:
    slips = [cell for cell in cells if cell.verdict is Verdict.SLIP]
    if not slips or solution.recurrence.unrolled:  # Solved at once, every value carries it.
        return None
    levels, nodes = shown_levels(cells, _MAX_LEVELS), sorted({cell.i for cell in cells})
    first = min(max(0, nodes.index(slips[0].i) - _MAX_NODES // 2), max(0, len(nodes) - _MAX_NODES))
    xs = {i: _LEFT + _ACROSS * n for n, i in enumerate(nodes[first : first + _MAX_NODES])}
    ys = {j: _TOP + _DOWN * n for n, j in enumerate(levels)}
    shown = {cell.position: cell for cell in cells if cell.i in xs and cell.j in ys}
    arrows = [
        _shortened((xs[source[0]], ys[source[1]]), (xs[cell.i], ys[cell.j]))
        for cell in shown.values()
        if cell.verdict is Verdict.CARRIED
        for source in _sources(cell, shown, solution)
    ]
    dots = [((xs[cell.i], ys[cell.j]), cell) for cell in shown.values()]
    width, height = max(xs.values()) + 28, max(ys.values()) + 20
    columns = [
        (solution.recurrence.names[i] if solution.recurrence.names else f"i = {i}", x) for i, x in xs.items()
    ]
    return Spread(width, height, columns, list(ys.items()), dots, arrows, len(shown) < len(cells))


def _sources(cell: Cell, shown: dict[Position, Cell], solution: Solution) -> Iterator[Position]:
    """The neighbours through which a slip reached this cell; failing those, the slip itself."""
    level_with = [i for i, j in cell.origins if j == cell.j]
    near = [
        (i, j)
        for i, j in solution.recurrence.sources_of(cell.position)
        if j < cell.j or solution.recurrence.names or any(abs(i - k) < abs(cell.i - k) for k in level_with)
    ]
    feeding = [
        position
        for position in near
        if position in shown
        and (position in cell.origins or set(shown[position].origins) & set(cell.origins))
    ]
    yield from feeding or [origin for origin in cell.origins[:1] if origin in shown]


def _shortened(start: Point, end: Point) -> tuple[Point, Point]:
    dx, dy = end[0] - start[0], end[1] - start[1]
    share = _CLEARANCE / math.hypot(dx, dy)
    return (
        (round(start[0] + share * dx), round(start[1] + share * dy)),
        (round(end[0] - share * dx), round(end[1] - share * dy)),
    )
