"""Decides, for one level, which cells follow from what the student had before, and where mistakes start."""

from dataclasses import dataclass, field, replace

import numpy as np

from grader.compare.earlier import Blind, Choice, Earlier, Fork, with_pick
from grader.compare.gaps import fewer_errors
from grader.compare.hollow import is_straight
from grader.compare.trial import Trial, Trials
from grader.compare.verdicts import Position
from grader.solve import Mask, Solution, Vector

_NONE: frozenset[Position] = frozenset()
_NEGLIGIBLE = 1e-12


@dataclass
class Level:
    """The findings on one row, by node."""

    trials: Trials
    choice: Choice
    right: Mask
    """Agrees with the reference."""
    slips: list[int] = field(default_factory=list)
    unseen: list[int] = field(default_factory=list)
    """The slips that stand for an error among unwritten cells."""
    miscopied: dict[int, float] = field(default_factory=dict)
    """Slips that the rest of their row did not use, with the value that it did use."""
    exceptions: dict[int, Choice] = field(default_factory=dict)
    """Cells that took an earlier slip otherwise than the rest of the row did."""
    origins: list[frozenset[Position]] = field(default_factory=list)

    def trial(self, i: int) -> Trial:
        return self.trials[self.exceptions.get(i, self.choice)]

    def targets(self, i: int) -> list[float]:
        """What cell `i` should have been, likeliest first, under each account of its inputs."""
        trials, trial = self.trials, self.trial(i)
        accounts = [trial, trials[trials.earlier.all_mended()], trials[trials.earlier.as_written()]]
        first = [self.miscopied[i]] if i in self.miscopied else []
        values = [*first, *(account.follow[i] for account in accounts), trial.own[i]]
        return list(dict.fromkeys(float(f"{value:.13g}") for value in values))

    def used_mended(self) -> set[Position]:
        """The earlier slips whose right value this level was computed from."""
        forks = self.trials.earlier.forks
        choices = {self.choice, *self.exceptions.values()}
        return {forks[k].cell for choice in choices for k in self.trials.mended_inputs(choice)}


def judge(trials: Trials, solution: Solution, repeated: bool) -> Level:
    choice = trials.best()
    trial, earlier = trials[choice], trials.earlier
    level = Level(trials, choice, trial.precision.agree(trials.row, solution.u[trials.j]))
    open_to_question = ~np.isnan(trials.row) & ~level.right
    for i in np.flatnonzero(open_to_question & ~trial.follows).tolist():
        options = earlier.variations(choice, trial.step.system.abs_b[i])
        found = next((option for option in options if trials[option].explains(i)), None)
        if found is None:
            level.slips.append(i)
        elif found != choice:
            level.exceptions[i] = found
    if level.slips:
        _clear_neighbours_of_miscopies(level)
    computed = trials.row[~solution.scheme.fixed]
    if len(level.slips) > 1 and earlier.blind and not repeated and not is_straight(computed, trial.precision):
        level.unseen = fewer_errors(trial, earlier.blind, level.slips, solution.symmetric) or []
        level.slips = sorted(level.unseen) or level.slips
    level.origins = _origins(level)
    if repeated:
        level.slips = [
            i for i in np.flatnonzero(open_to_question).tolist() if i in level.slips or level.origins[i]
        ]
    return level


def _clear_neighbours_of_miscopies(level: Level) -> None:
    """In a row that one wrong equation has spoilt, a miscopy breaks its neighbours' equations too."""
    trial = level.trials[level.choice]
    coupling = trial.step.system.coupling
    for i in sorted(level.slips, key=lambda i: -abs(trial.row[i] - trial.own[i]) * trial.step.system.a[i, i]):
        neighbours = [k for k in level.slips if coupling[k, i]]
        if i not in level.slips or not neighbours:
            continue
        mended = replace(trial, row=_with(trial.row, i, trial.own[i]))
        if cleared := [k for k in neighbours if mended.holds[k]]:
            level.slips = [k for k in level.slips if k not in cleared]
            level.miscopied[i] = float(trial.own[i])
            trial = mended


