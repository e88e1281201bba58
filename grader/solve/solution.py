"""The answer key: a recurrence run over its whole grid, and which of its cells earn marks."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from grader.errors import RubricError
from grader.rubric import Rubric
from grader.solve.block import Mask, Matrix, Vector
from grader.solve.iteration import OVERFLOWING, limit_of
from grader.solve.recurrence import Misconception, Position, Recurrence

_Array = TypeVar("_Array", bound=NDArray[Any])


@dataclass(frozen=True, eq=False)
class Solution:
    rubric: Rubric
    recurrence: Recurrence
    u: Matrix
    """Indexed by row, then column, as are the masks below. It has the stages too."""

    like: "Solution | None" = None
    """For the solution by a student's own method: the reference, which says what is given."""
    stop: int | None = None
    """The row at which one student's iteration ends."""

    @classmethod
    def of(cls, rubric: Rubric, recurrence: Recurrence, like: "Solution | None" = None) -> "Solution":
        u = np.empty((recurrence.rows.count, len(recurrence.start)))
        u[0] = recurrence.start
        with np.errstate(all="ignore"):
            for j in range(1, len(u)):
                u[j] = recurrence.block(j).advance(recurrence.before(u, j))
                if recurrence.until and j > recurrence.until.last and not np.isfinite(u[j]).all():
                    u[j] = u[j - 1]  # Once it has converged, a rule may divide 0 by 0.
            # A formula with no value on this path is the rubric's fault, unless the path has blown up.
            if (j := int(np.isfinite(u).all(axis=1).argmin())) and np.abs(u[j - 1]).max() < OVERFLOWING:
                recurrence.block(j).raise_if_undefined(recurrence.before(u, j))
        if j and recurrence.if_unsolvable and not like:
            raise RubricError(recurrence.if_unsolvable.format(j))
        return cls(rubric, recurrence, u + 0.0, like)  # Adding zero turns -0.0 into 0.0.

    @property
    def last(self) -> int:
        """The last row that is asked for."""
        if self.like:
            return self.like.last
        return self.stop or (self.recurrence.until.last if self.recurrence.until else len(self.u) - 1)

    @cached_property
    def answers(self) -> Matrix:
        """The table that is asked for, with NaN where a column has not begun."""
        return np.where(self.exists, self.u, np.nan)[: self.last + 1, : self.recurrence.columns.count]

    @property
    def points(self) -> tuple[Vector, Vector]:
        """Where the columns and the rows of that table lie; or their numbers, if they are only counted."""
        return self.recurrence.columns.points, self.recurrence.rows.points[: self.last + 1]

    @property
    def column_names(self) -> list[str]:
        return list(map(self.recurrence.column_name, range(self.recurrence.columns.count)))

    @cached_property
    def exists(self) -> Mask:
        firsts = [self.recurrence.begins.get(i, 0) for i in range(self.u.shape[1])]
        return np.arange(len(self.u))[:, None] >= np.array(firsts)

    @cached_property
    def given(self) -> Mask:
        """The cells that nobody has to compute."""
        if self.like:
            return self.like.given
        recurrence = self.recurrence
        given = recurrence.fixed | ~self.exists
        given[0] |= recurrence.stated is None and not recurrence.start_formula
        for i, j in recurrence.stated or ():
            given[j, i] = True
        return given

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The rows that are marked; empty if all are."""
        levels = self.rubric.marking.levels
        if self.recurrence.is_one_row:
            return (1,)
        if levels == "last":  # A grid that is solved at once is all the final answer.
            return () if self.recurrence.unrolled else (self.last,)
        return tuple(sorted(set(levels or ())))

    @cached_property
    def nodes(self) -> tuple[int, ...]:
        """The columns that are marked; empty if all but the stages are."""
        rules, recurrence = self.rubric.marking, self.recurrence
        if rules.columns:
            return tuple(i for name in rules.columns for i in columns_named(name, recurrence.names))
        levels = rules.numbered_levels
        if recurrence.drawing and recurrence.is_one_row and (rules.nodes or levels):
            places = enumerate(recurrence.drawing.places)
            return tuple(k for k, (i, j) in places if i in (rules.nodes or [i]) and j in (levels or [j]))
        return tuple(sorted(set(rules.nodes or ())))

    @cached_property
    def selected(self) -> Mask:
        """The cells in the rows and columns that the rubric marks."""
        rows, columns = (np.arange(count) for count in self.u.shape)
        chosen = np.outer(
            np.isin(rows, self.levels or rows[: self.last + 1]),
            np.isin(columns, self.nodes) if self.nodes else ~self.recurrence.optional,
        )
        chosen[self.last, self.recurrence.for_the_next_row] = False
        return chosen & np.isfinite(self.u) & self.exists

    @cached_property
    def columns(self) -> list[int]:
        """Those that a student's table is shown with: all but the stages that are not marked."""
        return [i for i, is_stage in enumerate(self.recurrence.optional) if not is_stage or i in self.nodes]

    @cached_property
    def unrolled(self) -> "Solution | None":
        return Solution.of(self.rubric, self.recurrence.unrolled) if self.recurrence.unrolled else None

    @cached_property
    def sought(self) -> "Solution":
        """What is looked for in a submission: the unknowns, by which any marked stages are then found."""
        if not self.recurrence.optional[list(self.nodes)].any():
            return self
        marking = self.rubric.marking.model_copy(update={"columns": None, "nodes": None})
        return replace(self, rubric=self.rubric.model_copy(update={"marking": marking}))

    def stopping_at(self, j: int) -> "Solution":
        return self if j == self.last else replace(self, stop=j)

    @cached_property
    def marked(self) -> Mask:
        return self.selected & ~self.given

    @cached_property
    def scale(self) -> float:
        """The size of a typical large value. An unstable run's last rows are no measure of it."""
        peaks = np.abs(self.u[: self.last + 1, ~self.recurrence.optional]).max(axis=1)
        return float(max(peaks[0], median(peaks[np.isfinite(peaks)][:20].tolist()))) or 1.0

    @cached_property
    def limit(self) -> Vector | None:
        """The row that an iteration tends to."""
        return limit_of(self.recurrence) if self.recurrence.is_iteration else None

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
        keys = []
        for other in self.recurrence.conventions():
            with suppress(RubricError):
                keys.append(Solution.of(self.rubric, other))
        return keys

    @cached_property
    def roundings(self) -> Sequence[Recurrence]:
        return () if self.like else self.recurrence.roundings()

    @cached_property
    def misconceptions(self) -> Sequence[Misconception]:
        return self.recurrence.misconceptions()

    @cached_property
    def lapses(self) -> Sequence[tuple[Misconception, Recurrence]]:
        """The misconceptions that also happen in a single step, each with its steps."""
        found = []
        for one in (one for one in self.misconceptions if one.can_be_a_lapse):
            with suppress(RubricError):
                found.append((one, one.probes[0]))
        return found

    def holds(self, cell: Position) -> bool:
        """Whether it is in the table that is asked for."""
        return cell[0] in self.columns and 0 <= cell[1] < len(self.u) and bool(self.exists[cell[::-1]])

    def warnings(self) -> list[str]:
        warnings, finite = self.recurrence.warnings(self.u[: self.last + 1]), np.isfinite(self.u).all(axis=1)
        if not finite.all():
            where = f"{self.recurrence.rows.noun} {finite.argmin()}"
            warnings.append(f"The values overflow at {where}; nothing is marked from there on.")
        if self._looks_exact():
            warnings.append(
                "At the precision asked for, the key cannot be told from the exact solution, so a student "
                "could hand that in. Ask for more decimals, or take a larger step."
            )
        return warnings

    def _looks_exact(self) -> bool:
        if (exact := self.recurrence.exact) is None:
            return False
        rules, marked = self.rubric.marking, self.marked[:, : exact.shape[1]] & ~np.isnan(exact)
        key = self.u[:, : exact.shape[1]][marked]
        unit = np.full(len(key), 10.0**-rules.decimals)
        if rules.significant:
            unit = 10.0 ** (
                np.floor(np.log10(np.fmax(np.abs(key), 1e-9 * self.scale))) + 1 - rules.significant
            )
        return bool(len(key) and (np.abs(key - exact[marked]) < np.fmax(unit, rules.tolerance)).all())


def columns_named(name: str, names: Sequence[str]) -> list[int]:
    """In a system, `k1` stands for `k1_y` and `k1_z`."""
    if name in names:
        return [names.index(name)]
    return [i for i, other in enumerate(names) if other.startswith(f"{name}_")]
