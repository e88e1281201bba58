"""Lists the whole placements that a table allows, each with a quick measure of how well it fits."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product, takewhile

import numpy as np

from grader.compare.agreement import Precision
from grader.compare.placement.axes import Axis, Indices, Layout
from grader.compare.placement.labels import labelled_layouts
from grader.compare.placement.shapes import unlabelled_layouts
from grader.compare.verdicts import Position
from grader.ingest import Reading, Row, Table, is_progression, reading
from grader.solve import Matrix, Solution

_ASIDE = re.compile(
    r"\bexa[ck]?t|\besatt|\banal[yií]ti|\berr(?:or|eur|o|ore)?e?s?\b|\bfehler|\bresidu|точн|погрешн|误差|精确|解析",
    re.IGNORECASE,
)
_OWN = re.compile(r"num[eé]ri|approx|aprox|finite|comput|explicit|implicit|crank|euler", re.IGNORECASE)
_LEADING_LINES, _TRAILING_LINES = 4, 3
_PER_CELL = 0.1  # Of two placements that fit equally badly, the fuller one is the better.


def names_an_aside(text: str) -> bool:
    """Whether a heading announces the exact solution or the error, rather than the student's own values."""
    return _ASIDE.search(text) is not None and _OWN.search(text) is None


def is_aside(line: Sequence[Reading | None]) -> bool:
    return any(
        cell and not cell.text[0].isdigit() and not cell.number and _ASIDE.search(cell.text)
        for cell in line[:_LEADING_LINES]
    )


