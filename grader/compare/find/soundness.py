"""How well values fit equations that are solved at once. After a slip, nothing else shows which is which."""

from contextlib import suppress
from functools import lru_cache

import numpy as np

from grader.compare.precision import Precision
from grader.errors import RubricError
from grader.solve import Matrix, Solution, Vector

_ROUNDED = 3  # In allowances, for each unit of weight.
_MAX_UNKNOWNS = 50  # More are solved by a program, which holds few misconceptions.


def soundness(row: Vector, solution: Solution) -> int:
    """How many equations hold, as they are set or under the misconception that makes most hold."""
    if not solution.recurrence.is_one_row:
        return 0
    matrices, sums, rounding = _systems(solution)
    with np.errstate(all="ignore"):
        missed = np.abs(matrices @ np.nan_to_num(row) - sums)
    return int((missed < _ROUNDED * rounding * Precision.of(solution).allowance(row)).sum(axis=1).max())


@lru_cache(maxsize=2)
def _systems(solution: Solution) -> tuple[Matrix, Matrix, Matrix]:
    blocks = [solution.recurrence.block(1)]
    for misconception in solution.misconceptions if len(solution.columns) <= _MAX_UNKNOWNS else ():
        with suppress(RubricError):
            blocks.append(misconception.probes[0].block(1))
    return (
        np.array([block.rule.a for block in blocks]),
        np.array([block.constants for block in blocks]),
        np.array([block.rule.rounding for block in blocks]),
    )
