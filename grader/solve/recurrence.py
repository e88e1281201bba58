"""All that marking and the reports know of a method: a grid, a first row, and a block for each other row."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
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
    """What is measured along it, such as "t"; empty if its lines are only counted or named."""
    first: float = 0
    spacing: float = 1
    count: int = 1

    @cached_property
    def points(self) -> Vector:
        points = self.first + self.spacing * np.arange(self.count)
        points[np.abs(points) < 1e-9 * self.spacing] = 0
        return np.array(list(map(without_noise, points)))


@dataclass(frozen=True, eq=False)
class Drawing:
    """Where the cells of one row stand when that row is drawn as a grid, such as the nodes of a plate."""

    columns: Axis
    rows: Axis
    places: Sequence[Position]
    """For each column of the recurrence."""
    known: Matrix
    """The values that the problem fixes, by row and column of the drawing, and NaN elsewhere."""

    @cached_property
    def turns(self) -> list[NDArray[np.int_]]:
        """Its columns as a grid, each way round, with -1 for a known value."""
        columns = np.full(self.known.shape, -1)
        columns[tuple(np.array(self.places).T[::-1])] = np.arange(len(self.places))
        return self.turned(columns)

    @staticmethod
    def turned(grid: NDArray[Any]) -> list[NDArray[Any]]:
        """Each way in which it may be drawn. In the first, y is up."""
        return [one[::up, ::across] for one in (grid, grid.T) for across in (1, -1) for up in (-1, 1)]

    @cached_property
    def numberings(self) -> list[tuple[int, ...]]:
        """The orders in which its columns may be listed: from any corner, line by line or to and fro."""
        lines = [[row[row >= 0].tolist() for row in grid if row.max() >= 0] for grid in self.turns]
        orders = (
            tuple(k for n, line in enumerate(grid) for k in line[:: turn**n])
            for turn in (1, -1)
            for grid in lines
        )
        return list(dict.fromkeys(orders))

    def of(self, row: Vector) -> Matrix:
        drawn, (i, j) = self.known.copy(), np.array(self.places).T
        drawn[j, i] = row
        return drawn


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
    """Those of the table that is asked for. Only stages stand beyond them."""
    start: Vector
    """Row 0, with the stages."""
    block: Callable[[int], Block]
    """How row j is worked out, for j from 1."""
    first_block: Block | None = None
    """How row 0 is, if some of its cells are worked out from others."""
    memory: int = 1
    """How many rows before it a block is given. Those before row 0 are zeros."""
    names: tuple[str, ...] = ()
    """Of every column, unless they are nodes along a line."""
    stages: tuple[int, ...] = ()
    """The columns that are only working. A stage is checked if it is written, and else recomputed."""
    fixed_columns: tuple[int, ...] = ()
    """Those whose value the problem states in every row."""
    stated: Collection[Position] | None = None
    """The other cells that it states. By default they are row 0, unless that has a formula."""
    begins: Mapping[int, int] = field(default_factory=dict)
    """The first row of each column that has no cell in row 0. Above it stand placeholders."""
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
    curves: Mapping[int, Callable[[float], float]] = field(default_factory=dict)
    """The same between the points: for each unknown, or for the only row."""
    is_iteration: bool = False
    """Its rows are estimates of one answer, so they may come to repeat."""
    until: "Until | None" = None
    drawing: Drawing | None = None
    is_one_row: bool = False
    """Row 1 holds all that there is, solved for at once."""
    unrolled: "Recurrence | None" = None
    """For a grid that is solved for at once: the same as one row, which is how it is found and marked."""
    if_unsolvable: str = ""
    """The error, with `{}` for the row that overflows. Without one, the rows before that are marked."""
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
        return bool(self.names) and not self.is_one_row and np.count_nonzero(self.worked) == 1

    @property
    def has_lookalikes(self) -> bool:
        """Whether its work has other numbers much like the answers: stages, unknowns or estimates."""
        return bool(self.names) and bool(self.stages or not (self.is_series and self.rows.variable))

    @cached_property
    def fixed(self) -> Mask:
        return np.isin(np.arange(len(self.start)), self.fixed_columns)

    @cached_property
    def optional(self) -> Mask:
        return np.isin(np.arange(len(self.start)), self.stages)

    @cached_property
    def worked(self) -> Mask:
        """The columns that a student has to work out and show."""
        return ~self.fixed & ~self.optional

    @cached_property
    def unknowns(self) -> list[int]:
        return list(np.flatnonzero(self.worked).tolist())

    @cached_property
    def remembered_stages(self) -> Mask:
        """Those that a later row is worked out from."""
        used = np.zeros(len(self.start), bool)
        if self.stages:
            rule = self.block(self.rows.count - 1).rule
            used[[i for call in rule.calls.values() for i, back in call.inputs if back]] = True
            used |= rule.b.any(axis=0).reshape(self.memory, -1).any(axis=0)
        return used & self.optional

    @cached_property
    def for_the_next_row(self) -> list[int]:
        """The stages that their own row does not use, such as f at an estimate."""
        if not self.remembered_stages.any():
            return []
        used, needs = list(self.unknowns), self.block(self.rows.count - 1).rule.needs
        for i in used:
            used += [k for k in needs[i] if k not in used]
        return [i for i in self.stages if self.remembered_stages[i] and i not in used]

    def block_of(self, j: int) -> Block:
        """For any row, the first too."""
        return self.block(j) if j else self.first_block or Block.stating(self.start, self.memory)

    def before(self, table: Matrix, j: int) -> Vector:
        """The old values that row j of this table is worked out from."""
        old = table[max(0, j - self.memory) : j].ravel()
        return old if j >= self.memory else np.pad(old, ((self.memory - j) * table.shape[1], 0))

    def completed(self, values: Matrix) -> Matrix:
        """With each NaN given the value that follows from the cells before it."""
        table = values.copy()
        for j, row in enumerate(values):
            block, old = self.block_of(j), self.before(table, j)
            table[j] = block.filled(old, row, block.advance(old))
        return table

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
        if (flat := self.unrolled) and flat.drawing:
            places = flat.drawing.places
            inputs = flat.inputs_of((places.index(cell), 1)) if cell in places else {}
            return {flat.shown_at(at): weight for at, weight in inputs.items()}
        i, j = cell
        rule = self.block_of(j).rule
        weights = np.concatenate([rule.b[i], -rule.a[i]]) / rule.a[i, i]
        used = sorted({*np.flatnonzero(weights).tolist(), *rule.arguments.get(i, ())})
        return {at: weights.item(k) for k in used if (at := self.cell_at(k, j)) != cell}

    def sources_of(self, cell: Position) -> list[Position]:
        """The cells that it is worked out from, directly or by way of stages."""
        reached = [cell]
        for i, j in reached:
            if (i, j) == cell or (self.optional[i] and 0 <= j >= cell[1] - self.memory):
                reached += [at for at in self.inputs_of((i, j)) if at not in reached]
        return [(i, j) for i, j in reached[1:] if j >= 0 and not self.optional[i]]

    def shown_at(self, cell: Position) -> Position:
        """Its place in the table that people see."""
        return self.drawing.places[cell[0]] if self.drawing and self.is_one_row else cell

    def name_of(self, cell: Position) -> str:
        i, j = cell
        if not self.names:
            return (
                f"{self.symbol}({i})"
                if self.is_one_row or self.rows.count == 1
                else f"{self.symbol}({i},{j})"
            )
        is_of_one_step = self.optional[i] and not self.remembered_stages[i]
        return self.names[i] if is_of_one_step or self.is_one_row else f"{self.names[i]}({j})"

    def column_name(self, i: int) -> str:
        return self.names[i] if self.names else f"{self.columns.variable} = {self.columns.points[i]:.6g}"


@dataclass(frozen=True)
class Until:
    """The test at which an iteration stops. Its recurrence has spare rows, for those who take longer."""

    text: str
    is_met: Callable[[Matrix, int], bool]
    """By that row of a table which has every value."""
    last: int
    """The row at which the answer key meets it."""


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
    can_be_a_lapse: bool = False
    """It also happens in a single step, and is then one slip."""

    @classmethod
    def exactly(
        cls, name: str, title: str, build: Callable[[], Recurrence], why: str, can_be_a_lapse: bool = False
    ) -> "Misconception":
        return cls(name, title, lambda _: build(), lambda _: why, can_be_a_lapse=can_be_a_lapse)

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
