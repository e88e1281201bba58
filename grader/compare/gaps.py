"""Explains several wrong cells of a level by one or two errors in cells that were never written."""

import numpy as np

from grader.compare.earlier import Blind
from grader.compare.trial import Trial
from grader.solve import Matrix, Vector

# Pairs of possible errors are tried in one matrix, whose size is the square of this.
_MAX_SIGNATURES = 800


def fewer_errors(trial: Trial, blind: Blind, wrong: list[int], symmetric: bool) -> list[int] | None:
    """The cells to charge in place of all the `wrong` ones, or None if no simpler story fits the row.

    An error in a hidden cell leaves a known pattern on the row; only its size is free. So a row of
    invented numbers is not excused as one mistake.
    """
    seen = ~np.isnan(trial.row) & np.isfinite(trial.follow)
    patterns = _signatures(trial, blind)
    if symmetric:
        patterns = np.hstack([patterns, patterns + patterns[::-1]])
    scale = trial.allowance[seen]
    patterns = np.nan_to_num(patterns[seen] / scale[:, None], posinf=0, neginf=0)
    sizes = np.linalg.norm(patterns, axis=0)
    patterns = patterns[:, sizes > 0] / sizes[sizes > 0]
    miss = (trial.row - trial.follow)[seen] / scale
    if not patterns.size or not np.isfinite(miss @ miss):
        return None
    for count, best in ((1, _best_one), (2, _best_two)):
        if count >= len(wrong):
            return None
        chosen = patterns[:, best(patterns, miss)]
        parts = chosen * np.linalg.lstsq(chosen, miss)[0]
        if (np.abs(miss - parts.sum(axis=1)) < 1).all():
            effects = np.zeros((len(seen), count))
            effects[seen] = np.abs(parts).round(6)
            blamed: list[int] = []
            for effect in effects.T:
                blamed.append(max((i for i in wrong if i not in blamed), key=lambda i: float(effect[i])))
            return blamed
    return None


def _signatures(trial: Trial, blind: Blind | None) -> Matrix:
    """As columns: what a unit error does to this level, for each place where it could have been made."""
    system = trial.step.system
    size = len(trial.row)
    by_level: list[Matrix] = []
    reach = system.gain
    while blind and len(by_level) * size * size < 1e7:
        reach = reach * blind.unwritten
        by_level.append((reach @ blind.step.system.inverse)[:, blind.unwritten])
        reach, blind = reach @ blind.step.system.gain, blind.before
    # Diffusion makes old errors look alike, so a long gap is sampled more thinly the further back it goes.
    affordable = max(2, _MAX_SIGNATURES // size)
    picks = sorted({round(k) - 1 for k in np.geomspace(1, len(by_level), affordable).tolist()})
    kept = by_level if len(by_level) <= affordable else [by_level[k] for k in picks]
    return np.hstack([np.eye(size), system.inverse, *kept])


def _best_one(patterns: Matrix, miss: Vector) -> list[int]:
    return [int(np.abs(miss @ patterns).argmax())]


def _best_two(patterns: Matrix, miss: Vector) -> list[int]:
    along, overlap = miss @ patterns, patterns.T @ patterns
    remainder = (along[None, :] - overlap * along[:, None]) ** 2 / np.maximum(1 - overlap**2, 1e-9)
    explained = along[:, None] ** 2 + remainder
    return [int(k) for k in np.unravel_index(explained.argmax(), explained.shape)]
