"""Works out, once a level is judged, what the next one can have been computed from."""

import math

import numpy as np

from grader.compare.follow.in_hand import ROUNDING, Blind, Fork, InHand, with_pick
from grader.compare.follow.row import JudgedRow
from grader.compare.precision import Precision
from grader.solve import Mask, Scheme, System, Vector

# Ways to round at every hidden step: to the nearest or by cutting off, at the place asked for or the next.
_HABITS = ((np.rint, 1), (np.trunc, 1), (np.rint, 0.1), (np.trunc, 0.1))
# Trying every slip of a table of other numbers both ways, at each hidden level, would take minutes.
_MAX_OPEN = 8


def hand_on(level: JudgedRow, fixed: Mask, doubtful: dict[int, list[float]]) -> InHand:
    """`doubtful` gives the other readings of some cells."""
    trials, j = level.trials, level.trials.j
    trial, in_hand = trials[level.choice], trials.in_hand
    unit = trial.precision.unit(trial.filled)
    exact = (trial.drift < 1e-6 * unit) & trial.precision.is_exact(trial.follow)
    slack = np.where(exact, 0, unit)
    for i in level.slips:
        slack[i] += min(trial.drift[i], 2 * unit[i])
    origins = list(level.origins)
    forks = []
    for i in sorted({*level.slips, *doubtful}):
        origins[i] |= {(i, j)}
        others = (value for value in level.targets(i) + doubtful.get(i, []) if math.isfinite(value))
        if shifts := [trial.shift(i, value) for value in others]:
            forks.append(Fork((i, j), shifts))
    if trials.written == len(fixed) or not (unwritten := np.isnan(trials.row) & ~fixed).any():
        return InHand(trial.filled, slack, origins, forks)

    depth = in_hand.blind.depth + 1 if in_hand.blind else 1
    slack[unwritten] += np.minimum(trial.drift, _wander(trial.step.system, in_hand.slack, depth, unit))[
        unwritten
    ]
    forks += _still_open(level, unit)
    forks.append(_rounding(level, unwritten, unit))
    return InHand(trial.filled, slack, origins, forks, Blind(trial.step, unwritten, in_hand.blind, depth))


def across(levels: range, in_hand: InHand, scheme: Scheme, precision: Precision) -> InHand:
    """What `hand_on` would give after so many more unwritten levels, with every account stepped at once."""
    *forks, rounding = in_hand.forks
    shifts = [shift for fork in (*forks, rounding) for shift in fork.shifts]
    accounts = in_hand.values + np.array([np.zeros_like(in_hand.values), *shifts])
    slack, blind, free = in_hand.slack, in_hand.blind, ~scheme.fixed
    places = np.array([[place] for _, place in _HABITS])
    halves = np.array([[0.5 * (shorten is np.rint)] for shorten, _ in _HABITS])
    for j in levels:
        step = scheme.step(j, accounts[0])
        system = step.system
        if len(free) == 1:  # Its step need not be linear.
            accounts = np.array([scheme.step(j, one).advance(one) for one in accounts])
        else:
            accounts = accounts.dot(system.gain.T) + system.inverse.dot(step.c)
        unit, rounded = precision.unit(accounts[0]), accounts[-len(_HABITS) :]
        grain = unit * places
        np.copyto(
            rounded,
            np.trunc(rounded / grain * (1 + 1e-12) + np.copysign(halves, rounded)) * grain,
            where=free,
        )
        blind = Blind(step, free, blind, blind.depth + 1 if blind else 1)
        drift = np.minimum(system.abs_gain.dot(slack), _wander(system, slack, blind.depth, unit))
        slack = np.where(free, unit + drift, slack)
    origins = in_hand.origins
    for _ in levels[: len(free)] if any(origins) else ():
        origins = [frozenset().union(*(origins[k] for k in sources)) for sources in system.sources]
    moved = iter(accounts[1:] - accounts[0])
    forks = [Fork(fork.cell, [next(moved) for _ in fork.shifts]) for fork in (*forks, rounding)]
    return InHand(accounts[0], slack, origins, forks, blind)


def _wander(system: System, slack: Vector, depth: int, unit: Vector) -> float:
    """Over a long gap the worst case would allow almost anything.

    Rounding has a steady bias, which the rounding fork follows, and beyond that it is only a random walk.
    """
    if system.growth > 1 + 1e-6:
        return float(system.growth * slack.max())
    return float((1 + depth**0.5) * unit.max())


def _still_open(level: JudgedRow, unit: Vector) -> list[Fork]:
    """Where no written cell settled a fork, it stays open in the unwritten ones."""
    trials, filled = level.trials, level.trials[level.choice].filled
    forks = []
    for k, fork in list(enumerate(trials.in_hand.forks))[-_MAX_OPEN:]:
        if not level.choice[k] and fork.cell != ROUNDING:
            picks = [with_pick(level.choice, k, pick + 1) for pick in range(len(fork.shifts))]
            shifts = [trials[pick].filled - filled for pick in picks]
            if any((np.abs(shift) > 0.01 * unit).any() for shift in shifts):
                forks.append(Fork(fork.cell, shifts))
    return forks


def _rounding(level: JudgedRow, unwritten: Mask, unit: Vector) -> Fork:
    """Where the unwritten cells stand for a student who has rounded in one way at every step."""
    trials, filled = level.trials, level.trials[level.choice].filled
    forks = trials.in_hand.forks
    continued = bool(forks) and forks[-1].cell == ROUNDING
    shifts = []
    for pick, (shorten, place) in enumerate(_HABITS, 1):
        values = trials[with_pick(level.choice, len(forks) - 1, pick)].filled if continued else filled
        shortened = shorten(values / (unit * place) * (1 + 1e-12)) * unit * place
        shifts.append(np.where(unwritten, shortened - filled, 0))
    return Fork(ROUNDING, shifts)
