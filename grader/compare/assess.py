"""From what was read to a score, and to the reasons why a person should look before it is released."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from grader.compare import doubts
from grader.compare.agreement import Precision
from grader.compare.hollow import stands_still
from grader.compare.marking import mark
from grader.compare.methods import MethodError, against_the_reference, diagnose_method
from grader.compare.placement import Placed, place
from grader.compare.rereading import mark_with_care
from grader.compare.rulings import NO_RULINGS, Rulings
from grader.compare.score import total, with_costs
from grader.compare.verdicts import Cause, Cell, Cells, Position
from grader.compare.working import Step, Working, check_working, tie_steps
from grader.compare.written import Written
from grader.ingest import Document, Reading
from grader.solve import Solution


@dataclass(frozen=True)
class Assessment:
    cells: tuple[Cell, ...] = ()
    score: float | None = None
    concerns: tuple[str, ...] = ()
    """Why the score is provisional, or why there is none."""
    hollow: bool = False
    method_error: MethodError | None = None
    working: Working = field(default_factory=Working)
    method: Solution | None = None
    """What the cells were marked against: the reference, or the solution by the student's own method."""
    needs_a_look: bool = False
    """Some concern is about the work as a whole, and not about one cell."""
    placed: Placed | None = field(default=None, repr=False, compare=False)

    def cell(self, position: Position | None) -> Cell | None:
        return next((cell for cell in self.cells if cell.position == position), None)


def assess(
    documents: Sequence[Document],
    solution: Solution,
    rulings: Rulings = NO_RULINGS,
    unreadable: Sequence[str] = (),
) -> Assessment:
    """`unreadable` says, of each file that gave no document, why it did not."""
    tables = [table for document in documents for table in document.tables]
    unread = [part for document in documents for part in document.unread]
    unread += ["a file that could not be read"] * bool(unreadable)
    chains = [chain for document in documents for chain in document.chains]
    steps = [step for document in documents for step in tie_steps(document.chains, solution)]
    results = [reading for document in documents for reading in document.working]
    if rulings.table is None:
        placed = rulings.placed_before or place(tables, solution)
        readings = _from_steps(steps, placed.readings, solution) | placed.readings
    else:
        readings = rulings.entered(tables, solution)
        placed = Placed(readings, {}, [], [])
    warnings = [*unreadable, *dict.fromkeys(placed.warnings)]
    written = rulings.applied_to(Written(readings, placed.rivals, results), solution)
    if not rulings.whole_was_seen and not any(not solution.given[j, i] for i, j in readings):
        if documents:
            pictured = any(document.pages for document in documents)
            warnings = [*unreadable, doubts.why_nothing_was_placed(tables, unread, pictured, solution)]
        if not rulings.values:
            working = check_working(chains, steps, {}, solution, solution)
            return Assessment(concerns=tuple(warnings), working=working, needs_a_look=True)
        unread.append("no table that we could place")

    as_read = placed.marked if written == Written(placed.readings, working=[]) else None
    cells, hollow, error, method = _marked(written, as_read or mark(written, solution), solution)
    if rulings.whole_was_seen:
        warnings = []
    else:
        elsewhere = results + placed.leftovers
        cells = doubts.with_missing_cells_doubted(cells, written.settled, elsewhere, unread, solution)
        if placed.warnings and not hollow:
            cells = doubts.with_nothing_charged(cells, written.settled)
    cells = with_costs(rulings.overriding(cells), solution, hollow)
    overall = [] if rulings.accepted else doubts.about_the_table(cells, solution, hollow, bool(error))
    in_table = {p: found for p, found in written.readings.items() if p in placed.readings}
    return Assessment(
        tuple(cells.values()),
        total(cells, solution, error.cost if error else 0),
        (*warnings, *doubts.about_cells(cells, solution), *overall),
        hollow,
        error,
        check_working(chains, steps, in_table, solution, method),
        method,
        bool(warnings or overall) or doubts.is_crowded(cells),
        placed,
    )


def _from_steps(
    steps: Sequence[Step], table: Mapping[Position, Reading], solution: Solution
) -> dict[Position, Reading]:
    """A cell that the table lacks takes the result of its last step. Level 0 is taken whole or not at all."""
    if not steps:
        return {}
    results = {
        step.cell: found for step in steps if (found := step.result) and not solution.given[step.cell[::-1]]
    }
    first = {(i, 0) for i in np.flatnonzero(solution.marked[0]).tolist()}
    if not first & table.keys() and not first <= results.keys():
        results = {cell: found for cell, found in results.items() if cell not in first}
    return results if table or any(j for _, j in results) else {}


def _marked(
    written: Written, as_read: Cells, solution: Solution
) -> tuple[Cells, bool, MethodError | None, Solution]:
    """The verdicts, whether the table is hollow, its misconception, and the solution by its own method."""
    wrong = [cell for cell in as_read.values() if cell.j and cell.cause not in (None, Cause.PRECISION)]
    with np.errstate(all="ignore"):
        hollow = len(wrong) > 1 and stands_still(
            written.values(solution.u.shape), solution, Precision.of(solution)
        )
    diagnosis = None if hollow else diagnose_method(written, as_read, solution)
    if diagnosis is None:
        return mark_with_care(written, as_read, solution), hollow, None, solution
    error, theirs = diagnosis
    cells = against_the_reference(mark_with_care(written, mark(written, theirs), theirs), solution)
    # Naming the misconception never leaves a student worse off than their slips would have.
    without, remaining = (
        sum(c.cost for c in with_costs(found, solution, False).values()) for found in (as_read, cells)
    )
    rules = solution.rubric.marking
    cost = max(0, min(rules.method_error * rules.points, without - remaining))
    return cells, False, replace(error, cost=cost), theirs
