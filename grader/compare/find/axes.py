"""The two axes of the grid, and how a table's rows or columns may lie along one of them."""

from dataclasses import dataclass, replace

from grader.solve import Solution

Indices = tuple[int | None, ...]
"""For each row or column of a table, its node or level; None if it has none."""


@dataclass(frozen=True)
class Direction:
    is_time: bool
    count: int
    first: float
    spacing: float
    marked: tuple[int, ...]
    is_counted: bool = False
    """Its lines are iterations, which people number from anywhere."""

    @classmethod
    def both(cls, solution: Solution) -> tuple["Direction", "Direction"]:
        """Time, then space."""
        rows, columns = solution.recurrence.rows, solution.recurrence.columns
        return (
            cls(True, rows.count, rows.first, rows.spacing, solution.levels, not rows.variable),
            cls(False, columns.count, columns.first, columns.spacing, solution.nodes),
        )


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

    def one_step_on(self, axis: Direction) -> "Layout":
        """A step's result is often written in the row of the step before."""
        last = axis.count - 1
        indices = tuple(None if j is None or j == last else j + 1 for j in self.indices)
        return replace(self, indices=indices, labels=self.labels - (last in self.indices))
