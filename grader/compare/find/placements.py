"""The ways in which a patch can lie on the grid, each with a quick measure of how close it comes."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product, takewhile

import numpy as np

from grader.compare.find.anchors import Anchor, likeliest
from grader.compare.find.axes import Direction, Indices, Layout
from grader.compare.find.headings import is_aside
from grader.compare.find.labels import labelled_layouts
from grader.compare.find.shapes import shifted_layouts, unlabelled_layouts
from grader.compare.precision import Precision
from grader.ingest import Reading, Row, Table, is_progression
from grader.solve import Matrix, Position, Solution

_LEADING_LINES, _TRAILING_LINES = 4, 3
NEARNESS = 0.2
"""What closeness to the key counts for. It is all that a table worked by another method has."""
AS_ASKED = 2
"""For a patch whose labels and shape are just those that were asked for: t = 1 is not then step 1."""
KEEN = 0.4
"""For a value that is right to its last digit; or a slip would hand RK4's place to the exact column."""
IN_STEP = 0.8
"""Nobody leaves out the first iteration, but after a slip in it a later place may fit as well."""
TO_THE_END = 1.5
"""For each unknown, if the run is whole; or a slip in the last step would hand its place to x(n)."""
_ANCHORED = 3
_PER_CELL = 0.1  # Of two placements that fit equally badly, the fuller one is the better.
_PER_BINDING_LABEL, _PER_COUNT = 0.9, 0.45  # Against 1 for a sound value.


