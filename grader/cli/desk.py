"""The commands with which staff settle doubts and disputes."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.options import Reports, desk_in
from grader.errors import GraderError

if TYPE_CHECKING:
    from grader.classroom.desk import Desk
    from grader.compare import Position
    from grader.results.decisions import Decision

_STUDENT_HELP = "A student's id, or a reference from their report."
Node = Annotated[int | None, typer.Argument(metavar="I", help="The node, from 0.", show_default=False)]
Level = Annotated[int | None, typer.Argument(metavar="J", help="The time level, from 0.", show_default=False)]


def review(
    reports: Reports,
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default, any that is free.")] = 0,
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who decides; by default, your login.")
    ] = None,
) -> None:
    """Settle doubts and disputes in a browser.

    This starts a web app on this machine, and prints its address.
    """
    from grader.review.server import serve

    with desk_in(reports) as desk:
        serve(desk, port, by)


def decide(
    reports: Reports,
    student: Annotated[str, typer.Argument(metavar="STUDENT", help=_STUDENT_HELP)],
    i: Node = None,
    j: Level = None,
    *,
    by: Annotated[str, typer.Option(metavar="NAME", help="Who decides.")],
    note: Annotated[
        str, typer.Option(help="Why. The student sees it for a verdict, a total or a reply.")
    ] = "",
    value: Annotated[str | None, typer.Option(help='What the cell really says; "" if it is empty.')] = None,
    verdict: Annotated[str | None, typer.Option(help="correct, carried, slip, missing or unsure.")] = None,
    table: Annotated[Path | None, typer.Option(help="A file with the student's table, typed out.")] = None,
    accept: Annotated[
        bool, typer.Option("--accept", help="Mark the table as it lies, despite our doubts.")
    ] = False,
    total: Annotated[str | None, typer.Option(metavar="POINTS", help="Set the score.")] = None,
    adjust: Annotated[
        str | None, typer.Option(metavar="POINTS", help="Add to the score, or take off.")
    ] = None,
    identity: Annotated[
        str | None, typer.Option(metavar="ID", help="Whose it is, on the roster; or none.")
    ] = None,
    dispute: Annotated[
        bool, typer.Option("--dispute", help="Open one; the note is the student's words.")
    ] = False,
    uphold: Annotated[
        int | None, typer.Option(metavar="N", help="Uphold dispute N; the note replies.")
    ] = None,
    reject: Annotated[
        int | None, typer.Option(metavar="N", help="Reject dispute N; the note replies.")
    ] = None,
    confirm: Annotated[int | None, typer.Option(metavar="N", help="Keep flagged decision N.")] = None,
    undo: Annotated[int | None, typer.Option(metavar="N", help="Undo decision N.")] = None,
) -> None:
    """Correct a reading, a verdict or a total, or answer a dispute."""
    from grader.classroom.desk.audit import show_saved
    from grader.results.decisions import Decision, Kind

    with desk_in(reports) as desk:
        case, cell = desk.find(student)
        cell = _cell(i, j) or cell
        values = {
            Kind.READING: value,
            Kind.VERDICT: verdict,
            Kind.TOTAL: total,
            Kind.ADJUST: adjust,
            Kind.IDENTITY: identity,
        }
        targets = {Kind.CONFIRM: confirm, Kind.UNDO: undo, Kind.REJECT: reject, Kind.UPHOLD: uphold}
        switches = {Kind.ACCEPT: accept, Kind.DISPUTE: dispute}
        decisions = [
            *(Decision(kind, cell, text, note) for kind, text in values.items() if text is not None),
            *([_table_decision(desk, table, note)] if table else []),
            *(Decision(kind, cell, why=note) for kind, on in switches.items() if on),
            *(Decision(kind, why=note, target=n) for kind, n in targets.items() if n is not None),
        ]
        _check_one_decision(decisions, i is not None)
        show_saved(desk, desk.decide(case.id, decisions, by))


def audit(
    reports: Reports,
    student: Annotated[
        str | None, typer.Argument(metavar="STUDENT", help=_STUDENT_HELP, show_default=False)
    ] = None,
    i: Node = None,
    j: Level = None,
) -> None:
    """Show the evidence on a cell, and the log of decisions."""
    from grader.classroom.desk.audit import show_cell, show_class, show_student

    with desk_in(reports) as desk:
        if student is None:
            return show_class(desk)
        case, cell = desk.find(student)
        if cell := _cell(i, j) or cell:
            return show_cell(desk, case, cell)
        return show_student(desk, case)


def _cell(i: int | None, j: int | None) -> "Position | None":
    if i is not None and j is None:
        raise GraderError("A cell takes two numbers: its node I, and then its level J.")
    return None if i is None or j is None else (i, j)


def _check_one_decision(decisions: "Sequence[Decision]", names_a_cell: bool) -> None:
    from grader.results.decisions import ON_THE_TOTAL, Kind

    remedy = len(decisions) == 2 and decisions[0].bears_on_marks and decisions[1].kind is Kind.UPHOLD
    if len(decisions) != 1 and not remedy:
        raise GraderError(
            "Give one decision, such as --value or --verdict; `grader decide --help` lists them."
        )
    if names_a_cell and decisions[0].kind in (*ON_THE_TOTAL, Kind.TABLE, Kind.ACCEPT, Kind.IDENTITY):
        raise GraderError(f"--{decisions[0].kind} is for the whole of a student's work; leave out I and J.")


def _table_decision(desk: "Desk", path: Path, note: str) -> "Decision":
    from grader.compare import Entry
    from grader.ingest import one_submission
    from grader.results.decisions import table_decision
    from grader.results.grading import grade

    typed = grade(one_submission([path]), desk.outcomes.solution)
    if typed.note:
        raise GraderError(f"{path}: {typed.note}. The review app lets you place a table by hand.")
    return table_decision(
        [Entry(cell.i, cell.j, cell.reading.text) for cell in typed.cells if cell.reading], note
    )
