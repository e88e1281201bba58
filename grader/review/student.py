"""One student: their work beside the marked table, and the grid on which a table is typed or moved."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace

from flask import Blueprint, request
from pydantic import ValidationError
from werkzeug.wrappers import Response

from grader.classroom.desk.evidence import evidence
from grader.classroom.desk.history import history
from grader.compare import Entry, Position, Verdict, entries_for
from grader.ingest import Document
from grader.lms.matching import known_as
from grader.report.student.grid import parts
from grader.report.wording import who
from grader.results.decisions import Decision, Kind
from grader.results.result import Result, Status
from grader.review.choices import choices
from grader.review.forms import cell_in, go_to, posted
from grader.review.pages import desk, page
from grader.review.sources import Sources
from grader.solve import Solution

routes = Blueprint("student", __name__)

_ALL_LEVELS = 60  # A longer grid offers only the levels that are marked or written.


@routes.route("/student", methods=["GET", "POST"])
def show() -> Response:
    position = cell_in(request.args)
    if saved := posted():
        return go_to(".show", saved, id=saved[0].student, cell=position)
    case, said = desk().case(request.args.get("id", "")), desk().words
    result = desk().outcomes.result(case)
    if position is None or not said.solution.holds(position):
        position = _first_to_look_at(result)
    cell, sources = result.cell(position), Sources(desk(), case, result)
    offered = choices(
        result.assessment.answer.candidates, desk().outcomes.submission(case.files).documents, sources
    )
    is_only_a_draft = desk().is_draft(case) and len(result.assessment.concerns) == 1
    return page(
        "student.html",
        result=result,
        seen=desk().revision(case),
        sources=sources,
        choices=offered,
        must_choose=bool(offered) and result.assessment.is_to_be_chosen and not is_only_a_draft,
        grids=parts(result.cells, said.solution, around=position),
        position=position,
        evidence=evidence(result, cell, said) if cell else None,
        cell_history=history(case.log, said, result.in_force, position) if position else [],
        roster=desk().outcomes.assignment.options.roster,
        absent=[one for one in desk().students() if one.status is Status.NOT_SUBMITTED],
        heading=case.heading,
        teammates=[
            who(teammate.id, known_as(teammate.sender, teammate.match).name)
            for teammate in desk().teammates(case)
        ],
        is_draft=desk().is_draft(case),
        lines=history(case.log, said, result.in_force),
    )


@routes.route("/table", methods=["GET", "POST"])
def table() -> Response:
    if saved := posted():
        return go_to(".show", saved, id=saved[0].student)
    case, outcomes = desk().case(request.args.get("id", "")), desk().outcomes
    result = outcomes.result(case)
    documents = outcomes.submission(case.files).documents
    tables = [found for document in documents for found in document.tables]
    entries = _placed_now(result, documents)
    with suppress(ValidationError):  # A table that was refused comes back as it was typed.
        entries = Decision(Kind.TABLE, value=request.form.get("value", "")).table
    sources = Sources(desk(), case, result)
    return page(
        "table.html",
        result=result,
        seen=desk().revision(case),
        sources=sources,
        levels=_levels(entries, outcomes.solution),
        entries=list(map(asdict, entries)),
        pages=[
            (
                asdict(one.page.place),
                {"href": one.address, "width": one.page.width, "height": one.page.height},
            )
            for one in sources.photos
        ],
        tables=tables,
        texts=[[[cell.text if cell else "" for cell in row] for row in found.rows] for found in tables],
    )


def _first_to_look_at(result: Result) -> Position | None:
    disputed = [dispute.opened.decision.cell for dispute in result.in_force.open_disputes]
    faulty = (c.position for v in (Verdict.UNSURE, Verdict.SLIP, Verdict.MISSING) for c in result.having(v))
    return next(filter(None, [*disputed, *faulty]), None)


def _placed_now(result: Result, documents: Sequence[Document]) -> list[Entry]:
    """Each written cell, with where it came from unless a person has already read it."""
    entries = entries_for({cell.position: cell.reading for cell in result.cells if cell.reading}, documents)
    read = {cell.position: cell.reading.text for cell in (result.machine or result).cells if cell.reading}
    settled = {decision.cell for decision in result.in_force.of(Kind.READING)}
    return [
        replace(entry, source=None)
        if (at := (entry.i, entry.j)) in settled and read.get(at) == entry.text
        else entry
        for entry in entries
    ]


def _levels(entries: Sequence[Entry], solution: Solution) -> list[int]:
    written, long = {0, *(entry.j for entry in entries)}, len(solution.u) > _ALL_LEVELS
    levels = [j for j, marked in enumerate(solution.marked) if not long or j in written or marked.any()]
    levels = [j for j in levels if solution.exists[j].any()]
    return levels[::-1] if solution.recurrence.unrolled else levels  # A plate has y upward.
