"""All that marking and the reports know of a method: a grid, a first row, and a block for each other row."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from grader.solve.block import Block, Mask, Matrix, Vector

Position = tuple[int, int]
"""Column i, then row j, both from 0."""

_Array = TypeVar("_Array", bound=NDArray[Any])


def without_noise(point: float) -> float:
    """So that `x <= 0.6` holds at 3 * 0.2."""
    return float(f"{point:.14g}")


@dataclass(frozen=True, eq=False)
class Axis:
    noun: str
    """What one of its lines is called, such as "level", "step" or "node"."""
    variable: str
    """What is measured along it, such as "t"; or for a single column, the name of the unknown."""
    first: float = 0
    spacing: float = 1
    count: int = 1

    @cached_property
    def points(self) -> Vector:
        points = self.first + self.spacing * np.arange(self.count)
        points[np.abs(points) < 1e-9 * self.spacing] = 0
        return np.array(list(map(without_noise, points)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Recurrence:
    description: str
    """The method and its steps, in a line."""
    known_as: frozenset[str]
    """The names in `names.py` that a heading may give it."""
    symbol: str
    """The letter that stands for the unknown."""
    rows: Axis
    columns: Axis
    start: Vector
    """Row 0, with a 0 for each stage."""
    block: Callable[[int], Block]
    """How row j is worked out, for j from 1."""
    memory: int = 1
    """How many rows before it a block is given. Those before row 0 are zeros."""
    stages: tuple[str, ...] = ()
    """The names of further columns, which are only working. One that is not placed is recomputed."""
    fixed_columns: tuple[int, ...] = ()
    """Those whose value the problem states in every row."""
    start_formula: str = ""
    """What row 0 is computed from; empty if it can be copied from the problem."""
    corners: Mapping[int, Sequence[float]] = field(default_factory=dict)
    """Values that books print in row 0 where a fixed end contradicts the initial condition."""
    mirror: tuple[int, ...] = ()
    """For each column, the one that equals it if the problem's data are symmetric."""
    letters: Mapping[tuple[str, ...], tuple[float, ...]] = field(default_factory=dict)
    """The names that students give to constants in a general formula, and what those can stand for."""
    exact: Matrix | None = None
    """The true solution on the grid, if it is known."""
    conventions: Callable[[], Sequence["Recurrence"]] = tuple
    """The method as other courses teach it, where the rubric leaves that open. Each is as right as this."""
    roundings: Callable[[], Sequence["Recurrence"]] = tuple
    """The method as it is done by students who round its weights."""
    misconceptions: Callable[[], Sequence["Misconception"]] = tuple
    """Where two explain a table equally well, the earlier is named."""
    warnings: Callable[[Matrix], list[str]] = lambda _: []
    """From the answer key: what the author of the rubric may not have intended."""

    @property
    def is_series(self) -> bool:
        """Whether each row holds a single answer."""
        return self.columns.count == 1

    @cached_property
    def fixed(self) -> Mask:
        return np.isin(np.arange(len(self.start)), self.fixed_columns)

    @cached_property
    def optional(self) -> Mask:
        return np.arange(len(self.start)) >= self.columns.count

    @cached_property
    def worked(self) -> Mask:
        """The columns that a student has to work out and show."""
        return ~self.fixed & ~self.optional

    def block_of(self, j: int) -> Block:
        """For any row, the first too."""
        return self.block(j) if j else Block.stating(self.start, self.memory)

    def before(self, table: Matrix, j: int) -> Vector:
        """The old values that row j of this table is worked out from."""
        old = table[max(0, j - self.memory) : j].ravel()
        return old if j >= self.memory else np.pad(old, ((self.memory - j) * table.shape[1], 0))

    def onward(self, old: _Array, row: _Array) -> _Array:
        """The old values for the next row, once this one is done."""
        return row if self.memory == 1 else np.concatenate([old[len(row) :], row])  # type: ignore[return-value]

    def cell_at(self, index: int, j: int) -> Position:
        """Which cell stands at that index of row j's old values; beyond their end stands row j itself."""
        rows, i = divmod(index, len(self.start))
        return i, j - self.memory + rows

    def index_of(self, cell: Position, j: int) -> int:
        return (cell[1] - j + self.memory) * len(self.start) + cell[0]

    def inputs_of(self, cell: Position) -> dict[Position, float]:
        """The other cells in its equation, each with its weight once that is solved for the cell."""
        i, j = cell
        rule = self.block_of(j).rule
        weights = np.concatenate([rule.b[i], -rule.a[i]]) / rule.a[i, i]
        used = sorted({*np.flatnonzero(weights).tolist(), *rule.arguments.get(i, ())})
        return {at: weights.item(k) for k in used if (at := self.cell_at(k, j)) != cell}

    def name_of(self, cell: Position) -> str:
        i, j = cell
        if i >= self.columns.count:
            return self.stages[i - self.columns.count]
        return f"{self.symbol}({j})" if self.is_series else f"{self.symbol}({i},{j})"


@dataclass(frozen=True)
class Misconception:
    """One way to get a method wrong. Some have a number to fit, such as the r that was used."""

    name: str
    """As the results have it."""
    title: str
    build: Callable[[float], Recurrence]
    explain: Callable[[float], str]
    right: float | None = None
    """The number's proper value, if there is a number. The method's equations must be linear in it."""
    usual: tuple[float, ...] = ()
    lowest: float = -math.inf

    @classmethod
    def exactly(cls, name: str, title: str, build: Callable[[], Recurrence], why: str) -> "Misconception":
        return cls(name, title, lambda _: build(), lambda _: why)

    def with_value(self, value: float) -> Recurrence:
        if value in self.usual and value not in self._built:
            self._built[value] = self.build(value)
        return self._built.get(value) or self.build(value)

    @cached_property
    def _built(self) -> dict[float, Recurrence]:
        return {}

    @cached_property
    def probes(self) -> list[Recurrence]:
        return [self.build(0)] if self.right is None else [self.build(self.right), self.build(self.right + 1)]


def is_usual(fitted: float, usual: float) -> bool:
    """Whether they are the same to three figures."""
    return math.isclose(fitted, usual, rel_tol=5e-3, abs_tol=1e-9)


def likely_reason(fitted: float, reasons: Mapping[str, float]) -> str:
    """The sentence, if any, whose usual value this is; with a space before it."""
    return next((f" {why}" for why, usual in reasons.items() if is_usual(fitted, usual)), "")
