"""The answer key: a recurrence run over its whole grid, and which of its cells earn marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from grader.errors import RubricError
from grader.rubric import Rubric
from grader.solve.block import Mask, Matrix
from grader.solve.recurrence import Misconception, Position, Recurrence

_OVERFLOWING = 1e100

_Array = TypeVar("_Array", bound=NDArray[Any])


@dataclass(frozen=True, eq=False)
class Solution:
    rubric: Rubric
    recurrence: Recurrence
    u: Matrix
    """Indexed by row, then column, as are the masks below. It has the stages too."""

    like: "Solution | None" = None
    """For the solution by a student's own method: the reference, which says what is given."""

    @classmethod
    def of(cls, rubric: Rubric, recurrence: Recurrence, like: "Solution | None" = None) -> "Solution":
        u = np.empty((recurrence.rows.count, len(recurrence.start)))
        u[0] = recurrence.start
        with np.errstate(all="ignore"):
            for j in range(1, len(u)):
                u[j] = recurrence.block(j).advance(recurrence.before(u, j))
            # A formula with no value on this path is the rubric's fault, unless the path has blown up.
            if (j := int(np.isfinite(u).all(axis=1).argmin())) and np.abs(u[j - 1]).max() < _OVERFLOWING:
                recurrence.block(j).raise_if_undefined(recurrence.before(u, j))
        solution = cls(rubric, recurrence, u + 0.0, like)  # Adding zero turns -0.0 into 0.0.
        if not solution.marked.any():
            raise RubricError("marking.levels, marking.nodes: select no cell that a student has to compute")
        return solution

    @property
    def answers(self) -> Matrix:
        """The table that is asked for, which is `u` without the stages."""
        return self.u[:, : self.recurrence.columns.count]

    @cached_property
    def given(self) -> Mask:
        if self.like:
            return self.like.given
        given = np.tile(self.recurrence.fixed, (len(self.u), 1))
        given[0] |= not self.recurrence.start_formula
        return given

    @cached_property
    def selected(self) -> Mask:
        """The cells in the rows and columns that the rubric marks."""
        rules = self.rubric.marking
        rows, columns = (np.arange(count) for count in self.u.shape)
        chosen = np.outer(np.isin(rows, rules.levels or rows), np.isin(columns, rules.nodes or columns))
        return chosen & np.isfinite(self.u) & ~self.recurrence.optional

    @cached_property
    def marked(self) -> Mask:
        return self.selected & ~self.given

    @cached_property
    def scale(self) -> float:
        """The size of a typical large value. An unstable run's last rows are no measure of it."""
        peaks = np.abs(self.answers).max(axis=1)
        return float(max(peaks[0], median(peaks[np.isfinite(peaks)][:20].tolist()))) or 1.0

    @cached_property
    def symmetric(self) -> bool:
        """Whether the method's mirror holds for this problem."""
        if not self.recurrence.mirror:
            return False
        u, image = self.u, self.u[:, self.recurrence.mirror]
        # Float noise grows in a long unstable run, so only its first rows can be tested closely.
        at_first = np.allclose(u[:10], image[:10], rtol=1e-9, atol=1e-9 * self.scale)
        return at_first and np.allclose(u, image, rtol=1e-6, atol=1e-7 * self.scale)

    def twin(self, cell: Position) -> Position:
        """Its mirror image; the cell itself in a table that has no symmetry."""
        return (self.recurrence.mirror[cell[0]], cell[1]) if self.symmetric else cell

    def reflected(self, table: _Array) -> _Array:
        """With each cell's twin in its place."""
        return table[:, self.recurrence.mirror] if self.symmetric else table  # type: ignore[return-value]

    def with_twins(self, values: Matrix) -> Matrix:
        """With each NaN replaced by its twin's value."""
        return np.where(np.isnan(values), self.reflected(values), values) if self.symmetric else values

    @cached_property
    def conventions(self) -> Sequence["Solution"]:
        return [Solution.of(self.rubric, other) for other in self.recurrence.conventions()]

    @cached_property
    def roundings(self) -> Sequence[Recurrence]:
        return () if self.like else self.recurrence.roundings()

    @cached_property
    def misconceptions(self) -> Sequence[Misconception]:
        return self.recurrence.misconceptions()

    def holds(self, cell: Position) -> bool:
        """Whether it is in the table that is asked for."""
        return 0 <= cell[0] < self.recurrence.columns.count and 0 <= cell[1] < len(self.u)

    def warnings(self) -> list[str]:
        warnings, finite = self.recurrence.warnings(self.u), np.isfinite(self.u).all(axis=1)
        if not finite.all():
            where = f"{self.recurrence.rows.noun} {finite.argmin()}"
            warnings.append(f"The values overflow at {where}; nothing is marked from there on.")
        return warnings
