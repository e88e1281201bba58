"""The two axes of the grid, and how a table's rows or columns may lie along one of them."""

from collections.abc import Collection
from dataclasses import dataclass

from grader.solve import Axis, Solution

Indices = tuple[int | None, ...]
"""For each row or column of a table, its node or level; None if it has none."""


@dataclass(frozen=True)
class Direction:
    is_time: bool
    count: int
    first: float
    spacing: float
    marked: tuple[int, ...]

    @classmethod
    def both(cls, solution: Solution) -> tuple["Direction", "Direction"]:
        """Time, then space."""
        rules, recurrence = solution.rubric.marking, solution.recurrence

        def along(axis: Axis, marked: Collection[int] | None) -> "Direction":
            indices = tuple(sorted(set(marked or ())))
            return cls(axis is recurrence.rows, axis.count, axis.first, axis.spacing, indices)

        return along(recurrence.rows, rules.levels), along(recurrence.columns, rules.nodes)


@dataclass(frozen=True)
class Layout:
    """One way for the lines of a table to lie along an axis."""

    indices: Indices
    label_line: int | None = None
    """Which of the crossing lines holds the labels that say so."""
    labels: int = 0
    """How many of its labels bear this layout out."""
    binding: bool = False
    """The labels are more than a count of the lines, such as pandas or a typist adds to any table."""
    guessed_edge: bool = False
    """A line at the edge has no usable label, and is taken to continue the others."""

    @property
    def backwards(self) -> bool:
        known = [k for k in self.indices if k is not None]
        return known[:1] > known[-1:]
