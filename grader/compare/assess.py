"""From what was read to a score, and to the reasons why a person should look before it is released."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from grader.compare.conventions import is_settled_by, likely_conventions
from grader.compare.corrections import NO_CORRECTIONS, Corrections, sources_in
from grader.compare.diagnose.hollow import stands_still
from grader.compare.diagnose.misconceptions import (
    WRONG_INITIAL,
    MethodError,
    against_the_reference,
    diagnose_method,
)
from grader.compare.diagnose.shortcuts import shortcuts
from grader.compare.doubt import holds
from grader.compare.doubt.rereading import mark_with_care
from grader.compare.find import Answer, find
from grader.compare.follow.allowances import mark
from grader.compare.precision import Precision
from grader.compare.reasons import Reason, Why
from grader.compare.score import total, with_costs
from grader.compare.stopping import up_to_their_stop
from grader.compare.unrolling import Move, unrolled
from grader.compare.verdicts import Cause, Cell, Cells, Verdict
from grader.compare.working import Working, check_working, tie_steps
from grader.compare.written import Written
from grader.ingest import Document
from grader.solve import Position, Solution


@dataclass(frozen=True)
class Assessment:
    cells: tuple[Cell, ...] = ()
    score: float | None = None
    concerns: tuple[Reason, ...] = ()
    """Why the score is provisional, or why there is none."""
    hollow: bool = False
    method_error: MethodError | None = None
    working: Working = field(default_factory=Working)
    key: Solution | None = None
    """Where courses differ: the answer key by the convention that the work follows, and to its own stop."""
    method: Solution | None = None
    """What the cells were marked against: the reference, or the solution by the student's own method."""
    needs_a_look: bool = False
    """Some concern is about the work as a whole, and not about one cell."""
    answer: Answer = field(default_factory=Answer, repr=False, compare=False)

    @property
    def is_to_be_chosen(self) -> bool:
        """Whether the hold could be for want of knowing which run is the answer."""
        torn = any(
            cell.verdict is Verdict.UNSURE and cell.position in self.answer.rivals for cell in self.cells
        )
        return bool(self.concerns) and (torn or self.needs_a_look)

    def cell(self, position: Position | None) -> Cell | None:
        return next((cell for cell in self.cells if cell.position == position), None)


def assess(
    documents: Sequence[Document],
    solution: Solution,
    corrections: Corrections = NO_CORRECTIONS,
    unreadable: Sequence[str] = (),
) -> Assessment:
    """`unreadable` says, of each file that gave no document, why it did not."""
    if solution.unrolled:
        in_a_row = assess(documents, solution.unrolled, unrolled(corrections, solution), unreadable)
        return _as_drawn(in_a_row, solution)
    found: list[Assessment] = []
    for key in likely_conventions(documents, solution, corrections.table):
        if any(is_settled_by(one.key or solution, one.score, key) for one in found):
            continue
        one = _assess(documents, key, corrections, unreadable)
        found.append(one if key is solution else replace(one, key=one.key or key))
        if not one.concerns and one.score == solution.rubric.marking.points:
            break
    return max(found, key=lambda one: _standing(one, solution))


def _as_drawn(found: Assessment, solution: Solution) -> Assessment:
    move = Move.to_the_drawing(solution)
    used = replace(solution.recurrence, unrolled=found.method.recurrence) if found.method else None
    return replace(
        found,
        cells=tuple(map(move.cell, found.cells)),
        method=replace(solution, recurrence=used) if used else None,
        answer=move.answer(found.answer),
    )


def _standing(assessment: Assessment, solution: Solution) -> tuple[float, ...]:
    """Doubt is credited, and so must not speak for a convention. What it explains breaks a tie."""
    unsure = sum(cell.verdict is Verdict.UNSURE for cell in assessment.cells)
    earned = (assessment.score or 0) / solution.rubric.marking.points
    earned -= unsure / (assessment.key or solution).marked.sum()
    told = -sum(cell.diagnosis.is_unexplained for cell in assessment.cells if cell.diagnosis)
    return (
        -1 if assessment.score is None else round(earned, 9),
        not assessment.concerns,
        told,
        len(assessment.answer.stages),
    )


