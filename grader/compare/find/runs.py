"""A run: values that a person would read as one, each in its place on the grid."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from grader.compare.find.headings import Heading, heading_of
from grader.compare.find.patches import Patch
from grader.compare.find.placements import AS_ASKED, IN_STEP, KEEN, NEARNESS, TO_THE_END, Placement
from grader.compare.find.support import Support, support_for
from grader.compare.precision import Precision
from grader.ingest import Reading, Row
from grader.solve import Position, Solution

# What a value that nothing explains counts for, against 1 for a telling value that is right. Under a label,
# or in a patch of just the grid's shape, it is the student's slip; elsewhere it suggests a wrong cut.
_IN_ITS_PLACE, _ADRIFT = 0.05, -0.5
_NEEDLESS, _NEEDLESS_AT_A_GUESS = 0.5, 1.5  # Taken off for a wrong value that need not have been written.
_MOST_OF_ITS_PATCH = 0.6


@dataclass(frozen=True, eq=False)
class Run:
    cells: Mapping[Position, Reading]
    support: Support
    weight: float
    """Of two ways to read the same numbers, the weightier is taken."""
    patch: Patch | None = None
    """None for the steps of typed working."""
    name: str = ""
    """The words at the head of its own row or column."""
    is_labelled: bool = False
    is_shapely: bool = False
    """It has just the shape that was asked for, and is most of its patch."""
    warning: str | None = None
    doubles: Mapping[Position, Reading] = field(default_factory=dict)
    """The values of a further line that bears the same label as one of its own."""
    others: Sequence["Run"] = ()
    """If little in it is explained, the other plain ways in which its patch could lie."""
    superseded: Sequence[Reading] = ()
    """The sweeps that lead up to it, where only the solution is asked for."""

    @cached_property
    def sources(self) -> set[int]:
        """Which written numbers it reads."""
        return set(map(id, (*self.cells.values(), *self.superseded)))

    def crosses(self, other: "Run") -> bool:
        """Whether, in the other's patch, one of them is a row and one a column."""
        rows = other.patch.table.rows if other.patch else ()
        return {_lines_taken(rows, run.sources) for run in (self, other)} == {(True, False), (False, True)}

    def echoes(self, other: "Run") -> bool:
        """Whether it gives the other's values again a row or two away, as x(n) does beside x(n+1)."""
        if not (self.patch and other.patch) or self.sources - set(map(id, other.patch.numbers)):
            return False
        at = {id(cell): (y, x) for y, row in enumerate(other.patch.table.rows) for x, cell in enumerate(row)}
        pairs = [(at[id(cell)], at[id(other.cells[p])]) for p, cell in self.cells.items() if p in other.cells]
        moves = {(y - other_y, x - other_x) for (y, x), (other_y, other_x) in pairs}
        return len(moves) == 1 and all(min(abs(dy), abs(dx)) in (1, 2) for dy, dx in moves)

    @property
    def is_set_out(self) -> bool:
        """Whether labels, its shape or its steps say where its values belong, and not only the values."""
        return self.is_labelled or self.is_shapely or self.patch is None or self._is_a_whole_line(self.patch)

    def _is_a_whole_line(self, patch: Patch) -> bool:
        """Down a table, from its top; or all that there is."""
        rows = [row for row in patch.table.rows if any(cell and cell.number for cell in row)]
        taken = [n for n, row in enumerate(rows) if not self.sources.isdisjoint(map(id, row))]
        is_down = len(taken) > 1 and taken[0] <= 2 and taken[-1] - taken[0] < len(taken)
        return patch.is_in_order or is_down or len(self.cells) >= _MOST_OF_ITS_PATCH * len(patch.numbers) > 2

    @property
    def is_working(self) -> bool:
        return self.patch is None or self.patch.is_working

    @property
    def is_a_table(self) -> bool:
        return self.patch is not None and not (self.patch.is_listing and self.patch.is_working)

    def heading(self, solution: Solution) -> tuple[Heading, str]:
        above = () if not self.patch else self.patch.above_its_header if self.name else self.patch.above
        return heading_of(self.name, above, solution.recurrence.known_as)


