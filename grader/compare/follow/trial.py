"""Recomputes one level from the student's own earlier values, and tests their row against it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from grader.compare.follow.in_hand import Choice, InHand, with_pick
from grader.compare.precision import Precision
from grader.solve import Block, Mask, Position, Recurrence, Vector

_SAME = 0.01  # In units of the last place.

Upsets = Mapping[Position, float]
"""Errors in cells that were not written: what each added to the right side of that cell's equation."""


def block_with(upsets: Upsets, recurrence: Recurrence, j: int) -> Block:
    block = recurrence.block_of(j)
    for (i, at), error in upsets.items():
        if at == j:
            block = replace(block, constants=_with_value(block.constants, i, block.constants[i] + error))
    return block


class Trial:
    """A row of written values (NaN where there is none), under one account of the levels before."""

    def __init__(self, trials: "Trials", row: Vector, old: Vector) -> None:
        self.row, self.old = row, old
        self.block, self.precision, self.slack = trials.block, trials.precision, trials.in_hand.slack
        self.follow = self.block.advance(old)
        self.slopes = self.block.slopes(old, self.follow)
        self.ties = ties = trials.in_hand.ties
        self.drift = (self.slopes.abs_gain if ties is None else np.abs(self.slopes.gain @ ties)).dot(
            self.slack
        )
        """How far the rounding of its inputs and stages can have moved each follow-through value."""
        if trials.recurrence.stages:
            units = self.precision.unit(self.follow) * trials.recurrence.optional
            self.drift += np.abs(self.slopes.inverse) @ units - units
        if self.block.rule.calls and self.block.rule.slack.any():
            self.drift += self.block.rule.slack * self.precision.unit(self.follow)
        self.allowance = self.precision.allowance(self.follow) + self.drift
        self.follows: Mask = np.abs(row - self.follow) < self.allowance
        if self.slopes.is_explicit:  # Then a cell's own equation is all that it follows from.
            self.own, self.own_allowance, self.holds = self.follow, self.allowance, self.follows
        self.fit = int(np.count_nonzero(self.follows) + np.count_nonzero(self.holds))

    def shift(self, i: int, value: float) -> Vector:
        """What it adds to the filled row if cell `i` has this value."""
        return self.block.filled(self.old, _with_value(self.row, i, value), self.follow) - self.filled

    @cached_property
    def filled(self) -> Vector:
        """The row, with each unwritten cell given the value that its own equation asks for."""
        return self.block.filled(self.old, self.row, self.follow)

    @cached_property
    def own(self) -> Vector:
        """What each cell's own equation gives, with the rest of the student's row put into it."""
        return self.filled - self.block.residual(self.old, self.filled) / self.block.rule.a.diagonal()

    @cached_property
    def own_allowance(self) -> Vector:
        # A wrong stage may have taken the step to where its slopes are quite different.
        is_astray = self.block.rule.calls and (~np.isnan(self.row) & ~self.follows).sum() > 1
        slopes = self.block.slopes(self.old, self.filled) if is_astray else self.slopes
        inputs = slopes.abs_b @ self.slack + slopes.coupling @ self.precision.unit(self.filled)
        return self.precision.allowance(self.own) + inputs / np.abs(slopes.a.diagonal())

    @cached_property
    def holds(self) -> Mask:
        return np.abs(self.row - self.own) < self.own_allowance

    def explains(self, i: int) -> bool:
        return bool(self.follows[i] or self.holds[i]) or self._terms_were_rounded(i)

    def _terms_were_rounded(self, i: int) -> bool:
        """Whether rounding each product before adding them up, or f itself, accounts for the difference."""
        unit, call = self.precision.unit(self.own[i : i + 1])[0], self.block.rule.calls.get(i)
        miss, factor = abs(self.row[i] - self.own[i]) / unit, call.factor if call else 1
        if not miss <= len(self.old) + max(1, abs(factor)):
            return False
        added = self.block.added(self.old, self.filled)[i]
        terms = np.append(self.block.rule.b[i] * self.old, added)
        terms = terms[terms != 0]
        units, f = terms / unit * (1 + 1e-12), added / factor / unit * (1 + 1e-12)
        totals = [np.rint(units).sum(), np.trunc(units).sum()] if miss < len(terms) else []
        if factor != 1:
            rest = (self.own[i] - added) / unit
            totals += [cut((rest + factor * cut(f)) * (1 + 1e-12)) for cut in (np.rint, np.trunc)]
        return any(abs(self.row[i] / unit - total) < _SAME for total in totals)


class Trials:
    """The trials of one row, each made once."""

    def __init__(
        self,
        recurrence: Recurrence,
        j: int,
        row: Vector,
        in_hand: InHand,
        precision: Precision,
        upsets: Upsets,
    ) -> None:
        self.recurrence, self.block, self.precision = recurrence, block_with(upsets, recurrence, j), precision
        self.j, self.row, self.in_hand = j, row, in_hand
        self.written = int(np.count_nonzero(~np.isnan(row)))
        self._made: dict[Choice, Trial] = {}

    def __getitem__(self, choice: Choice) -> Trial:
        if choice not in self._made:
            self._made[choice] = Trial(self, self.row, self.in_hand.under(choice))
        return self._made[choice]

    def with_value(self, trial: Trial, i: int, value: float) -> Trial:
        return Trial(self, _with_value(trial.row, i, value), trial.old)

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
