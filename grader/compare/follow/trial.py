"""Recomputes one level from the student's own earlier values, and tests their row against it."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from grader.compare.follow.in_hand import Choice, InHand, with_pick
from grader.compare.precision import Precision
from grader.compare.verdicts import Position
from grader.solve import Mask, Scheme, Step, Vector

Upsets = Mapping[Position, float]
"""Errors in cells that were not written: what each added to the right side of that cell's equation."""


def step_with(upsets: Upsets, scheme: Scheme, j: int, old: Vector) -> Step:
    step = scheme.step(j, old) if j else Step.stating(scheme.start)
    for (i, at), size in upsets.items():
        if at == j:
            step = Step(step.system, _with_value(step.c, i, step.c[i] + size))
    return step


class Trial:
    """A row of written values (NaN where there is none), under one account of the level before."""

    def __init__(self, row: Vector, old: Vector, slack: Vector, step: Step, precision: Precision) -> None:
        self.row, self.old, self.slack, self.step, self.precision = row, old, slack, step, precision
        self.follow = step.advance(old)
        self.drift = step.system.abs_gain.dot(slack)
        """How far the rounding of its inputs can have moved each follow-through value."""
        self.allowance = precision.allowance(self.follow) + self.drift
        self.follows: Mask = np.abs(row - self.follow) < self.allowance
        if step.system.is_explicit:  # Then a cell's own equation is all that it follows from.
            self.own, self.own_allowance, self.holds = self.follow, self.allowance, self.follows
        self.fit = int(np.count_nonzero(self.follows) + np.count_nonzero(self.holds))

    def with_value(self, i: int, value: float) -> "Trial":
        return Trial(_with_value(self.row, i, value), self.old, self.slack, self.step, self.precision)

    def shift(self, i: int, value: float) -> Vector:
        """What it adds to the filled row if cell `i` has this value."""
        return self._filled(_with_value(self.row, i, value)) - self.filled

    @cached_property
    def filled(self) -> Vector:
        """The row, with each unwritten cell given the value that its own equation asks for."""
        return self._filled(self.row)

    def _filled(self, row: Vector) -> Vector:
        blank, system = np.isnan(row), self.step.system
        if not (count := np.count_nonzero(blank)):
            return row
        filled = np.where(blank, self.follow, row)
        if count == len(row) or system.is_explicit or not system.coupling[blank].any():
            return filled
        residual = self.step.right_side(self.old) - system.a @ filled
        filled[blank] += np.linalg.lstsq(system.a[np.ix_(blank, blank)], np.nan_to_num(residual[blank]))[0]
        return filled

    @cached_property
    def own(self) -> Vector:
        """What each cell's own equation gives, with the rest of the student's row put into it."""
        a = self.step.system.a
        return self.filled + (self.step.right_side(self.old) - a @ self.filled) / a.diagonal()

    @cached_property
    def own_allowance(self) -> Vector:
        system = self.step.system
        inputs = system.abs_b @ self.slack + system.coupling @ self.precision.unit(self.filled)
        return self.precision.allowance(self.own) + inputs / np.abs(system.a.diagonal())

    @cached_property
    def holds(self) -> Mask:
        return np.abs(self.row - self.own) < self.own_allowance

    def explains(self, i: int) -> bool:
        return bool(self.follows[i] or self.holds[i]) or self._terms_were_rounded(i)

    def _terms_were_rounded(self, i: int) -> bool:
        """Whether rounding each product before adding them up accounts for the difference."""
        unit = self.precision.unit(self.own[i : i + 1])[0]
        miss = abs(self.row[i] - self.own[i]) / unit
        if not miss <= len(self.row) + 1:
            return False
        terms = np.append(self.step.system.b[i] * self.old, self.step.c[i])
        terms = terms[terms != 0]
        if not miss < len(terms):
            return False
        units = terms / unit * (1 + 1e-12)
        totals = (np.rint(units).sum(), np.trunc(units).sum())
        return any(abs(self.row[i] / unit - total) < 0.01 for total in totals)


class Trials:
    """The trials of one row, each made once."""

    def __init__(
        self, scheme: Scheme, j: int, row: Vector, in_hand: InHand, precision: Precision, upsets: Upsets
    ) -> None:
        self._scheme, self._precision, self._upsets = scheme, precision, upsets
        self.j, self.row, self.in_hand = j, row, in_hand
        self.written = int(np.count_nonzero(~np.isnan(row)))
        self._made: dict[Choice, Trial] = {}

    def __getitem__(self, choice: Choice) -> Trial:
        if choice not in self._made:
            old = self.in_hand.under(choice)
            step = step_with(self._upsets, self._scheme, self.j, old)
            self._made[choice] = Trial(self.row, old, self.in_hand.slack, step, self._precision)
        return self._made[choice]

    def best(self) -> Choice:
        """The account that explains most of the row, found by changing one fork at a time."""
        start = self.in_hand.as_written()
        if not start or not self.written or self[start].fit == 2 * self.written:
            return start
        climbed = (self._climb(start), self._climb(self.in_hand.all_mended()))
        return max(climbed, key=self._rank)

    def _rank(self, choice: Choice) -> tuple[int, int]:
        return self[choice].fit, choice.count(0)

    def _climb(self, choice: Choice) -> Choice:
        for _ in range(2):
            before = choice
            for k, fork in enumerate(self.in_hand.forks):
                choice = max(
                    (with_pick(choice, k, pick) for pick in range(len(fork.shifts) + 1)), key=self._rank
                )
            if choice == before:
                break
        return choice

    def mended_inputs(self, choice: Choice) -> list[int]:
        """The forks for which some cell comes out only with the mended value: that was the one used."""
        used = self[choice]
        return [
            k
            for k, pick in enumerate(choice)
            if pick
            and (other := self[with_pick(choice, k, 0)])
            and ((used.follows & ~other.follows) | (used.holds & ~other.holds)).any()
        ]


def _with_value(row: Vector, i: int, value: float) -> Vector:
    changed = row.copy()
    changed[i] = value
    return changed