@dataclass(frozen=True)
class Placement:
    rows: tuple[Row, ...]
    """The table, turned so that each row is a level."""
    time: Layout
    space: Layout
    fit: float
    """From 0 to 1: the share of the digits that match the reference."""
    size: int
    overrules_labels: bool
    further: float
    """The most that `KEEN`, `IN_STEP` and `TO_THE_END` can add to its weight."""

    @property
    def labels(self) -> int:
        return self.time.labels + self.space.labels

    @property
    def is_plain(self) -> bool:
        return not (self.time.guessed_edge or self.space.guessed_edge)

    @property
    def label_weight(self) -> float:
        """Against sound values: a line that can be either is values, and a mere count says little."""
        return sum(
            layout.labels * (_PER_BINDING_LABEL if layout.binding else _PER_COUNT)
            for layout in (self.time, self.space)
        )

    @property
    def most_it_could_weigh(self) -> float:
        return (
            (1 + NEARNESS * self.fit) * self.size
            + self.label_weight
            + AS_ASKED * bool(self.labels)
            + self.further
        )

    @property
    def promise(self) -> float:
        return (self.fit + _PER_CELL) * self.size + self.labels

    @property
    def lines(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """Each placed row with its level, and each placed column with its node."""
        return _placed(self.time, self.space), _placed(self.space, self.time)

    @cached_property
    def cells(self) -> dict[Position, Reading]:
        levels, nodes = self.lines
        return {(i, j): cell for y, j in levels for x, i in nodes if (cell := self.rows[y][x])}


def _placed(layout: Layout, crossing: Layout) -> list[tuple[int, int]]:
    return [
        (line, k) for line, k in enumerate(layout.indices) if k is not None and line != crossing.label_line
    ]


def _extends(indices: Indices, other: Indices) -> bool:
    return all(theirs in (None, mine) for mine, theirs in zip(indices, other, strict=True))


class Side:
    """The rows of a table, or its columns, taken as one axis of the grid."""

    def __init__(self, lines: Sequence[Row], crossing: Sequence[Row], axis: Direction) -> None:
        self.lines, self.crossing, self.axis = lines, crossing, axis
        self._known: dict[tuple[int, tuple[bool, ...]], list[Layout]] = {}
        self.holds_numbers = [any(cell and cell.number for cell in line) for line in lines]
        # A header that says "exact" over one column does not make the header itself an aside.
        self.usable = [
            numbers and not (is_aside(line) and not is_progression(line))
            for line, numbers in zip(lines, self.holds_numbers, strict=True)
        ]

    @cached_property
    def labelled(self) -> list[Layout]:
        return self.labels_for(self.usable)

    def labels_for(self, usable: Sequence[bool], beside: Collection[int] = ()) -> list[Layout]:
        """Labels stand in the crossing lines at the edges, or in those `beside` a run."""
        count = len(self.crossing)
        edges = {*range(_LEADING_LINES), *range(count - _TRAILING_LINES, count), *beside}
        found = (self._labels_in(n, tuple(usable)) for n in sorted(edges) if 0 <= n < count)
        layouts = [layout for group in found for layout in group]
        # Indices that bear out the coordinates beside them are as good, and fill in for illegible ones.
        firm = [layout.indices for layout in layouts if layout.binding and layout.labels > 2]
        return [
            replace(layout, binding=True)
            if any(_extends(layout.indices, other) for other in firm)
            else layout
            for layout in layouts
        ]

    def _labels_in(self, n: int, usable: tuple[bool, ...]) -> list[Layout]:
        if (n, usable) not in self._known:
            self._known[n, usable] = labelled_layouts(self.crossing[n], n, usable, self.axis)
        return self._known[n, usable]

    def unlabelled(self, other: "Side", taken: Collection[int]) -> list[Layout]:
        """Lines at the edges may be left out only if they look like the other axis's labels."""
        lines = [n for n, use in enumerate(self.usable) if use]
        label_lines = {layout.label_line for layout in other.labelled}

        def margin(order: Sequence[int]) -> int:
            return len(
                list(takewhile(lambda n: n in label_lines or is_progression(self.lines[n]), order[:3]))
            )

        trims = product(range(margin(lines) + 1), range(margin(lines[::-1]) + 1))
        bodies = [body for head, tail in trims if (body := lines[head : len(lines) - tail])]
        found = (unlabelled_layouts(body, len(self.lines), self.axis, taken) for body in bodies)
        return list(dict.fromkeys(layout for layouts in found for layout in layouts))


class View:
    """A patch with its rows taken as levels. Its transpose is another view."""

    def __init__(self, table: Table, transposed: bool, solution: Solution) -> None:
        columns: tuple[Row, ...] = tuple(zip(*table.rows, strict=True))
        self.rows: tuple[Row, ...]
        self.rows, self.columns = (columns, table.rows) if transposed else (table.rows, columns)
        self.transposed, self._solution = transposed, solution
        time, space = Direction.both(solution)
        self.time, self.space = Side(self.rows, self.columns, time), Side(self.columns, self.rows, space)
        self.values: Matrix = np.array(
            [[cell.number.value if cell and cell.number else np.nan for cell in row] for row in self.rows]
        )

    def by_labels(self) -> list[Placement]:
        return list(self.placements(self.time.labelled, self.space.labelled))

    def by_shape(self, taken: Collection[Position]) -> list[Placement]:
        """The placements in which one axis at least has no labels."""
        times = self.time.unlabelled(self.space, {j for _, j in taken})
        spaces = self.space.unlabelled(self.time, {i for i, _ in taken})
        with_labels = self.placements(self.time.labelled, spaces)
        return [*with_labels, *self.placements(times, self.space.labelled + spaces)]

    def by_anchors(self, anchors: Sequence[Anchor]) -> Iterator[Placement]:
        """Where the run is only a part of its patch, and neither labels nor edges say which."""
        votes = (((step, a.j - step * a.row, a.i - a.column), a.weight) for a in anchors for step in (1, -1))
        for step, level, node in likeliest(votes, _ANCHORED):
            times = shifted_layouts(self.time.usable, level, step, self.time.axis)
            spaces = shifted_layouts(self.space.usable, node, 1, self.space.axis)
            yield from self.placements(times, spaces)

    def placements(self, times: Sequence[Layout], spaces: Sequence[Layout]) -> Iterator[Placement]:
        placed_nodes: dict[tuple[Layout, int | None], Matrix] = {}
        recurrence = self._solution.recurrence
        times = [time for time in times if not (recurrence.is_iteration and time.backwards)]
        for time in map(self._where_it_exists, times) if recurrence.begins else times:
            by_crossing: dict[int | None, tuple[Matrix, Matrix] | None] = {}
            for space in spaces:
                if space.label_line not in by_crossing:
                    levels = _placed(time, space)
                    by_crossing[space.label_line] = (
                        (self.values[[y for y, _ in levels]], self._solution.u[[j for _, j in levels]])
                        if levels
                        else None
                    )
                if (space, time.label_line) not in placed_nodes:
                    placed_nodes[space, time.label_line] = np.array(_placed(space, time)).T
                rows, nodes = by_crossing[space.label_line], placed_nodes[space, time.label_line]
                if rows and nodes.size:
                    fit, size = self._fit(rows[0][:, nodes[0]], rows[1][:, nodes[1]])
                    overrules = _overrules(time, space, self.time) or _overrules(space, time, self.space)
                    if size:
                        further = KEEN * size * bool(recurrence.stages) + IN_STEP * recurrence.is_iteration
                        further += TO_THE_END * len(recurrence.unknowns) * recurrence.has_lookalikes
                        yield Placement(self.rows, time, space, fit, size, overrules, further)

    def _where_it_exists(self, time: Layout) -> Layout:
        exists = np.count_nonzero(self._solution.exists[:, self._solution.recurrence.worked], axis=1)
        return replace(time, indices=tuple(j if j is not None and exists[j] else None for j in time.indices))

    def _fit(self, values: Matrix, reference: Matrix) -> tuple[float, int]:
        with np.errstate(all="ignore"):
            misses = np.abs(values - reference).ravel()
        if not len(misses := misses[np.isfinite(misses)]):
            return 0, 0
        return round(1 - float(_farness(misses, self._solution).sum()) / len(misses), 9), len(misses)


def nearness(values: Matrix, reference: Matrix, solution: Solution) -> Matrix:
    """From 1 to 0, or NaN where there is no value."""
    with np.errstate(all="ignore"):
        return 1 - _farness(np.abs(values - reference), solution)


def _farness(misses: Matrix, solution: Solution) -> Matrix:
    """On a log scale from one unit to the size of the values, so a carried error still counts for much."""
    unit, scale = _unit(solution), solution.scale
    return np.asarray(np.log(misses.clip(unit, scale) / unit) / math.log(scale / unit))


@lru_cache(maxsize=4)
def _unit(solution: Solution) -> float:
    return min(10.0 ** -Precision.of(solution).places(solution.scale), solution.scale / 100)


def _overrules(layout: Layout, crossing: Layout, side: Side) -> bool:
    """Whether a layout passes over a line of binding labels, rather than taking that line for values."""
    ignored = (other for other in side.labelled if other.binding and other.label_line is not None)
    return (
        not layout.binding
        and any(
            crossing.indices[other.label_line or 0] is None and other.label_line != layout.label_line
            for other in ignored
        )
        and not any(other.binding and other.indices == layout.indices for other in side.labelled)
    )