def _origins(level: Level) -> list[frozenset[Position]]:
    """For each cell, the slips that reach it: through its inputs, and along its own row."""
    earlier, j = level.trials.earlier, level.trials.j
    trial = level.trials[level.choice]
    system = trial.step.system
    origins = [_NONE] * len(trial.row)
    if any(earlier.origins):
        tainted = np.array([bool(found) for found in earlier.origins])
        reaches = (system.abs_gain > _NEGLIGIBLE) & tainted
        for i in np.flatnonzero(~level.right & reaches.any(axis=1)).tolist():
            inherited = _NONE.union(*(earlier.origins[k] for k in np.flatnonzero(reaches[i]).tolist()))
            origins[i] = inherited - earlier.mended(level.exceptions.get(i, level.choice))
    moved = ~trial.follows & ~level.right
    for slip in level.slips:
        if slip in level.unseen:
            spoilt = np.flatnonzero(moved).tolist()
        else:
            spoilt = [] if slip in level.miscopied else _along_row(slip, moved, system.coupling)
        for i in spoilt:
            if i not in level.slips:
                origins[i] |= {(slip, j)}
    return origins


def _along_row(start: int, moved: Mask, coupling: Vector) -> list[int]:
    reached = [start]
    for source in reached:
        reached += [i for i in np.flatnonzero(moved & (coupling[:, source] > 0)).tolist() if i not in reached]
    return reached


def hand_on(level: Level, fixed: Mask, doubtful: dict[int, list[float]]) -> Earlier:
    """What the next level can have been computed from. `doubtful` gives the other readings of some cells."""
    trials, j = level.trials, level.trials.j
    trial, earlier = trials[level.choice], trials.earlier
    blank = np.isnan(trials.row)
    unit = trial.precision.unit(trial.filled)
    exact = (trial.drift < 1e-6 * unit) & trial.precision.is_exact(trial.follow)
    slack = np.where(exact, 0, unit)
    slack[level.slips] += np.minimum(trial.drift, 2 * unit)[level.slips]
    origins = list(level.origins)
    forks = []
    for i in sorted({*level.slips, *doubtful}):
        origins[i] |= {(i, j)}
        others = [value for value in level.targets(i) + doubtful.get(i, []) if np.isfinite(value)]
        shifts = [replace(trial, row=_with(trials.row, i, value)).filled - trial.filled for value in others]
        if shifts:
            forks.append(Fork((i, j), shifts))
    unwritten = blank & ~fixed
    if not unwritten.any():
        return Earlier(trial.filled, slack, origins, forks)

    drift = trial.drift
    if earlier.blind:
        # Adding up absolute weights at every hidden level would soon allow anything.
        drift = np.minimum(drift, max(1, trial.step.system.growth) * earlier.slack.max())
        for i in level.slips:  # A mistake that began out of sight is still at work there.
            drift = drift + 2 * abs(trials.row[i] - trial.follow[i])
            origins = [
                found | {(i, j)} if hidden else found
                for found, hidden in zip(origins, unwritten, strict=True)
            ]
    slack[unwritten] += drift[unwritten]
    # Where no written cell settled a fork, it stays open in the unwritten ones.
    for k, fork in enumerate(earlier.forks):
        if not level.choice[k]:
            picks = [with_pick(level.choice, k, pick + 1) for pick in range(len(fork.shifts))]
            shifts = [trials[pick].filled - trial.filled for pick in picks]
            if any((np.abs(shift) > 0.01 * unit).any() for shift in shifts):
                forks.append(Fork(fork.cell, shifts))
    return Earlier(trial.filled, slack, origins, forks, Blind(trial.step, unwritten, earlier.blind))


def _with(row: Vector, i: int, value: float) -> Vector:
    changed = row.copy()
    changed[i] = value
    return changed
