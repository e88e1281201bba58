"""Guards against hollow work: in a table of zeros or a straight line, every cell "follows"."""

import numpy as np

from grader.compare.agreement import Precision
from grader.solve import Matrix, Solution, Vector


def is_straight(values: Vector, precision: Precision) -> bool:
    """Whether three values or more were written, and all lie on one straight line."""
    nodes = np.flatnonzero(~np.isnan(values))
    if len(nodes) < 3:
        return False
    line = np.interp(nodes, nodes[[0, -1]], values[nodes[[0, -1]]])
    return bool((np.abs(values[nodes] - line) < precision.unit(line)).all())


def repeated_levels(values: Matrix, solution: Solution, precision: Precision) -> set[int]:
    """The levels that only repeat the one written before, while the reference has moved on."""
    computed = ~solution.scheme.fixed
    values, reference = values[:, computed], solution.u[:, computed]
    repeated = set()
    since, standing = 0, np.where(np.isnan(values[0]), reference[0], values[0])
    for j in (np.flatnonzero(~np.isnan(values[1:]).all(axis=1)) + 1).tolist():
        both = ~np.isnan(values[j]) & ~np.isnan(standing)
        if both.sum() < min(2, computed.sum()) or not precision.agree(values[j], standing)[both].all():
            since, standing = j, values[j]
        # Rounding each step can stall a table that moves by a unit or so, which is honest work.
        elif (np.abs(reference[j] - reference[since]) > 2 * precision.allowance(reference[j]))[both].any():
            repeated.add(j)
    return repeated


def is_hollow(values: Matrix, solution: Solution, precision: Precision) -> bool:
    """Whether no level was computed at all: each is one straight line, or a copy of level 0."""
    computed = ~solution.scheme.fixed
    shown = np.flatnonzero(~np.isnan(values[1:, computed]).all(axis=1)) + 1
    rows, reference = values[shown][:, computed], solution.u[shown][:, computed]
    if not len(rows) or not (precision.agree(rows, rows[0]) | np.isnan(rows)).all():
        return False
    # Far from the reference, that is: a table that stalls or lacks digits is still close to it.
    change = np.abs(reference - solution.u[0, computed]).max()
    wrong = np.abs(rows - reference) > np.fmax(0.1 * change, 3 * precision.allowance(reference))
    if wrong.sum() < 2:
        return False
    copies_start = (precision.agree(rows[0], solution.u[0, computed]) | np.isnan(rows[0])).all()
    return is_straight(rows[0], precision) or (len(rows) > 1 and (copies_start or computed.sum() < 3))
