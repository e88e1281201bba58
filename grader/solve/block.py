"""How the cells of one row are worked out together, from the rows before it and from one another.

Each cell has one equation: `a @ row = b @ old + constants + calls`. `old` holds the rows that the method
remembers, end to end and oldest first. What is linear goes in the matrices, which keeps a wide row quick and
lets a report name each term. Anything else is a `Call`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from grader.rubric import FormulaError

Vector = NDArray[np.float64]
Matrix = NDArray[np.float64]
Mask = NDArray[np.bool_]

NEGLIGIBLE = 1e-12
NUDGE = 1e-6
"""Relative: large beside float noise, and small beside the bends of any formula."""
_STEEP = 100  # A steeper slope may be a jump, such as a condition makes, and is measured both ways.
_FAINT = 1e-9  # The slope of an input that acts only through a condition, so that it is still a source.
_NEWTON_STEPS, _SOLVED = 40, 1e-12


@dataclass(frozen=True)
class Call:
    """A term that need not be linear: `factor * function(at, *inputs)`, where `at` is the block's."""

    inputs: tuple[tuple[int, int], ...]
    """Each as its column, and how many rows back it stands: 0 for its own row."""
    function: Callable[..., float]
    written: Callable[..., str]
    """The term as a report shows it, from `at` and the names of the inputs."""
    factor: float = 1
    slack: float = 0
    """In units: what rounding can do inside a function that stands for several steps of working."""


@dataclass(frozen=True, eq=False)
class Rule:
    """What most methods share among all their blocks. The properties are those of the matrices alone."""

    a: Matrix
    b: Matrix
    calls: Mapping[int, Call] = field(default_factory=dict)
    """By the column in whose equation each stands."""

    @cached_property
    def inverse(self) -> Matrix:
        return self.a if self.is_explicit else np.asarray(np.linalg.inv(self.a), dtype=np.float64)

    @cached_property
    def is_explicit(self) -> bool:
        """Each equation gives its own cell outright."""
        return bool((self.a == np.eye(len(self.a))).all())

    @cached_property
    def stiffness(self) -> float:
        """How much an equation can magnify the rounding of its unknowns."""
        return float(np.abs(self.a).sum(axis=1).max())

    @cached_property
    def rounding(self) -> Vector:
        """In units: what rounding all of its values to the nearest can leave of each equation."""
        return np.asarray((np.abs(self.a).sum(axis=1) + self.abs_b.sum(axis=1)) / 2)

    @cached_property
    def gain(self) -> Matrix:
        """How a change in the old values shows in the row."""
        return self.inverse @ self.b

    @cached_property
    def abs_gain(self) -> Matrix:
        return np.abs(self.gain)

    @cached_property
    def abs_b(self) -> Matrix:
        return np.abs(self.b)

    @cached_property
    def sources(self) -> list[list[int]]:
        """For each cell, the old values that have any effect on it."""
        return [np.flatnonzero(row > NEGLIGIBLE).tolist() for row in self.abs_gain]

    @cached_property
    def growth(self) -> float:
        """The factor by which an error can grow in each step of a long run."""
        size, remembered = self.b.shape
        onward = np.vstack([np.eye(remembered)[size:], self.gain])
        return float(np.abs(np.linalg.eigvals(onward)).max())

    @cached_property
    def coupling(self) -> Matrix:
        """The size of the weight that each equation gives to the other cells of its row."""
        return np.abs(self.a - np.diag(self.a.diagonal()))

    @cached_property
    def arguments(self) -> dict[int, list[int]]:
        """Where each call's inputs stand, in the old values followed by the row."""
        size, remembered = self.b.shape
        return {i: [remembered - back * size + k for k, back in c.inputs] for i, c in self.calls.items()}

    @cached_property
    def slack(self) -> Vector:
        return np.array([self.calls[i].slack if i in self.calls else 0 for i in range(len(self.a))])

    @cached_property
    def needs(self) -> dict[int, list[int]]:
        """For each cell, those of its own row that stand on the right of its equation."""
        needs = {i: np.flatnonzero(weights).tolist() for i, weights in enumerate(self.coupling)}
        for i, call in self.calls.items():
            needs[i] += [k for k, back in call.inputs if not back]
        return needs

    @cached_property
    def order(self) -> list[int]:
        """In which the cells can be worked out one by one; empty if they must be solved for together."""
        try:
            return list(TopologicalSorter(self.needs).static_order())
        except CycleError:
            return []


