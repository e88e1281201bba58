"""Credit is for work shown: finds tables that would earn it though they could be made without the steps."""

from collections import Counter
from itertools import pairwise

import numpy as np

from grader.compare.precision import Precision
from grader.compare.reasons import Reason
from grader.compare.verdicts import Cause, Cells, Verdict
from grader.solve import Mask, Matrix, Solution, Vector

_WORTH_A_LOOK = 1 / 3  # Of the points.
# For each share of the points that it earns, a table must show this share of the reference's arithmetic.
_ENOUGH, _ENOUGH_WITH_FEW_DIGITS = 0.45, 0.2
_NO_CHANGE, _MOST_FIGURES = 3, 4  # In allowances; and for any one value.
_NEARLY_ALL, _SIMPLER = 0.75, 0.8
_TOO_SIMPLE = "the values that earn credit change too little, or too simply, to show that the steps were done"


def shortcuts(
    values: Matrix, cells: Cells, solution: Solution, score: float, is_another_method: bool
) -> list[Reason]:
    """Why a person should look before so much credit is released. Another method has no start of its own."""
    share = score / solution.rubric.marking.points
    if not _WORTH_A_LOOK < share < 1 or any(cell.verdict is Verdict.UNSURE for cell in cells.values()):
        return []
    credited = np.zeros(values.shape, bool)
    for cell in cells.values():
        credited[cell.j, cell.i] = cell.verdict is not Verdict.SLIP or cell.cause in (
            Cause.PRECISION,
            Cause.COPYING,
        )
    values = solution.with_twins(values)
    is_brief = sum(cell.cause is Cause.PRECISION for cell in cells.values()) > 2
    if arithmetic_in(values, solution, credited) < share * (_ENOUGH_WITH_FEW_DIGITS if is_brief else _ENOUGH):
        return [Reason(_TOO_SIMPLE)]
    if not is_another_method and (j := _easy_start(values, cells, solution)) is not None:
        where = f"{solution.recurrence.rows.noun} {j}"
        return [
            Reason(f"the table goes on from values of its own at {where}, which make the steps far easier")
        ]
    return []


def arithmetic_in(values: Matrix, solution: Solution, counted: Mask | bool = True) -> float:
    """The figures by which the marked values change from level to level, as a share of the reference's."""
    levels = np.flatnonzero(solution.marked.any(axis=1) | ~np.isnan(values).all(axis=1))
    levels = np.union1d([0], levels)
    reference, own = solution.u[levels], values[levels]
    own[0] = np.where(np.isnan(own[0]), reference[0], own[0])
    for before, row in pairwise(own):
        np.copyto(row, before, where=np.isnan(row))
    precision, marked = Precision.of(solution), solution.marked[levels][1:]
    needed = _figures_of_change(reference, precision)[marked].sum()
    shown = _figures_of_change(own, precision)[(solution.marked & counted)[levels][1:]].sum()
    return float(shown / needed) if needed else 1


def _figures_of_change(levels: Matrix, precision: Precision) -> Matrix:
    """A change of 0.1250 has three, of 0.0500 one, and of a few units in the last place none."""
    with np.errstate(all="ignore"):
        change = np.nan_to_num(np.abs(np.diff(levels, axis=0)), posinf=0)
        units = np.rint(change / precision.unit(levels[1:])).clip(1, 1e15)
        zeros = sum(units % 10**n == 0 for n in range(1, 15))
        figures = np.minimum(np.floor(np.log10(units)) + 1 - zeros, _MOST_FIGURES)
        return np.where(change > _NO_CHANGE * precision.allowance(levels[1:]), figures, 0)


def _easy_start(values: Matrix, cells: Cells, solution: Solution) -> int | None:
    """The level at which the table leaves the reference all at once, for round numbers or nearly a line."""
    precision, free = Precision.of(solution), solution.recurrence.worked
    off = Counter(
        cell.j
        for cell in cells.values()
        if cell.verdict in (Verdict.SLIP, Verdict.CARRIED) and cell.cause is not Cause.PRECISION
        if not any(j < cell.j for _, j in cell.origins)
    )
    j = min(
        (j for j, count in off.items() if count >= max(min(2, free.sum()), _NEARLY_ALL * free.sum() - 1)),
        default=None,
    )
    if j is None or np.isnan(values[j, free]).any() or np.isnan(values[j + 1 :, free]).all():
        return None
    own = np.where(np.isnan(values[j]), solution.u[j], values[j])
    if solution.recurrence.names:  # Its columns lie along no line, so what is easy is a row of round numbers.
        is_simpler = free.sum() > 1 and all(float(f"{value:.2g}") == value for value in own[free])
    else:
        is_simpler = _bends(own, precision) < _SIMPLER * _bends(solution.u[j], precision)
    zeros = [np.count_nonzero(level[free] == 0) / free.sum() for level in (own, solution.u[j])]
    return j if is_simpler or zeros[0] >= _NEARLY_ALL > zeros[1] else None


def _bends(level: Vector, precision: Precision) -> int:
    """The nodes at which it is not straight, and at which a step therefore changes it."""
    return int((np.abs(np.diff(level, 2)) > _NO_CHANGE * precision.allowance(level[1:-1])).sum())
