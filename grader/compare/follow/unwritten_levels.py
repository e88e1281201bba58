"""Explains several wrong cells of a level by one or two errors in cells that were never written."""

from functools import cached_property

import numpy as np

from grader.compare.follow.in_hand import Blind
from grader.compare.follow.trial import Trial
from grader.solve import Matrix, Solution, Vector

# Pairs of possible errors are tried in one matrix, whose size is the square of this.
_MAX_SIGNATURES = 800


class Gap:
    """An error in a hidden cell leaves a known pattern on the row; only its size is free.

    So a row of invented numbers is not excused as one mistake.
    """

    def __init__(self, trial: Trial, blind: Blind, solution: Solution) -> None:
        self._seen = ~np.isnan(trial.row) & np.isfinite(trial.follow)
        self._failed: list[tuple[Vector, float]] = []
        """Misses that no two errors explain, and by how much; nor will they explain one that is near it."""
        self._scale = trial.allowance[self._seen]
        patterns = _signatures(trial, blind)
        if solution.symmetric:
            patterns = np.hstack([patterns, patterns + solution.reflected(patterns.T).T])
        patterns = np.nan_to_num(patterns[self._seen] / self._scale[:, None], posinf=0, neginf=0)
        sizes = np.linalg.norm(patterns, axis=0)
        patterns = patterns[:, sizes > 0] / sizes[sizes > 0]
        self._patterns = patterns[:, np.sort(np.unique(patterns.round(4), axis=1, return_index=True)[1])]

    def fewer_errors(self, trial: Trial, wrong: list[int]) -> list[int] | None:
        """The cells to charge in place of all the `wrong` ones, or None if no simpler story fits the row."""
        miss = (trial.row - trial.follow)[self._seen] / self._scale
        if not self._patterns.size or not np.isfinite(miss @ miss):
            return None
        if any(left - np.linalg.norm(miss - other) > len(miss) ** 0.5 for other, left in self._failed):
            return None
        for count, best in ((1, self._best_one), (2, self._best_two)):
            if count >= len(wrong):
                return None
            chosen = self._patterns[:, best(miss @ self._patterns)]
            parts = chosen * np.linalg.lstsq(chosen, miss)[0]
            if (np.abs(miss - parts.sum(axis=1)) < 1).all():
                effects = np.zeros((len(self._seen), count))
                effects[self._seen] = np.abs(parts).round(6)
                blamed: list[int] = []
                for effect in effects.T:
                    blamed.append(max((i for i in wrong if i not in blamed), key=lambda i: float(effect[i])))
                return blamed
        self._failed.append((miss, float(np.linalg.norm(miss - parts.sum(axis=1)))))
        return None

    def _best_one(self, along: Vector) -> list[int]:
        return [int(np.abs(along).argmax())]

    def _best_two(self, along: Vector) -> list[int]:
        overlap, apart = self._pairs
        explained = along[:, None] ** 2 + (along - overlap * along[:, None]) ** 2 / apart
        return [int(k) for k in np.unravel_index(explained.argmax(), explained.shape)]

    @cached_property
    def _pairs(self) -> tuple[Matrix, Matrix]:
        overlap = self._patterns.T @ self._patterns
        return overlap, np.maximum(1 - overlap**2, 1e-9)


def _signatures(trial: Trial, last: Blind) -> Matrix:
    """As columns: what a unit error does to this level, for each place where it could have been made."""
    slopes, size = trial.slopes, len(trial.row)
    # Diffusion makes old errors look alike, so a long gap is sampled more thinly the further back it goes.
    depth, affordable = min(last.depth, 1 + 10**7 // size**2), max(2, _MAX_SIGNATURES // size)
    sampled = set(np.rint(np.geomspace(1, depth, affordable)).tolist())
    found, reach = [np.eye(size), slopes.inverse], slopes.gain
    blind: Blind | None = last
    for back in range(1, depth + 1):
        assert blind is not None
        reach = reach * blind.unwritten
        older, newest = reach[:, :-size], reach[:, -size:]
        if depth <= affordable or back in sampled:
            found.append((newest @ blind.slopes.inverse)[:, blind.unwritten[-size:]])
        reach, blind = newest.dot(blind.slopes.gain), blind.before
        reach[:, size:] += older
    return np.hstack(found)