@dataclass(frozen=True, eq=False)
class Block:
    rule: Rule
    constants: Vector
    at: float = 0
    """The time, or other place along the rows, from which it steps."""

    @classmethod
    def stating(cls, values: Vector, memory: int) -> "Block":
        """The block that gives these values whatever came before, as an initial condition does."""
        return cls(_without_inputs(len(values), memory), values)

    def advance(self, old: Vector) -> Vector:
        """The row that follows. Where a call has no value, as on a student's wrong path, it holds NaN."""
        rule = self.rule
        if rule.calls:
            return self._solved(old, np.full(len(self.constants), np.nan), self._called)
        right = rule.b @ old + self.constants
        return right if rule.is_explicit else rule.inverse.dot(right)

    def raise_if_undefined(self, old: Vector) -> None:
        """Raises the error of the first call that has no value."""
        if self.rule.calls:
            self._solved(old, np.full(len(self.constants), np.nan), self._strictly_called)

    def filled(self, old: Vector, row: Vector, follow: Vector) -> Vector:
        """The row, with each NaN given the value that its own equation asks for. `follow` is `advance`'s."""
        blank, rule = np.isnan(row), self.rule
        if not (count := np.count_nonzero(blank)):
            return row
        if count == len(row):
            return follow.copy()
        if rule.calls:
            return self._solved(old, row, self._called)
        filled = np.where(blank, follow, row)
        if not rule.is_explicit and rule.coupling[blank].any():
            missed = np.nan_to_num(self.residual(old, filled)[blank])
            filled[blank] -= np.linalg.lstsq(rule.a[np.ix_(blank, blank)], missed)[0]
        return filled

    def added(self, old: Vector, row: Vector) -> Vector:
        """What each equation holds besides its weighted cells."""
        if not self.rule.calls:
            return self.constants
        values, added = [*old.tolist(), *row.tolist()], self.constants.copy()
        for i in self.rule.calls:
            added[i] += self._called(i, values)
        return added

    def residual(self, old: Vector, row: Vector) -> Vector:
        """By how much the left side of each equation exceeds the right."""
        return self.rule.a @ row - (self.rule.b @ old + self.added(old, row))

    def slopes(self, old: Vector, row: Vector) -> Rule:
        """The linear rule that this block is near these values, found by nudging each call's inputs."""
        rule = self.rule
        if not rule.calls:
            return rule
        values, slopes = [*old.tolist(), *row.tolist()], np.zeros((len(row), len(old) + len(row)))
        for i, places in rule.arguments.items():
            here = self._called(i, values)
            for k in places:
                slope = self._slope(i, values, k, here, NUDGE)
                if abs(slope) > _STEEP:
                    slope = min(slope, self._slope(i, values, k, here, -NUDGE), key=abs)
                slopes[i, k] = slope if slope and math.isfinite(slope) else _FAINT
        return Rule(rule.a - slopes[:, len(old) :], rule.b + slopes[:, : len(old)])

    def _slope(self, i: int, values: list[float], k: int, here: float, share: float) -> float:
        nudged, nudge = values.copy(), share * abs(values[k]) or share
        nudged[k] += nudge
        return (self._called(i, nudged) - here) / nudge

    def _solved(self, old: Vector, row: Vector, call: Callable[[int, list[float]], float]) -> Vector:
        rule, blank = self.rule, np.isnan(row)
        if not rule.order:
            return self._together(old, row.copy())
        right, filled = rule.b @ old + self.constants, np.where(blank, 0, row)
        for i in rule.order:
            if blank[i]:
                called = call(i, [*old.tolist(), *filled.tolist()]) if i in rule.calls else 0
                filled[i] = (right[i] + called - rule.a[i] @ filled) / rule.a[i, i]
        return filled

    def _together(self, old: Vector, row: Vector) -> Vector:
        """By Newton's method, from the values of the row before."""
        blank = np.isnan(row)
        filled = np.where(blank, old[-len(row) :], row)
        for _ in range(_NEWTON_STEPS):
            slopes, missed = self.slopes(old, filled).a[np.ix_(blank, blank)], self.residual(old, filled)
            if not (np.isfinite(missed[blank]).all() and np.linalg.det(slopes)):
                break
            filled[blank] -= (change := np.linalg.solve(slopes, missed[blank]))
            if np.abs(change).max() <= _SOLVED * max(np.abs(filled).max(), np.abs(old).max()):
                return filled
        return row

    def _strictly_called(self, i: int, values: list[float]) -> float:
        call = self.rule.calls[i]
        inputs = [values[k] for k in self.rule.arguments[i]]
        return math.nan if math.isnan(sum(inputs)) else call.factor * call.function(self.at, *inputs)

    def _called(self, i: int, values: list[float]) -> float:
        try:
            return self._strictly_called(i, values)
        except FormulaError:
            return math.nan


def is_singular(matrix: Matrix) -> bool:
    with np.errstate(all="ignore"):
        scaled = matrix / np.abs(matrix).max(axis=1, keepdims=True)
        return not (np.isfinite(scaled).all() and np.linalg.cond(scaled) < 1 / NEGLIGIBLE)


@lru_cache(maxsize=2)
def _without_inputs(size: int, memory: int) -> Rule:
    return Rule(np.eye(size), np.zeros((size, memory * size)))
