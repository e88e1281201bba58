"""Works out, once a level is judged, what the next one can have been computed from."""

import math

import numpy as np

from grader.compare.follow.in_hand import ROUNDING, Blind, Fork, InHand, with_pick
from grader.compare.follow.level import JudgedLevel
from grader.compare.precision import Precision
from grader.solve import Mask, Matrix, Recurrence, Rule, Vector

# Ways to round at every hidden step: to the nearest or by cutting off, at the place asked for or the next.
_HABITS = ((np.rint, 1), (np.trunc, 1), (np.rint, 0.1), (np.trunc, 0.1))
# Trying every slip of a table of other numbers both ways, at each hidden level, would take minutes.
_MAX_OPEN = 8
_NO_EFFECT = 0.01  # In units of the last place.


def hand_on(level: JudgedLevel, doubtful: dict[int, list[float]]) -> InHand:
    """`doubtful` gives the other readings of some cells."""
    trials, recurrence = level.trials, level.trials.recurrence
    trial, before, onward = trials[level.choice], trials.in_hand, recurrence.onward
    unit = trial.precision.unit(trial.filled)
    exact = (trial.drift < 1e-6 * unit) & trial.precision.is_exact(trial.follow)
    slack = np.where(exact, 0, unit)
    for i in level.slips:
        slack[i] += min(trial.drift[i], 2 * unit[i])
    origins, forks = list(level.origins), []
    for i in sorted({*level.slips, *doubtful}):
        origins[i] |= {(i, trials.j)}
        others = (value for value in level.targets(i) + doubtful.get(i, []) if math.isfinite(value))
        if shifts := [onward(np.zeros_like(before.values), trial.shift(i, value)) for value in others]:
            forks.append(Fork((i, trials.j), shifts))

    unwritten, blind = np.isnan(trials.row) & recurrence.worked, None
    hidden = onward(before.blind.unwritten if before.blind else np.zeros(len(before.values), bool), unwritten)
    if (is_blind := hidden.any()) or recurrence.memory > 1:
        forks += _still_open(level, unwritten, unit)
    if is_blind:
        blind = Blind(trial.slopes, hidden, before.blind, before.blind.depth + 1 if before.blind else 1)
        slack[unwritten] += np.minimum(trial.drift, _wander(recurrence, blind, before.slack, unit))[unwritten]
        forks.append(_rounding(level, unwritten, unit))
    origins = [*before.origins[len(origins) :], *origins]
    ties = _ties(recurrence, trial.slopes, before.ties) if recurrence.remembered_stages.any() else None
    return InHand(
        onward(before.values, trial.filled), onward(before.slack, slack), origins, forks, blind, ties
    )


def _ties(recurrence: Recurrence, slopes: Rule, before: Matrix | None) -> Matrix:
    """f(x) moves with x, so their roundings must not be added up as if they were unrelated."""
    size, stages, ties = len(slopes.a), recurrence.remembered_stages, np.eye(slopes.b.shape[1])
    if before is not None:
        ties[:-size, :-size] = before[size:, size:]
    ties[-size:, -size:][np.ix_(stages, recurrence.worked)] = -slopes.a[np.ix_(stages, recurrence.worked)]
    return ties