def _assess(
    documents: Sequence[Document], solution: Solution, corrections: Corrections, unreadable: Sequence[str]
) -> Assessment:
    unread = [part for document in documents for part in document.unread]
    chains = [chain for document in documents for chain in document.chains]
    results = [reading for document in documents for reading in document.working]
    answer = corrections.found_before or find(
        documents, [tie_steps(one.chains, solution) for one in documents], solution
    )
    readings, rivals, in_table = answer.readings, answer.rivals, answer.in_table
    if corrections.table is not None:
        readings, rivals = corrections.entered(sources_in(documents), solution), {}
        in_table = frozenset(readings)
    written = corrections.applied_to(Written(readings, rivals, results, answer.stages), solution)
    as_set, (written, solution) = solution, up_to_their_stop(written, solution)
    warnings, failures = list(map(Reason, answer.warnings)), list(map(Reason, unreadable))
    if not corrections.whole_was_seen and not any(not solution.given[j, i] for i, j in readings):
        warnings = [holds.why_nothing_was_found(documents, answer.candidates, solution)] if documents else []
        if not corrections.values:
            working = check_working(chains, answer.steps, {}, solution, solution)
            return Assessment(
                concerns=(*failures, *warnings), working=working, needs_a_look=True, answer=answer
            )
        unread.append("no table that we could place")

    cells, hollow, error, method = _marked(written, mark(written, solution), solution)
    if not corrections.whole_was_seen:
        hidden = [*unread, "a file that could not be read"] if unreadable else list(unread)
        hidden += [f"numbers that we could not place, at {cell.place}" for cell in answer.beside[:1]]
        cells = holds.with_missing_cells_doubted(
            cells, written.settled, answer.elsewhere, hidden, solution, bool(in_table)
        )
        if answer.warnings and not hollow:
            cells = holds.with_nothing_charged(cells, written.settled)
    cells = with_costs(corrections.overriding(cells), solution, hollow)
    score = total(cells, solution, error.cost if error else 0)
    about_cells = holds.about_cells(cells, solution)
    # Full marks need only the run. A loss needs more: a better run could stand in what went unread.
    if score < solution.rubric.marking.points or about_cells or warnings:
        warnings = [*failures, *warnings, *holds.about_the_unread(unread if readings else ())]
    warnings = [] if corrections.whole_was_seen else warnings
    overall = [] if corrections.accepted else holds.about_the_table(cells, solution, hollow, bool(error))
    if error and not corrections.whole_was_seen:
        overall += holds.about_another_answer(error, answer, solution)
    # In degrees, honest steps may change very little.
    if not (corrections.accepted or overall or (error and error.name == "degrees")):
        is_another_method = error is not None and error.value is None and error.name != WRONG_INITIAL
        overall = shortcuts(written.values(solution.u.shape), cells, solution, score, is_another_method)
    table = {position: found for position, found in written.readings.items() if position in in_table}
    return Assessment(
        tuple(cells.values()),
        score,
        (*warnings, *about_cells, *overall),
        hollow,
        error,
        check_working(chains, answer.steps, table, solution, method),
        key=None if solution is as_set else solution,
        method=method,
        needs_a_look=bool(warnings or overall)
        or any(cell.is_in_doubt(Why.CROWDED) for cell in cells.values()),
        answer=answer,
    )


def _marked(
    written: Written, as_read: Cells, solution: Solution
) -> tuple[Cells, bool, MethodError | None, Solution]:
    """The verdicts, whether the table is hollow, its misconception, and the solution by its own method."""
    wrong = [cell for cell in as_read.values() if cell.j and cell.cause not in (None, Cause.PRECISION)]
    with np.errstate(all="ignore"):
        hollow = stands_still(written.values(solution.u.shape), solution, Precision.of(solution), len(wrong))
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
