"""Follows one cell back to its inputs and on to the cells that use it, for a person who asks why."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from grader.compare.assess import Assessment
from grader.compare.follow.allowances import mark
from grader.compare.unrolling import Move
from grader.compare.verdicts import Cell
from grader.compare.written import Written
from grader.solve import Solution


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
        again = _with_its_equation(cell, cells, method)
        cell = replace(cell, equation=again.equation, target=again.target)
    recurrence = method.recurrence
    reach = range(-1 if recurrence.unrolled else 0, recurrence.memory + 1)
    near = (other for other in cells if other.j - cell.j in reach)
    return Trace(
        cell,
        [other for other in near if cell.position in recurrence.sources_of(other.position)],
        [other for other in cells if cell.position in other.origins],
    )


def _with_its_equation(cell: Cell, cells: Sequence[Cell], method: Solution) -> Cell:
    if method.unrolled:
        inward, outward = Move.to_one_row(method), Move.to_the_drawing(method)
        return outward.cell(
            _with_its_equation(inward.cell(cell), list(map(inward.cell, cells)), method.unrolled)
        )
    readings = {other.position: other.reading for other in cells if other.reading}
    return mark(Written(readings, focus=cell.position), method).get(cell.position, cell)
