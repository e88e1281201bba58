"""Finds the one misconception, if there is one, that explains a table better than its slips do."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from grader.compare.diagnose.fitting import Fitting
from grader.compare.diagnose.shortcuts import arithmetic_in
from grader.compare.follow.allowances import mark
from grader.compare.precision import Precision
from grader.compare.verdicts import Cause, Cell, Cells, Verdict
from grader.compare.written import Written
from grader.errors import RubricError
from grader.solve import Mask, Matrix, Misconception, Recurrence, Solution

WRONG_INITIAL = "wrong_initial"

_EXPLAINED = 0.8  # Of the computed cells, a changed method must make this many correct or carried.
_SHORTLIST, _ACROSS_A_GAP = 6, 2
_FEW = 3
_NEARLY_ALL = 0.75
_NEAR = 0.05  # Relative; a slip that is carried on may move the values this far.
_MOVED = 3  # In allowances.
_IDLE = 0.1  # Of the reference's arithmetic. Nobody believes in a weight with which nothing changes.
_ROUND, _ROUND_NEAR_ZERO = 0.01, 1e-3  # A round value this near the fitted one, relatively or not, is tried.


@dataclass(frozen=True)
class MethodError:
    name: str
    explanation: str
    value: float | None = None
    """The r, weight or end value that was used, where it was fitted from the table."""
    cost: float = 0
    title: str = ""


def diagnose_method(
    written: Written, cells: Cells, solution: Solution
) -> tuple[MethodError, Solution] | None:
    """The misconception, and the answer key of the method that the student did use."""
    slips = [
        cell for cell in cells.values() if cell.verdict is Verdict.SLIP and cell.cause is not Cause.PRECISION
    ]
    if (len(slips) < 2 and not any(cell.j <= 1 for cell in slips)) or _are_scattered(slips, cells, solution):
        return None
    best, fewest = None, _slips(cells)
    with np.errstate(all="ignore"):
        table = Fitting(written.values(solution.u.shape), solution)
        candidates = [*_from_catalogue(table, solution), *_wrong_initial(table, cells, solution)]
        if table.levels:
            candidates = sorted(candidates, key=lambda found: -round(table.agreement(found[1]), 1))[
                :_SHORTLIST
            ]
        plausible = list(_solved(candidates, table.values, solution))
        if not table.levels:  # No step can be tested, and each marking must cross the whole gap.
            plausible = sorted(plausible, key=lambda found: _distance(table.values, found[1]))[:_ACROSS_A_GAP]
        elif solution.recurrence.names:  # With small steps, several schemes all but fit.
            plausible.sort(key=lambda found: np.count_nonzero(~_is_near(table.values, found[1])))
        for error, theirs, must_save in plausible:
            if not fewest:
                break
            marked = mark(written, theirs)
            count = _slips(marked)
            if count < fewest and count <= _slips(cells) - must_save and _explains(marked, solution):
                best, fewest = (error, theirs), count
    return best


def _solved(
    candidates: Iterable[tuple[MethodError, Recurrence, int]], values: Matrix, solution: Solution
) -> Iterator[tuple[MethodError, Solution, int]]:
    """Those that the table could show, each with its own answer key."""
    for error, recurrence, must_save in candidates:
        with suppress(RubricError):
            theirs = _key_of(recurrence, solution)
            if _could_show(values, theirs) and (
                error.value is None
                or _is_usual(error, solution)
                or arithmetic_in(theirs.u, solution) >= _IDLE
            ):
                yield error, theirs, must_save


@lru_cache(maxsize=40)
def _key_of(recurrence: Recurrence, solution: Solution) -> Solution:
    """The usual mistakes are the same throughout a class."""
    return Solution.of(solution.rubric, recurrence, like=solution)


def _is_near(values: Matrix, theirs: Solution) -> Mask:
    return Precision.of(theirs).agree(values, theirs.u)


def _distance(values: Matrix, theirs: Solution) -> float:
    return float(np.nanmean(np.abs(values - theirs.u)[1:]))


def _is_usual(error: MethodError, solution: Solution) -> bool:
    return any(one.name == error.name and error.value in one.usual for one in solution.misconceptions)


def _are_scattered(slips: list[Cell], cells: Cells, solution: Solution) -> bool:
    """A misconception shows level after level, all along one, or at a corner; a few lone slips are none."""
    where, last = (
        {cell.position for cell in slips},
        len(solution.recurrence.start) - len(solution.recurrence.stages) - 1,
    )
    corners = [node for node, values in solution.recurrence.corners.items() if len(set(values)) > 1]
    levels = {cell.j for cell in cells.values() if cell.reading and cell.j}
    return (
        len(slips) <= _FEW
        and len(levels) == max(levels, default=0) >= _FEW
        and not any((i, j + 1) in where or any(abs(i - node) <= j <= 1 for node in corners) for i, j in where)
        and (not last or 2 * max(Counter(j for _, j in where).values()) < last)
    )


def against_the_reference(cells: Cells, solution: Solution) -> Cells:
    """Cells marked by the student's method: those that follow it, but miss the reference, are carried."""
    precision, result = Precision.of(solution), {}
    for (i, j), cell in cells.items():
        expected = solution.u[j, i]
        if cell.reading and cell.reading.number and cell.verdict in (Verdict.CORRECT, Verdict.CARRIED):
            right = precision.agree(np.array(cell.reading.number.value), expected)
            cell = (
                replace(cell, verdict=Verdict.CORRECT, origins=())
                if right
                else replace(cell, verdict=Verdict.CARRIED)
            )
        if np.isfinite(expected):
            result[i, j] = replace(cell, expected=float(expected))
    return result


