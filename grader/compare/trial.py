"""Recomputes one level from the student's own earlier values, and tests their row against it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grader.compare.agreement import Precision
from grader.compare.earlier import Choice, Earlier, with_pick
from grader.solve import Mask, Scheme, Step, Vector


@dataclass(frozen=True)
class Trial:
    """A row of written values (NaN where there is none), under one account of the level before."""

    row: Vector
    old: Vector
    slack: Vector
    step: Step
    precision: Precision

    @cached_property
    def follow(self) -> Vector:
        return self.step.advance(self.old)

    @cached_property
    def drift(self) -> Vector:
        """How far the rounding of its inputs can have moved each follow-through value."""
        return self.step.system.abs_gain @ self.slack

    @cached_property
    def allowance(self) -> Vector:
        return self.precision.allowance(self.follow) + self.drift

    @cached_property
    def follows(self) -> Mask:
        return np.abs(self.row - self.follow) < self.allowance

    @cached_property
    def filled(self) -> Vector:
        """The row, with each unwritten cell given the value that its own equation asks for."""
        blank, system = np.isnan(self.row), self.step.system
        filled = np.where(blank, self.follow, self.row)
        if blank.all() or not system.coupling[blank].any():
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

    @property
    def fit(self) -> int:
        return int(np.count_nonzero(self.follows) + np.count_nonzero(self.holds))

    def explains(self, i: int) -> bool:
        return bool(self.follows[i] or self.holds[i]) or self._terms_were_rounded(i)

    def _terms_were_rounded(self, i: int) -> bool:
        """Whether rounding each product before adding them up accounts for the difference."""
        terms = np.append(self.step.system.b[i] * self.old, self.step.c[i])
        terms = terms[terms != 0]
        unit = self.precision.unit(self.own[i : i + 1])[0]
        if not abs(self.row[i] - self.own[i]) < len(terms) * unit:
            return False
        units = terms / unit * (1 + 1e-12)
        totals = (np.rint(units).sum(), np.trunc(units).sum())
        return any(abs(self.row[i] / unit - total) < 0.01 for total in totals)


class Trials:
    """The trials of one row, each made once."""

    def __init__(self, scheme: Scheme, j: int, row: Vector, earlier: Earlier, precision: Precision) -> None:
        self._scheme, self._precision = scheme, precision
        self.j, self.row, self.earlier = j, row, earlier
        self._made: dict[Choice, Trial] = {}

    def __getitem__(self, choice: Choice) -> Trial:
        if choice not in self._made:
            old = self.earlier.under(choice)
            step = self._scheme.step(self.j, old) if self.j else Step.stating(self._scheme.start)
            self._made[choice] = Trial(self.row, old, self.earlier.slack, step, self._precision)
        return self._made[choice]

    def best(self) -> Choice:
        """The account that explains most of the row, found by changing one fork at a time."""
        start = self.earlier.as_written()
        written = np.count_nonzero(~np.isnan(self.row))
        if not start or not written or self[start].fit == 2 * written:
            return start
        climbed = (self._climb(start), self._climb(self.earlier.all_mended()))
        return max(climbed, key=self._rank)

    def _rank(self, choice: Choice) -> tuple[int, int]:
        return self[choice].fit, choice.count(0)

    def _climb(self, choice: Choice) -> Choice:
        for _ in range(2):
            before = choice
            for k, fork in enumerate(self.earlier.forks):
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


def with_value(row: Vector, i: int, value: float) -> Vector:
    changed = row.copy()
    changed[i] = value
    return changed
