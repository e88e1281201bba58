"""Follows one cell back to its inputs and on to the cells that use it, for a person who asks why."""

from dataclasses import dataclass, replace

import numpy as np

from grader.compare.assess import Assessment
from grader.compare.follow.allowances import mark
from grader.compare.verdicts import Cell, Position
from grader.compare.written import Written


@dataclass(frozen=True)
class Trace:
    cell: Cell
    """With its equation and follow-through value, whatever its verdict."""
    feeds: list[Cell]
    """The cells in whose equation it stands."""
    carriers: list[Cell]


def trace(assessment: Assessment, cell: Cell) -> Trace:
    method, cells = assessment.method, assessment.cells
    assert method is not None
    if cell.equation is None:
        readings = {other.position: other.reading for other in cells if other.reading}
        again = mark(Written(readings, focus=cell.position), method).get(cell.position, cell)
        cell = replace(cell, equation=again.equation, target=again.target)
    scheme, (i, j), fed = method.scheme, cell.position, set[Position]()
    if j:
        fed |= {(int(k), j) for k in np.flatnonzero(scheme.step(j, method.u[j - 1]).system.coupling[:, i])}
    if j + 1 < len(method.u):
        fed |= {(int(k), j + 1) for k in np.flatnonzero(scheme.step(j + 1, method.u[j]).system.abs_b[:, i])}
    return Trace(
        cell,
        [other for other in cells if other.position in fed],
        [other for other in cells if cell.position in other.origins],
    )
