"""How well a table fits the equations of any method: a quick screen before it is marked against one."""

import math
from statistics import median

import numpy as np

from grader.compare.precision import Precision
from grader.solve import Block, Mask, Matrix, Misconception, Recurrence, Rule, Solution, Vector

_WORTH_MARKING = 0.55
_MAX_LEVELS_FITTED = 12
_AS_SET, _AS_SET_NEAR_ZERO = 1e-3, 1e-4  # A fitted value this near the right one, relatively or not, is it.


class Fitting:
    """The student's values, put into any method's equations one step at a time."""

    def __init__(self, values: Matrix, solution: Solution) -> None:
        self.values = solution.with_twins(values)
        shown = np.count_nonzero(~np.isnan(self.values[:, solution.recurrence.worked]), axis=1) > 0
        self.levels = [j for j in range(1, len(values)) if shown[j] and (j == 1 or shown[j - 1])][
            :_MAX_LEVELS_FITTED
        ]
        written = self.values[~np.isnan(self.values)]
        precision = Precision.of(solution)
        self.noise = 4 * median(precision.allowance(written).tolist()) if written.size else 0.0
        self._new = self.values[self.levels]
        self._old = np.array([solution.recurrence.before(self.values, j) for j in self.levels])
        self._is_whole = bool(self.levels) and not (np.isnan(self._new).any() or np.isnan(self._old).any())
        self._found: dict[Recurrence, Vector] = {}
        self._start = solution.recurrence.start
        self._own_residuals = self.residuals(solution.recurrence)
        self._as_set = self.agreement(solution.recurrence)
        checked = np.count_nonzero(~np.isnan(self._own_residuals))
        self._sees_all = checked == np.count_nonzero(~np.isnan(self.values[1:]))

    def residuals(self, recurrence: Recurrence) -> Vector:
        if recurrence not in self._found:
            self._found[recurrence] = self._residuals(recurrence)
        return self._found[recurrence]

    def _residuals(self, recurrence: Recurrence) -> Vector:
        """How far each cell is from its own equation; NaN where that needs a cell which is not written."""
        if not self.levels:
            return np.zeros(0)
        old, blocks = self._old, [recurrence.block(j) for j in self.levels]
        if recurrence.remembered_stages.any():
            table = recurrence.completed(self.values[: self.levels[-1]])
            old = np.array([recurrence.before(table, j) for j in self.levels])
        elif not self._is_whole:
            old = np.where(np.isnan(old), [_stated(recurrence, j) for j in self.levels], old)
        if any(block.rule.calls for block in blocks):
            return np.concatenate(list(map(_missed_by, blocks, old, self._new)))
        unknown = np.isnan(old)
        old = np.where(unknown, 0, old)
        constants, rules = np.array([block.constants for block in blocks]), [block.rule for block in blocks]
        if self._is_whole:
            return (_times(rules, "a", self._new) - _times(rules, "b", old) - constants).ravel()
        new = np.where(np.isnan(self._new) & recurrence.fixed, constants, self._new)
        blank = np.isnan(new)
        blind = _times(rules, "coupling", blank) + _times(rules, "abs_b", unknown) + np.isnan(self._new) > 0
        misses = _times(rules, "a", np.where(blank, 0, new)) - _times(rules, "b", old) - constants
        return np.where(blind, np.nan, misses).ravel()

    def is_better(self, recurrence: Recurrence) -> bool:
        """Most equations hold, no fewer than with the rubric's own method, and it may mend one that fails."""
        if self.agreement(recurrence) < max(_WORTH_MARKING, self._as_set):
            return False
        if not self._sees_all or (recurrence.start != self._start).any():
            return True
        # Where its equations need an unwritten cell, a misconception shows in ours failing twice running.
        theirs, own = np.abs(self.residuals(recurrence)), np.abs(self._own_residuals)
        failing = own > self.noise / 8
        untried = (np.isnan(theirs) & failing).reshape(len(self.levels), self.values.shape[1])
        return bool((failing & (theirs < own / 2)).any() or (untried[1:] & untried[:-1]).any())

    def agreement(self, recurrence: Recurrence) -> float:
        residuals = self.residuals(recurrence)
        if not (count := np.count_nonzero(~np.isnan(residuals))):
            return 1  # Nothing can be told without marking.
        stiffness = recurrence.block(1).rule.stiffness
        return float(np.count_nonzero(np.abs(residuals) < self.noise * stiffness) / count)

    def fits_as_set(self, misconception: Misconception, fitted: float) -> bool:
        """Whether the fit only found the rubric's own method again."""
        if not math.isclose(fitted, misconception.right or 0, rel_tol=_AS_SET, abs_tol=_AS_SET_NEAR_ZERO):
            return False
        theirs, own = self.residuals(misconception.probes[0]), self._own_residuals
        return bool(
            ((np.abs(theirs - own) <= 1e-8 + 1e-5 * np.abs(own)) | (np.isnan(theirs) & np.isnan(own))).all()
        )

    def fitted(self, misconception: Misconception) -> float | None:
        """The equations are linear in the unknown, so each cell has its own estimate; most will agree."""
        assert misconception.right is not None
        at_right, beyond = (self.residuals(recurrence) for recurrence in misconception.probes)
        slope = beyond - at_right
        telling = np.abs(slope) > 1e-9
        if np.count_nonzero(telling) < 2:
            return None
        at_right, slope = at_right[telling], slope[telling]
        estimates = (-at_right / slope)[np.argsort(-np.abs(slope))[:50]]
        agreeing = np.abs(at_right + estimates[:, None] * slope) < 2 * self.noise
        inliers = agreeing[agreeing.sum(axis=1).argmax()]
        if np.count_nonzero(inliers) < 2:
            return None
        return misconception.right - float(
            at_right[inliers] @ slope[inliers] / (slope[inliers] @ slope[inliers])
        )


def _stated(recurrence: Recurrence, j: int) -> Vector:
    """The old values of level j that need not be written: what the problem states, and stages, as 0."""
    table = np.where(recurrence.optional, 0, np.full((recurrence.memory, len(recurrence.start)), np.nan))
    for row, at in zip(table[::-1], range(j - 1, -1, -1), strict=False):
        np.copyto(row, recurrence.block_of(at).constants, where=recurrence.fixed | (at == 0))
    return table.ravel()


def _missed_by(block: Block, old: Vector, new: Vector) -> Vector:
    return np.where(np.isnan(new), np.nan, block.residual(old, block.filled(old, new, block.advance(old))))


def _times(rules: list[Rule], matrix: str, levels: Matrix | Mask) -> Matrix:
    """Each level, multiplied by that matrix of its own rule. Mostly they all have the same."""
    if all(rule is rules[0] for rule in rules):
        return np.asarray(levels.dot(getattr(rules[0], matrix).T))
    return np.array([getattr(rule, matrix).dot(level) for rule, level in zip(rules, levels, strict=True)])
