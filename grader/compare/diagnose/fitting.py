"""How well a table fits the equations of any scheme: a quick screen before it is marked against one."""

import math
from statistics import median

import numpy as np

from grader.compare.precision import Precision
from grader.solve import Mask, Matrix, Misconception, Scheme, Solution, System, Vector

_WORTH_MARKING = 0.55
_MAX_LEVELS_FITTED = 12


class Fitting:
    """The student's values, put into any scheme's equations one step at a time."""

    def __init__(self, values: Matrix, solution: Solution) -> None:
        self.values = np.where(np.isnan(values), values[:, ::-1], values) if solution.symmetric else values
        shown = np.count_nonzero(~np.isnan(self.values[:, ~solution.scheme.fixed]), axis=1) > 0
        self.levels = [j for j in range(1, len(values)) if shown[j] and (j == 1 or shown[j - 1])][
            :_MAX_LEVELS_FITTED
        ]
        written = self.values[~np.isnan(self.values)]
        precision = Precision.of(solution)
        self.noise = 4 * median(precision.allowance(written).tolist()) if written.size else 0.0
        self._new, self._old = self.values[self.levels], self.values[[j - 1 for j in self.levels]]
        self._is_whole = bool(self.levels) and not (np.isnan(self._new).any() or np.isnan(self._old).any())
        self._found: dict[Scheme, Vector] = {}
        self._start = solution.scheme.start
        self._own_residuals = self.residuals(solution.scheme)
        self._as_set = self.agreement(solution.scheme)
        checked = np.count_nonzero(~np.isnan(self._own_residuals))
        self._sees_all = checked == np.count_nonzero(~np.isnan(self.values[1:]))

    def residuals(self, scheme: Scheme) -> Vector:
        if scheme not in self._found:
            self._found[scheme] = self._residuals(scheme)
        return self._found[scheme]

    def _residuals(self, scheme: Scheme) -> Vector:
        """How far each cell is from its own equation; NaN where that needs a cell which is not written."""
        if not self.levels:
            return np.zeros(0)
        old = self._old
        if not self._is_whole:  # What the problem states need not be written.
            stated = [
                scheme.start if j == 1 else np.where(scheme.fixed, scheme.step(j - 1, row).c, np.nan)
                for j, row in zip(self.levels, old, strict=True)
            ]
            old = np.where(np.isnan(old), stated, old)
        unknown = np.isnan(old)
        old = np.where(unknown, 0, old)
        steps = [scheme.step(j, row) for j, row in zip(self.levels, old, strict=True)]
        constants, systems = np.array([step.c for step in steps]), [step.system for step in steps]
        if self._is_whole:
            return (_times(systems, "a", self._new) - _times(systems, "b", old) - constants).ravel()
        new = np.where(np.isnan(self._new) & scheme.fixed, constants, self._new)
        blank = np.isnan(new)
        blind = (
            _times(systems, "coupling", blank) + _times(systems, "abs_b", unknown) + np.isnan(self._new) > 0
        )
        misses = _times(systems, "a", np.where(blank, 0, new)) - _times(systems, "b", old) - constants
        return np.where(blind, np.nan, misses).ravel()

    def is_better(self, scheme: Scheme) -> bool:
        """Most equations hold, no fewer than with the rubric's own method, and it may mend one that fails."""
        if self.agreement(scheme) < max(_WORTH_MARKING, self._as_set):
            return False
        if not self._sees_all or (scheme.start != self._start).any():
            return True
        # Where its equations need an unwritten cell, a misconception shows in ours failing twice running.
        theirs, own = np.abs(self.residuals(scheme)), np.abs(self._own_residuals)
        failing = own > self.noise / 8
        untried = (np.isnan(theirs) & failing).reshape(len(self.levels), self.values.shape[1])
        return bool((failing & (theirs < own / 2)).any() or (untried[1:] & untried[:-1]).any())

    def agreement(self, scheme: Scheme) -> float:
        residuals = self.residuals(scheme)
        if not (count := np.count_nonzero(~np.isnan(residuals))):
            return 1  # Nothing can be told without marking.
        stiffness = scheme.step(1, scheme.start).system.stiffness
        return float(np.count_nonzero(np.abs(residuals) < self.noise * stiffness) / count)

    def fits_as_set(self, misconception: Misconception, fitted: float) -> bool:
        """Whether the fit only found the rubric's own method again."""
        if not math.isclose(fitted, misconception.right or 0, rel_tol=1e-3, abs_tol=1e-4):
            return False
        theirs, own = self.residuals(misconception.probes[0]), self._own_residuals
        return bool(
            ((np.abs(theirs - own) <= 1e-8 + 1e-5 * np.abs(own)) | (np.isnan(theirs) & np.isnan(own))).all()
        )

    def fitted(self, misconception: Misconception) -> float | None:
        """The equations are linear in the unknown, so each cell has its own estimate; most will agree."""
        assert misconception.right is not None
        at_right, beyond = (self.residuals(scheme) for scheme in misconception.probes)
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


def _times(systems: list[System], matrix: str, levels: Matrix | Mask) -> Matrix:
    """Each level, multiplied by that matrix of its own system. Mostly they all have the same."""
    if all(system is systems[0] for system in systems):
        return np.asarray(levels.dot(getattr(systems[0], matrix).T))
    return np.array(
        [getattr(system, matrix).dot(level) for system, level in zip(systems, levels, strict=True)]
    )