def _slips(cells: Cells) -> int:
    return sum(cell.verdict is Verdict.SLIP and cell.cause is not Cause.PRECISION for cell in cells.values())


def _could_show(values: Matrix, theirs: Solution) -> bool:
    """Whether the values are near that method's own, or take steps large enough to put it to the test.

    An unstable method would excuse any number after a gap, and a tiny r any numbers that hardly move.
    """
    allowance = Precision.of(theirs).allowance(values)[1:]
    computed = ~np.isnan(values[1:]) & ~theirs.given[1:]
    near = np.abs(values - theirs.u)[1:] < allowance + _NEAR * np.abs(values[1:])
    known = (~np.isnan(values[:-1]) | theirs.given[:-1]) & ~theirs.recurrence.optional
    has_inputs = 2 * known.sum(axis=1, keepdims=True) > np.count_nonzero(~theirs.recurrence.optional)
    tested = has_inputs & (np.abs(np.diff(values, axis=0)) > _MOVED * allowance)
    return bool(2 * ((near | tested) & computed).sum() >= computed.sum())


def _explains(cells: Cells, solution: Solution) -> bool:
    computed = [cell for cell in cells.values() if cell.reading and not solution.given[cell.j, cell.i]]
    return sum(
        c.verdict is not Verdict.SLIP or c.cause is Cause.PRECISION for c in computed
    ) >= _EXPLAINED * len(computed)


def _from_catalogue(table: Fitting, solution: Solution) -> Iterator[tuple[MethodError, Recurrence, int]]:
    """Each candidate that is worth marking, with the number of slips that it must explain away."""
    for misconception in solution.misconceptions:
        with suppress(RubricError):
            if misconception.right is None:
                if table.is_better(misconception.probes[0]):
                    yield _error(misconception, None), misconception.probes[0], 1
                continue
            for value in _values_to_try(table, misconception):
                if table.is_better(recurrence := misconception.with_value(value)):
                    yield _error(misconception, value), recurrence, 2


def _error(misconception: Misconception, value: float | None) -> MethodError:
    return MethodError(
        misconception.name, misconception.explain(value or 0), value, title=misconception.title
    )


def _values_to_try(table: Fitting, misconception: Misconception) -> list[float]:
    """Simplest first: a usual mistake, then round numbers near the fitted one."""
    fitted = table.fitted(misconception)
    if fitted is not None and table.fits_as_set(misconception, fitted):
        return []
    if fitted is None:
        values = [] if table.levels else list(misconception.usual)
    elif not abs(fitted) < 1e12:
        values = []
    else:
        rounded = [round(fitted, 2), *(float(f"{fitted:.{figures}g}") for figures in (3, 4, 7))]
        values = [
            v
            for v in (*misconception.usual, *rounded)
            if abs(v - fitted) <= _ROUND * abs(fitted) + _ROUND_NEAR_ZERO
        ]
    return [value + 0.0 for value in dict.fromkeys(values) if value >= misconception.lowest]


def _wrong_initial(
    table: Fitting, cells: Cells, solution: Solution
) -> Iterator[tuple[MethodError, Recurrence, int]]:
    """Most of the first level written is wrong, and the work goes on from it."""
    has_a_start = solution.exists[0, solution.recurrence.worked].all()
    if not (has_a_start and any(cell.j <= 1 and cell.verdict is Verdict.SLIP for cell in cells.values())):
        return
    free, recurrence = solution.recurrence.worked, solution.recurrence
    j = int(np.isnan(table.values[0, free]).all())
    row = table.values[j]
    wrong = ~Precision.of(solution).agree(row, solution.u[j]) & free
    fresh = [cell for cell in cells.values() if cell.j == j and cell.verdict is Verdict.SLIP]
    miscopied = sum(cell.cause in (Cause.COPYING, Cause.PRECISION) for cell in fresh)
    if (
        np.isnan(row[free]).any()
        or wrong.sum() < max(2, _NEARLY_ALL * free.sum())
        or 2 * miscopied >= len(fresh)
    ):
        return
    start = np.where(free, row, recurrence.start)
    if j:  # Level 0 was left out, so it is worked back from level 1.
        # That fits any row at all, so nearly every equation of the level must have failed.
        if len(fresh) * (2 if solution.symmetric else 1) < _NEARLY_ALL * free.sum():
            return
        block, start = recurrence.block(1), recurrence.start.copy()
        follow = block.advance(old := recurrence.before(solution.u, 1))
        if not np.isfinite(miss := (row - follow)[free]).all():
            return
        gain = block.slopes(old, follow).gain[:, -len(start) :]
        start[free] += np.linalg.lstsq(gain[np.ix_(free, free)], miss)[0]
    why = "Your table starts from other values than the initial condition, and goes on correctly from those."
    error = MethodError(WRONG_INITIAL, why, title="The wrong initial condition")
    yield error, replace(recurrence, start=start, first_block=None), 2 if solution.symmetric else 3