def across(levels: range, before: InHand, recurrence: Recurrence, precision: Precision) -> InHand:
    """What `hand_on` would give after so many more unwritten levels, with every account stepped at once."""
    shifts = [shift for fork in before.forks for shift in fork.shifts]
    accounts = before.values + np.array([np.zeros_like(before.values), *shifts])
    slack, blind, worked, origins = before.slack, before.blind, recurrence.worked, before.origins
    places = np.array([[place] for _, place in _HABITS])
    halves = np.array([[0.5 * (shorten is np.rint)] for shorten, _ in _HABITS])
    assert blind is not None
    for j in levels:
        slopes = (block := recurrence.block(j)).rule
        if slopes.calls:
            rows = np.array([block.advance(one) for one in accounts])
            slopes = block.slopes(accounts[0], rows[0])
        else:
            rows = accounts.dot(slopes.gain.T) + slopes.inverse.dot(block.constants)
        unit, rounded = precision.unit(rows[0]), rows[-len(_HABITS) :]
        grain = unit * places
        shortened = np.trunc(rounded / grain * (1 + 1e-12) + np.copysign(halves, rounded)) * grain
        np.copyto(rounded, shortened, where=worked)
        accounts = recurrence.onward(accounts.T, rows.T).T
        blind = Blind(slopes, recurrence.onward(blind.unwritten, worked), blind, blind.depth + 1)
        drift = np.minimum(slopes.abs_gain.dot(slack), _wander(recurrence, blind, slack, unit))
        slack = recurrence.onward(slack, np.where(worked, unit + drift, slack[-len(worked) :]))
    for _ in levels[: len(origins)] if any(origins) else ():
        reached = (frozenset().union(*(origins[k] for k in sources)) for sources in slopes.sources)
        origins = [*origins[len(worked) :], *reached]
    moved = iter(accounts[1:] - accounts[0])
    forks = [Fork(fork.cell, [next(moved) for _ in fork.shifts]) for fork in before.forks]
    return InHand(accounts[0], slack, origins, forks, blind, before.ties)


def _wander(recurrence: Recurrence, blind: Blind, slack: Vector, unit: Vector) -> float:
    """Over a long gap the worst case would allow almost anything.

    Rounding has a steady bias, which the rounding fork follows, and beyond that it is only a random walk.
    """
    if blind.slopes.growth > 1 + 1e-6:
        return float(blind.slopes.growth * slack.max())
    return float(_stride(recurrence, blind.slopes) * (1 + blind.depth**0.5) * unit.max())


def _stride(recurrence: Recurrence, slopes: Rule) -> float:
    """Of that walk, in units. Stages are rounded too, and with a memory an error swings wider."""
    stride = float(slopes.abs_gain.sum(axis=1).max()) if recurrence.memory > 1 else 1
    if recurrence.stages:
        stride += np.abs(slopes.inverse[recurrence.worked][:, recurrence.optional]).sum(axis=1).max()
    return stride


def _still_open(level: JudgedLevel, unwritten: Mask, unit: Vector) -> list[Fork]:
    """A fork stays open in the levels that are remembered, and in unwritten cells if no other settled it."""
    trials, filled = level.trials, level.trials[level.choice].filled
    onward, forks = trials.recurrence.onward, []
    for k, fork in list(enumerate(trials.in_hand.forks))[-_MAX_OPEN if unwritten.any() else 0 :]:
        if fork.cell == ROUNDING:
            continue
        is_open = not level.choice[k] and unwritten.any()
        shifts = [
            onward(shift, (trials[with_pick(level.choice, k, pick)].filled if is_open else filled) - filled)
            for pick, shift in enumerate(fork.shifts, 1)
        ]
        if any((np.abs(shift.reshape(-1, len(unit))) > _NO_EFFECT * unit).any() for shift in shifts):
            forks.append(Fork(fork.cell, shifts))
    return forks


def _rounding(level: JudgedLevel, unwritten: Mask, unit: Vector) -> Fork:
    """Where the unwritten cells stand for a student who has rounded in one way at every step."""
    trials, filled, before = level.trials, level.trials[level.choice].filled, level.trials.in_hand
    shifts = []
    for pick, (shorten, place) in enumerate(_HABITS, 1):
        values, so_far = filled, np.zeros_like(before.values)
        if before.blind:
            values = trials[with_pick(level.choice, len(before.forks) - 1, pick)].filled
            so_far = before.forks[-1].shifts[pick - 1]
        shortened = shorten(values / (unit * place) * (1 + 1e-12)) * unit * place
        shifts.append(trials.recurrence.onward(so_far, np.where(unwritten, shortened - filled, 0)))
    return Fork(ROUNDING, shifts)
