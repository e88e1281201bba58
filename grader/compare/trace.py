"""Follows one cell back to its inputs and on to the cells that use it, for a person who asks why."""

from dataclasses import dataclass, replace

from grader.compare.assess import Assessment
from grader.compare.follow.allowances import mark
from grader.compare.verdicts import Cell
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
    recurrence = method.recurrence
    near = (other for other in cells if 0 <= other.j - cell.j <= recurrence.memory)
    return Trace(
        cell,
        [other for other in near if cell.position in recurrence.inputs_of(other.position)],
        [other for other in cells if cell.position in other.origins],
    )