@dataclass(frozen=True)
class Candidate:
    rows: tuple[Row, ...]
    """The table, turned so that each row is a level."""
    time: Layout
    space: Layout
    fit: float
    """From 0 to 1: the share of the digits that match the reference."""
    size: int
    overrules_labels: bool

    @property
    def labels(self) -> int:
        return self.time.labels + self.space.labels

    @property
    def is_plain(self) -> bool:
        return not (self.time.guessed_edge or self.space.guessed_edge)

    @cached_property
    def is_pictured(self) -> bool:
        return any(cell and cell.place.box for cell in self.rows[0])

    @property
    def near_misses(self) -> float:
        """On a photo, a value with one digit misread is still evidence of where it belongs."""
        return 0.5 * self.fit * self.size * self.is_pictured

    @property
    def label_weight(self) -> float:
        """Against sound values: a line that can be either is values, and a mere count says little."""
        return sum(layout.labels * (0.9 if layout.binding else 0.45) for layout in (self.time, self.space))

    @property
    def evidence(self) -> float:
        return (self.fit + _PER_CELL) * self.size + self.labels

    @property
    def lines(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """Each placed row with its level, and each placed column with its node."""
        return _placed(self.time, self.space), _placed(self.space, self.time)

    @cached_property
    def cells(self) -> list[tuple[Position, Reading]]:
        levels, nodes = self.lines
        return [((i, j), cell) for y, j in levels for x, i in nodes if (cell := self.rows[y][x])]


def _placed(layout: Layout, crossing: Layout) -> list[tuple[int, int]]:
    return [
        (line, k) for line, k in enumerate(layout.indices) if k is not None and line != crossing.label_line
    ]


def _extends(indices: Indices, other: Indices) -> bool:
    return all(theirs in (None, mine) for mine, theirs in zip(indices, other, strict=True))


class Side:
    """The rows of a table, or its columns, taken as one axis of the grid."""

    def __init__(self, lines: Sequence[Row], crossing: Sequence[Row], axis: Axis) -> None:
        self.lines, self.crossing, self.axis = lines, crossing, axis
        asides = [is_aside(line) for line in lines]
        # A header that says "exact" over one column does not make the header itself an aside.
        self.usable = [
            any(cell and cell.number for cell in line) and not (aside and not is_progression(line))
            for line, aside in zip(lines, asides, strict=True)
        ]

    @cached_property
    def labelled(self) -> list[Layout]:
        if self.axis.count == 1:
            return []
        count = len(self.crossing)
        edges = sorted({*range(min(_LEADING_LINES, count)), *range(max(0, count - _TRAILING_LINES), count)})
        found = (labelled_layouts(self.crossing[n], n, self.usable, self.axis) for n in edges)
        layouts = [layout for group in found for layout in group]
        # Indices that bear out the coordinates beside them are as good, and fill in for illegible ones.
        firm = [layout.indices for layout in layouts if layout.binding and layout.labels > 2]
        return [
            replace(layout, binding=True)
            if any(_extends(layout.indices, other) for other in firm)
            else layout
            for layout in layouts
        ]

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
    """A table with its rows taken as levels. Its transpose is another view."""

    def __init__(self, table: Table, transposed: bool, solution: Solution) -> None:
        columns: tuple[Row, ...] = tuple(zip(*table.rows, strict=True))
        self.rows: tuple[Row, ...]
        self.rows, columns = (columns, table.rows) if transposed else (table.rows, columns)
        self._table, self._solution, self._precision = table, solution, Precision.of(solution)
        time, space = Axis.both(solution)
        self._time, self._space = Side(self.rows, columns, time), Side(columns, self.rows, space)
        self._values: Matrix = np.array(
            [[cell.number.value if cell and cell.number else np.nan for cell in row] for row in self.rows]
        )

    def by_labels(self) -> list[Candidate]:
        return list(self._candidates(self._time.labelled, self._space.labelled))

    def by_shape(self, taken: Collection[Position]) -> list[Candidate]:
        """The placements in which one axis at least has no labels."""
        times = self._time.unlabelled(self._space, {j for _, j in taken}) + self._captioned()
        spaces = self._space.unlabelled(self._time, {i for i, _ in taken})
        with_labels = self._candidates(self._time.labelled + self._one_level_on(), spaces)
        return [*with_labels, *self._candidates(times, self._space.labelled + spaces)]

    def _one_level_on(self) -> list[Layout]:
        """Euler's method is often tabulated with y(n+1) in row n, and then the last value has no row."""
        last = self._time.axis.count - 1
        return [
            replace(layout, indices=tuple(None if j is None else j + 1 for j in layout.indices))
            for layout in self._time.labelled
            if self._space.axis.count == 1 and last not in layout.indices
        ]

    def _captioned(self) -> list[Layout]:
        """A table of a single level often has its time in the caption."""
        lines = [n for n, use in enumerate(self._time.usable) if use]
        label = reading(self._table.caption, self._table.place)
        if not (label and label.label and "=" in label.text and 0 < len(lines) <= 3):
            return []
        return [
            Layout(
                tuple(layout.indices[0] if n == lines[-1] else None for n in range(len(self.rows))), labels=1
            )
            for layout in labelled_layouts((label,), 0, [True], self._time.axis)
        ]

    def _candidates(self, times: list[Layout], spaces: list[Layout]) -> Iterator[Candidate]:
        placed_nodes: dict[tuple[Layout, int | None], Matrix] = {}
        for time in times:
            by_crossing: dict[int | None, tuple[Matrix, Matrix] | None] = {}
            for space in spaces:
                if space.label_line not in by_crossing:
                    levels = _placed(time, space)
                    by_crossing[space.label_line] = (
                        (self._values[[y for y, _ in levels]], self._solution.u[[j for _, j in levels]])
                        if levels
                        else None
                    )
                if (space, time.label_line) not in placed_nodes:
                    placed_nodes[space, time.label_line] = np.array(_placed(space, time)).T
                rows, nodes = by_crossing[space.label_line], placed_nodes[space, time.label_line]
                if rows and nodes.size:
                    fit, size = self._fit(rows[0][:, nodes[0]], rows[1][:, nodes[1]])
                    overrules = _overrules(time, space, self._time) or _overrules(space, time, self._space)
                    if size:
                        yield Candidate(self.rows, time, space, fit, size, overrules)

    def _fit(self, values: Matrix, reference: Matrix) -> tuple[float, int]:
        # On a log scale from one unit to the size of the values, so a carried error still counts for much.
        with np.errstate(all="ignore"):
            misses = np.abs(values - reference).ravel()
            misses = misses[np.isfinite(misses)]
            if not len(misses):
                return 0, 0
            scale = self._solution.scale
            unit = min(10.0 ** -self._precision.places(scale), scale / 100)
            wrong = np.log(misses.clip(unit, scale) / unit).sum() / np.log(scale / unit)
        return round(1 - float(wrong) / len(misses), 9), len(misses)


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
