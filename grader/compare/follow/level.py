"""Decides, for one level, which cells follow from what the student had before, and where mistakes start."""

from dataclasses import dataclass, field

import numpy as np

from grader.compare.diagnose.hollow import is_straight
from grader.compare.follow.in_hand import Blind, Choice, with_pick
from grader.compare.follow.trial import Trial, Trials
from grader.compare.follow.unwritten_levels import Gap
from grader.solve import Mask, Position, Solution, Vector

_NONE: frozenset[Position] = frozenset()


@dataclass
class JudgedLevel:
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
        accounts = [trial, trials[trials.in_hand.all_mended()], trials[trials.in_hand.as_written()]]
        first = [self.miscopied[i]] if i in self.miscopied else []
        values = [*first, *(account.follow[i] for account in accounts), trial.own[i]]
        return list(dict.fromkeys(float(f"{value:.13g}") for value in values))

    def used_mended(self) -> set[Position]:
        """The earlier slips whose right value this level was computed from."""
        forks = self.trials.in_hand.forks
        if not (forks and self.trials.written):
            return set()
        choices = {self.choice, *self.exceptions.values()}
        return {forks[k].cell for choice in choices for k in self.trials.mended_inputs(choice)}

    def passed_over(self) -> set[Position]:
        """Its own slips whose right value went into the next cells, where those are worked out in turn."""
        trials, trial = self.trials, self.trials[self.choice]
        if not (self.slips and trials.recurrence.names and trials.block.rule.order):
            return set()
        ignoring = (trial.follows & ~trial.holds)[:, None] & (trial.slopes.coupling > 0)
        return {(i, trials.j) for i in self.slips if i in self.miscopied or ignoring[:, i].any()}


def judge(trials: Trials, right: Mask, solution: Solution, repeated: bool) -> JudgedLevel:
    choice = trials.best()
    trial, in_hand = trials[choice], trials.in_hand
    level = JudgedLevel(trials, choice, right)
    open_to_question = (~(np.isnan(trials.row) | right)).nonzero()[0].tolist()
    for i in (i for i in open_to_question if not trial.follows[i]):
        slopes = trial.slopes
        # The estimate of what another choice would do is exact only for a linear step.
        reach = np.inf if trials.block.rule.calls else 4 * trial.own_allowance[i]
        options = in_hand.variations(
            choice, slopes.b[i] / slopes.a[i, i], trials.row[i] - trial.own[i], reach
        )
        found = next((option for option in options if trials[option].explains(i)), None)
        if found is None:
            level.slips.append(i)
        elif found != choice:
            level.exceptions[i] = found
    if len(level.slips) > 1:
        _clear_neighbours_of_miscopies(level)
    blind = in_hand.blind if len(level.slips) > 1 and not repeated else None
    if blind and not is_straight(trials.row[solution.recurrence.worked], trial.precision):
        _blame_the_gap(level, blind, solution)
    level.origins = _origins(level)
    if repeated:
        level.slips = [i for i in open_to_question if i in level.slips or level.origins[i]]
    return level


def _blame_the_gap(level: JudgedLevel, blind: Blind, solution: Solution) -> None:
    """Tries each way of rounding in the gap, which is the last fork, and keeps the simplest story."""
    forks = level.trials.in_hand.forks
    choices = [with_pick(level.choice, len(forks) - 1, pick) for pick in range(len(forks[-1].shifts) + 1)]
    gap = Gap(level.trials[level.choice], blind, solution)
    stories = [(gap.fewer_errors(level.trials[choice], level.slips), choice) for choice in choices]
    if found := [(blamed, choice) for blamed, choice in stories if blamed]:
        level.unseen, level.choice = min(found, key=lambda story: len(story[0]))
        level.slips = sorted(level.unseen)


def _clear_neighbours_of_miscopies(level: JudgedLevel) -> None:
    """In a row that one wrong equation has spoilt, a miscopy breaks its neighbours' equations too."""
    trial = level.trials[level.choice]
    coupling = trial.slopes.coupling
    for i in sorted(level.slips, key=lambda i: -abs(trial.row[i] - trial.own[i]) * trial.slopes.a[i, i]):
        neighbours = [k for k in level.slips if coupling[k, i]]
        if i not in level.slips or not neighbours:
            continue
        mended = level.trials.with_value(trial, i, trial.own[i])
        if cleared := [k for k in neighbours if mended.holds[k]]:
            level.slips = [k for k in level.slips if k not in cleared]
            level.miscopied[i] = float(trial.own[i])
            trial = mended


def _origins(level: JudgedLevel) -> list[frozenset[Position]]:
    """For each cell, the slips that reach it: through its inputs, and along its own row."""
    in_hand, j = level.trials.in_hand, level.trials.j
    trial = level.trials[level.choice]
    slopes = trial.slopes
    origins = [_NONE] * len(trial.row)
    if any(in_hand.origins):
        for i in (~level.right).nonzero()[0].tolist():
            inherited = _NONE.union(*{in_hand.origins[k] for k in slopes.sources[i]})
            origins[i] = inherited - in_hand.mended(level.exceptions.get(i, level.choice))
    if not level.slips or (slopes.is_explicit and not level.unseen):
        return origins
    moved = ~trial.follows & ~level.right
    for slip in level.slips:
        if slip in level.unseen:
            spoilt = np.flatnonzero(moved).tolist()
        else:
            spoilt = [] if slip in level.miscopied else _along_row(slip, moved, slopes.coupling)
        for i in spoilt:
            if i not in level.slips:
                origins[i] |= {(slip, j)}
    return origins


def _along_row(start: int, moved: Mask, coupling: Vector) -> list[int]:
    reached = [start]
    for source in reached:
        reached += [i for i in np.flatnonzero(moved & (coupling[:, source] > 0)).tolist() if i not in reached]
    return reached
