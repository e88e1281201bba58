"""Guards against hollow work: in a table of zeros or a straight line, every cell "follows"."""

import numpy as np

from grader.compare.precision import Precision
from grader.solve import Matrix, Solution, Vector

_POWERS = 10.0 ** np.arange(12)[:, None]
# A value still repeats with its last digit changed, if that is so small a part of the reference's change.
_JITTER, _BARELY = 6, 0.03
_MOST = 0.7  # Of a level's values.


def is_straight(values: Vector, precision: Precision) -> bool:
    """Whether three values or more were written, and all lie on one straight line."""
    nodes = np.flatnonzero(~np.isnan(values))
    if len(nodes) < 3:
        return False
    line = np.interp(nodes, nodes[[0, -1]], values[nodes[[0, -1]]])
    return bool((np.abs(values[nodes] - line) < precision.unit(line)).all())


def resolution(values: Matrix) -> int:
    """The most decimals that any value needs, whatever zeros were written after them."""
    sizes = values[np.abs(values) < 1e15]
    scaled = sizes * _POWERS
    whole = np.rint(scaled)
    enough = (np.abs(scaled - whole) <= 1e-12 * np.abs(whole)).all(axis=1)
    return int(enough.argmax()) if enough.any() else len(_POWERS)


def repeated_levels(values: Matrix, solution: Solution, precision: Precision) -> set[int]:
    """The levels that only repeat the one written before, while the reference has moved on."""
    if solution.recurrence.is_one_row:
        return set()
    computed = solution.recurrence.worked
    ends = values[:, solution.recurrence.fixed]
    values = values[:, computed]
    reference = solution.u[:, computed]
    # In most tables, every level is written and most of it has moved on.
    alike = (np.abs(np.diff(values, axis=0)) < _JITTER * precision.allowance(values[1:])).sum(axis=1)
    if not np.isnan(values).any() and (alike < min(len(values[0]), max(3, _MOST * len(values[0])))).all():
        return set()
    repeated = set()
    # A table that does change, but is written with too few digits, repeats itself wherever it changes slowly.
    varies = len(set(map(tuple, np.nan_to_num(values[~np.isnan(values).all(axis=1)]).tolist()))) > 2
    coarse = 10.0 ** -resolution(values) if varies else 0
    since, standing = 0, np.where(np.isnan(values[0]), reference[0], values[0])
    for j in (np.flatnonzero(~np.isnan(values[1:]).all(axis=1)) + 1).tolist():
        both = ~np.isnan(values[j]) & ~np.isnan(standing)
        allowance, change = precision.allowance(standing), np.abs(reference[j] - reference[since])
        jitter = _JITTER if both.sum() > 1 else 1  # One value alone may stand nearly still by chance.
        same = np.abs(values[j] - standing) < np.clip(_BARELY * change, allowance, jitter * allowance)
        # Rounding each step can stall a table that moves by a unit or so, which is honest work.
        moved = change > 2 * np.fmax(precision.allowance(reference[j]), coarse)
        ends_moved = j == 1 and (np.abs(ends[1] - ends[0]) > precision.allowance(ends[1])).any()
        whole = both.sum() >= min(2, computed.sum()) and same[both].all()
        # One column of changing numbers does not turn a block of zeros into work.
        nearly = (same & moved).sum() >= max(3, _MOST * both.sum())
        if ends_moved or not (whole or nearly):
            since, standing = j, values[j]
        elif (same & moved).any():
            repeated.add(j)
    return repeated


def stands_still(values: Matrix, solution: Solution, precision: Precision, slips: int) -> bool:
    """Whether every level is the same straight line, a copy of level 0, or the answer of an iteration.

    A steady state may be so too, but then it has no `slips`.
    """
    recurrence = solution.recurrence
    rows = np.where(solution.given, np.nan, values)[1:, recurrence.worked]
    rows = rows[~np.isnan(rows).all(axis=1)]
    if not (slips and len(rows) and (precision.agree(rows, rows[0]) | np.isnan(rows)).all()):
        return False
    if recurrence.is_iteration:
        return len(rows) > 1 and not solution.levels
    copies_start = (precision.agree(rows[0], solution.u[0, recurrence.worked]) | np.isnan(rows[0])).all()
    is_copied = len(rows) > 1 and (copies_start or bool(recurrence.names) or len(rows[0]) < 3)
    return slips > 1 and (is_copied or is_straight(rows[0], precision))
