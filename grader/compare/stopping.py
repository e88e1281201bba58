"""Where an iteration that runs to a tolerance ends for one student: where their own values meet the test."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from grader.compare.follow.lapses import own_path
from grader.compare.precision import Precision
from grader.compare.written import Written
from grader.solve import Matrix, Position, Solution

_Value = TypeVar("_Value")


def up_to_their_stop(written: Written, solution: Solution) -> tuple[Written, Solution]:
    """Without the rows after it, and with the key that shares the points among those up to it."""
    if not solution.recurrence.until:
        return written, solution
    with np.errstate(all="ignore"):
        stop = max(
            _stop(written.values(solution.u.shape), solution), *solution.rubric.marking.numbered_levels, 1
        )

    def before(cells: Mapping[Position, _Value]) -> dict[Position, _Value]:
        return {position: cell for position, cell in cells.items() if position[1] <= stop}

    readings, rivals, stages = before(written.readings), before(written.rivals), before(written.stages)
    return replace(written, readings=readings, rivals=rivals, stages=stages), solution.stopping_at(stop)


def _stop(values: Matrix, solution: Solution) -> int:
    recurrence = solution.recurrence
    assert recurrence.until
    is_met, own = recurrence.until.is_met, own_path(values, solution)
    final = int(np.flatnonzero((~np.isnan(values) & ~solution.given).any(axis=1)).max(initial=0))
    # Credit is for work shown, so neither a leap nor giving up makes a whole answer of a row or two.
    earliest = (solution.last + int(solution.given.all(axis=1, where=recurrence.worked).sum())) // 2
    if final < earliest:
        return solution.last
    met = next((j for j in range(earliest, final + 1) if is_met(own, j)), None)
    if met or any(is_met(table, final) for table in _as_they_may_have_had_it(values, own, final, solution)):
        return met or final
    is_right = Precision.of(solution).agree(own[final], solution.u[solution.last])[recurrence.worked].all()
    return (
        final if is_right and (final >= solution.last or solution.levels) else min(final + 1, len(values) - 1)
    )


def _as_they_may_have_had_it(values: Matrix, own: Matrix, final: int, solution: Solution) -> Iterator[Matrix]:
    """With the digits that were not written, or with one of the last rows as it was before a miscopy."""
    precision = Precision.of(solution)
    unit, last = precision.unit(own[final]), values[final]
    if (precision.agree(values[: final + 1], solution.u[: final + 1]) | np.isnan(values[: final + 1])).all():
        yield solution.u  # Nothing in it is wrong, so the key has the digits.
    for j, row in (
        (final, np.nan),
        (final - 1, np.nan),
        *((final, last + side * unit / 2) for side in (-1, 1)),
    ):
        changed = values[: final + 1].copy()
        changed[j] = row
        yield own_path(changed, solution)
    changed = values[: final + 1].copy()
    changed[final] += np.clip(own[final - 1] - last, -unit, unit)
    yield own_path(changed, solution)