def run_of(
    placement: Placement, patch: Patch, solution: Solution, taken: Mapping[Position, Reading], name: str = ""
) -> Run:
    time, space = placement.time, placement.space
    support = support_for(placement.cells, solution, taken)
    is_whole, recurrence = coverage(placement.cells, solution) == 1, solution.recurrence
    # Where rows are only counted, a count is all the label that they can have.
    is_bound = (
        time.binding or space.binding or (is_whole and not recurrence.rows.variable and time.labels > 1)
    )
    is_labelled = bool(
        (time.labels or recurrence.is_one_row) and (space.labels or recurrence.names) and is_bound
    )
    is_most = placement.size + placement.labels >= _MOST_OF_ITS_PATCH * len(patch.numbers)
    has_named_columns = bool(recurrence.names) and not recurrence.is_series
    is_shapely = is_whole and is_most and (has_named_columns or _takes_no_header(placement))
    weight = (
        support.credit
        + placement.label_weight
        + TO_THE_END * len(recurrence.unknowns) * (is_whole and is_labelled and recurrence.has_lookalikes)
        + IN_STEP * (recurrence.is_iteration and _begins_with_the_first(placement, solution))
        + KEEN * support.keen * bool(recurrence.stages)
        + AS_ASKED * (is_shapely and is_labelled)
        + NEARNESS * placement.fit * placement.size
        + support.unexplained * (_IN_ITS_PLACE if time.labels or is_shapely else _ADRIFT)
        - support.needless * (_NEEDLESS if placement.is_plain else _NEEDLESS_AT_A_GUESS)
    )
    return Run(
        placement.cells, support, weight, patch, name, is_labelled, is_shapely, doubles=_doubles(placement)
    )


def is_right(at: Position, cell: Reading, solution: Solution) -> bool:
    return bool(cell.number and Precision.of(solution).agree(cell.number.value, solution.u[at[::-1]]))


def coverage(positions: Collection[Position], solution: Solution) -> float:
    """The share of the marked cells after level 0 that are filled."""
    covered = np.zeros_like(solution.marked)
    if positions:
        nodes, levels = zip(*positions, strict=True)
        covered[levels, nodes] = True
    covered = covered | solution.reflected(covered)
    first = int(solution.marked[1:].any())
    return float((covered & solution.marked)[first:].sum() / solution.marked[first:].sum())


def _begins_with_the_first(placement: Placement, solution: Solution) -> bool:
    """Of the rows that have to be computed."""
    first = int((~solution.given[:, solution.recurrence.worked]).any(axis=1).argmax())
    return first in placement.time.indices


def _lines_taken(rows: Sequence[Row], sources: Collection[int]) -> tuple[bool, bool]:
    """Whether those numbers stand in several rows, and whether in several columns."""
    at = [(y, x) for y, row in enumerate(rows) for x, cell in enumerate(row) if id(cell) in sources]
    return len({y for y, _ in at}) > 1, len({x for _, x in at}) > 1


def _takes_no_header(placement: Placement) -> bool:
    """Whether no placed row or column holds words, as one with a corner does."""
    rows, (levels, nodes) = placement.rows, placement.lines
    cells = [*(cell for y, _ in levels for cell in rows[y]), *(row[x] for x, _ in nodes for row in rows)]
    return all(cell.label for cell in cells if cell)


def _doubles(placement: Placement) -> dict[Position, Reading]:
    column, (levels, nodes), rows = placement.time.label_line, placement.lines, placement.rows
    if column is None or placement.time.labels < 3:
        return {}
    labels = [cell.label and cell.label.value if (cell := row[column]) else None for row in rows]
    return {
        (i, j): cell
        for y, j in levels
        for other in (y - 1, y + 1)
        if 0 <= other < len(rows)
        and other != placement.space.label_line
        and placement.time.indices[other] is None
        and labels[y] == labels[other] is not None
        for x, i in nodes
        if (cell := rows[other][x]) and cell.number
    }
