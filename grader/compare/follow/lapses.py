"""Explains a slip by a misconception that shows in that one step, such as a bracket kept on the wrong side.

However many cells and stages the step spoils, it is one mistake.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from grader.compare.follow.unwritten_cells import charged_to, with_unseen_errors
from grader.compare.follow.walk import follow_through
from grader.compare.precision import Precision
from grader.compare.verdicts import Cause, Cell, Cells, Diagnosis, Lapse, Verdict
from grader.compare.written import Written
from grader.solve import Block, Matrix, Recurrence, Solution, Vector

_MAX_LAPSES, _MAX_ROWS = 3, 4
_ROUNDED = 3  # In allowances.
_BETTER_TOLD = (Cause.PRECISION, Cause.COPYING, Cause.WRONG_NEIGHBOUR, Cause.REPEATED)


def with_lapses(cells: Cells, written: Written, solution: Solution, recurrence: Recurrence) -> Cells:
    """`cells` are the verdicts without any. Errors in unwritten cells are then looked for as well."""
    blamed: list[tuple[Cell, Matrix]] = []
    with np.errstate(all="ignore"):
        while len(blamed) < _MAX_LAPSES and (
            found := next(_lapses(cells, written, solution, recurrence), None)
        ):
            culprit, changed, cells = found
            blamed.append((culprit, _key_of(changed, solution) - _key_of(recurrence, solution)))
            recurrence = changed
        cells = with_unseen_errors(cells, written, solution, recurrence)
        for culprit, effect in blamed:
            cells = charged_to(culprit, np.nan_to_num(effect, nan=np.inf), cells, solution)
    return cells


def own_path(values: Matrix, solution: Solution) -> Matrix:
    """The table with each NaN filled in, and with the stages of any lapse that its values show."""
    recurrence, precision, table = solution.recurrence, Precision.of(solution), values.copy()

    def gives(row: Vector, written: Vector) -> bool:
        return not (np.abs(row - written) >= _ROUNDED * precision.allowance(written)).any()

    for j, row in enumerate(values):
        block, old = recurrence.block_of(j), recurrence.before(table, j)
        if not gives(follow := block.advance(old), row) and j:
            others = ((other, other.advance(old)) for other in (one.block(j) for _, one in solution.lapses))
            block, follow = next(
                (one for one in others if gives(np.nan_to_num(one[1]), row)), (block, follow)
            )
        table[j] = block.filled(old, row, follow)
    return table


def _lapses(
    cells: Cells, written: Written, solution: Solution, recurrence: Recurrence
) -> Iterator[tuple[Cell, Recurrence, Cells]]:
    """Each as the cell to charge, the method with that step changed, and the verdicts by that method."""
    slips = _slips(cells)
    rows = sorted({cell.j for cell in slips if cell.j and cell.cause is not Cause.PRECISION})[:_MAX_ROWS]
    if not (rows and solution.lapses):
        return
    table = recurrence.completed(written.values(solution.u.shape)[: rows[-1]])
    for j in rows:
        order = recurrence.block(j).rule.order or list(range(len(recurrence.start)))
        first = min((cell for cell in slips if cell.j == j), key=lambda cell: order.index(cell.i))
        for misconception, other in solution.lapses:
            if _gives(other.block(j).advance(recurrence.before(table, j)), first):
                changed = _with_one_step(recurrence, j, other.block(j))
                after = follow_through(written, solution, changed)
                saved = len(slips) - len(_slips(after)) - 1
                if after[first.position].verdict is not Verdict.SLIP and saved >= (
                    first.cause in _BETTER_TOLD
                ):
                    lapse = Lapse(misconception.title, misconception.explain(0))
                    yield replace(first, diagnosis=Diagnosis(Cause.ARITHMETIC, lapse=lapse)), changed, after


def _slips(cells: Cells) -> list[Cell]:
    return [cell for cell in cells.values() if cell.verdict is Verdict.SLIP]


def _gives(row: Vector, cell: Cell) -> bool:
    assert cell.reading and cell.reading.number
    return bool(abs(row[cell.i] - cell.reading.number.value) < cell.acceptable[0][1])


def _with_one_step(recurrence: Recurrence, at: int, block: Block) -> Recurrence:
    return replace(recurrence, block=lambda j: block if j == at else recurrence.block(j))


def _key_of(recurrence: Recurrence, solution: Solution) -> Matrix:
    return recurrence.completed(np.full(solution.u.shape, np.nan))
