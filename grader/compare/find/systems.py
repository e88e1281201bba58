"""The matrices and right-hand sides that implicit working writes out between one level and the next."""

from collections.abc import Iterator, Sequence

import numpy as np

from grader.compare.precision import Precision
from grader.ingest import Table
from grader.solve import Matrix, Solution, Vector

_ROUNDED = 2e-3  # Relative; coefficients are written to three figures or more.
_MAX_LEVELS = 200  # Nobody writes out more systems than this.


def written_systems(tables: Sequence[Table], solution: Solution) -> Iterator[Table]:
    """A right-hand side is the level before but for its ends, so it would pass for a level with slips."""
    rule, free = solution.recurrence.block(1).rule, solution.recurrence.worked
    size = int(free.sum())
    if rule.is_explicit or size < 3:
        return
    vectors: list[tuple[Table, Vector]] = []
    for table in tables:
        values = _numbers(table) if size in (len(table.rows), len(table.rows[0])) else np.empty((0, 0))
        if sorted(values.shape) == [1, size]:
            vectors.append((table, values.ravel()))
        elif values.shape == (size, size) and np.allclose(values, rule.a[free][:, free], rtol=_ROUNDED):
            yield table
    for n, (table, vector) in enumerate(vectors):
        if _is_a_right_side(vector, [before for _, before in vectors[max(0, n - 2) : n]], solution):
            yield table


def _numbers(table: Table) -> Matrix:
    rows = [[cell.number.value for cell in row if cell and cell.number] for row in table.rows]
    return np.array(rows) if len(set(map(len, rows))) == 1 else np.empty((0, 0))


def _is_a_right_side(vector: Vector, own: Sequence[Vector], solution: Solution) -> bool:
    """Of a step from the key, or from one of the student's `own` levels just before; and itself no level."""
    recurrence, allowance = solution.recurrence, 3 * Precision.of(solution).allowance(vector)
    free, fixed = recurrence.worked, recurrence.fixed

    def is_it(values: Vector) -> bool:
        return bool((np.abs(values - vector) < allowance).all())

    if any(map(is_it, [*own, *solution.u[:_MAX_LEVELS, free]])):
        return False
    for j in range(1, min(len(solution.u), _MAX_LEVELS)):
        for inner in (solution.u[j - 1, free], *own):
            block, old = recurrence.block(j), recurrence.before(solution.u, j).copy()
            old[-len(free) :][free] = inner
            right = -block.residual(old, np.where(fixed, solution.u[j], 0))
            if is_it(right[free]):
                return not is_it(block.advance(old)[free])
    return False
