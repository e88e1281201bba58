"""Refuses a decision that cannot be meant, and says what to do instead."""

from collections.abc import Sequence
from dataclasses import replace

from pydantic import ValidationError

from grader.compare import ILLEGIBLE, Position, Verdict
from grader.errors import GraderError
from grader.gradebook import Assignment
from grader.ingest import Place, reading
from grader.ingest.text.numbers import parse_number
from grader.lms.matching import NOBODY
from grader.lms.partners import NO_PARTNER
from grader.lms.people import ID_KINDS, Person
from grader.lms.roster import Roster
from grader.report.wording import Wording, marks
from grader.results.decisions import ON_A_CELL, ON_THE_TOTAL, Decision, Kind, LogEntry, undone
from grader.results.result import Result
from grader.solve import Solution

_MAX_TEXT, _MAX_NAME = 10_000, 100  # Characters.
_NEEDS = {
    Kind.VERDICT: "Overriding a verdict needs a reason, which the student will see.",
    Kind.TOTAL: "Setting a total needs a reason, which the student will see.",
    Kind.ADJUST: "Adjusting a total needs a reason, which the student will see.",
    Kind.DISPUTE: "A dispute needs the student's words.",
    Kind.UPHOLD: "Write a reply; it goes into the student's report.",
    Kind.REJECT: "Write a reply; it goes into the student's report.",
}
_ABOUT_ANOTHER = (Kind.UPHOLD, Kind.REJECT, Kind.CONFIRM, Kind.UNDO)


def name_of(who: str) -> str:
    name = _text(" ".join(who.split()))
    if not 0 < len(name) <= _MAX_NAME:
        raise GraderError(f"Say who is deciding, in at most {_MAX_NAME} characters.")
    return name


def linked(decisions: Sequence[Decision], log: Sequence[LogEntry]) -> list[Decision]:
    """What puts a dispute right belongs to it, and is undone when its upholding is."""
    dispute = decisions[-1].target if decisions[-1].kind is Kind.UPHOLD else None
    decisions = [
        decision if decision.kind in _ABOUT_ANOTHER else replace(decision, target=dispute)
        for decision in decisions
    ]
    taken_back = {decision.target for decision in decisions if decision.kind is Kind.UNDO}
    upheld = {
        entry.decision.target for entry in log if entry.number in taken_back and entry.kind is Kind.UPHOLD
    }
    remedies = [
        entry.number for entry in log if entry.decision.bears_on_marks and entry.decision.target in upheld
    ]
    return [
        *decisions,
        *(Decision(Kind.UNDO, why=decisions[0].why, target=n) for n in remedies if n not in undone(log)),
    ]


def checked(decision: Decision, result: Result, log: Sequence[LogEntry], assignment: Assignment) -> Decision:
    """The decision as it will be kept."""
    solution = assignment.solution
    decision = replace(decision, value=_text(decision.value), why=_text(decision.why))
    if not decision.why and decision.kind in _NEEDS:
        raise GraderError(_NEEDS[decision.kind])
    if len(decision.why) > _MAX_TEXT:
        raise GraderError(f"The text is longer than {_MAX_TEXT:,} characters.")
    if decision.kind in _ABOUT_ANOTHER:
        return replace(decision, cell=_target(decision, result, log).decision.cell)
    if decision.kind in ON_A_CELL or (decision.kind is Kind.DISPUTE and decision.cell):
        return _about_a_cell(decision, result, solution)
    if decision.kind in ON_THE_TOTAL:
        return replace(decision, cell=None, value=f"{_points(decision, result):.10g}")
    if decision.kind is Kind.IDENTITY:
        return replace(
            decision, cell=None, value=_on_the_roster(decision.value, result, assignment.options.roster)
        )
    if decision.kind is Kind.TABLE:
        _check_table(decision, solution)
    elif decision.kind is Kind.ACCEPT and not result.cells:
        raise GraderError("There is no table to accept; enter the table, or set a total.")
    return replace(decision, cell=None)


def check_on_grid(cell: Position, solution: Solution) -> None:
    if not solution.holds(cell):
        columns, first = solution.columns, int(not solution.exists[0].any())
        is_unbroken = columns == list(range(len(columns)))
        nodes = (
            f"runs from 0 to {columns[-1]}" if is_unbroken else f"is one of {', '.join(map(str, columns))}"
        )
        raise GraderError(f"There is no cell {cell}: i {nodes}, and j from {first} to {len(solution.u) - 1}.")


def _text(text: str) -> str:
    return text.encode(errors="replace").decode().replace("\r\n", "\n").replace("\0", "").strip()


def _about_a_cell(decision: Decision, result: Result, solution: Solution) -> Decision:
    if decision.cell is None:
        raise GraderError("Say which cell: its node i, and then its level j.")
    check_on_grid(decision.cell, solution)
    name, cell = Wording(solution).name(decision.cell), result.cell(decision.cell)
    if decision.kind is Kind.READING:
        found = reading(decision.value, Place(""))
        if decision.value.lower() == ILLEGIBLE:
            return replace(decision, value=ILLEGIBLE)
        if (
            cell
            and cell.overridden
            and not cell.doubt
            and cell.reading
            and cell.reading.text == decision.value
        ):
            raise GraderError(
                f"{name} already reads {decision.value}. To take back its verdict, undo that decision."
            )
        if (found and not found.number) or "?" in decision.value:
            raise GraderError(
                f'"{decision.value[:40]}" is not a number. If nobody can read {name}, give it as {ILLEGIBLE}.'
            )
        return decision if found else replace(decision, value="")
    if decision.kind is Kind.VERDICT:
        if decision.value not in list(Verdict):
            raise GraderError(f'"{decision.value[:40]}" is not a verdict; they are {", ".join(Verdict)}.')
        if cell is None:
            remedy = "it is neither marked nor written" if result.cells else "enter the table first"
            raise GraderError(f"{name} has no verdict to override: {remedy}.")
        if not cell.reading and decision.value in (Verdict.SLIP, Verdict.CARRIED):
            raise GraderError(f"Nothing was read for {name}; give its value, or mark it correct or missing.")
    return decision


def _on_the_roster(text: str, result: Result, people: Sequence[Person]) -> str:
    if not people:
        raise GraderError("This class has no roster; grade it with --roster.")
    if not result.files:
        raise GraderError(
            f"{result.id} has no work to match. Open the submission, and say that it is theirs."
        )
    roster = Roster(people)
    found = (
        [one for one in people if text in (one.key, str(one))]
        or roster.with_id(text, *ID_KINDS)
        or roster.with_name(text)
    )
    if text != NOBODY and len(found) != 1:
        raise GraderError(
            f'"{text[:60]}" fits {len(found) or "no"} people on the roster; give an id from it, or {NOBODY}.'
        )
    if result.partner_of and text != NOBODY and found[0].key != result.person.key:
        raise GraderError(
            f"This is the work of {result.partner_of}; say whether {result.id} shares it, "
            f"with {result.person.key} or {NOBODY}."
        )
    if text == NOBODY:
        return NO_PARTNER if result.partner_of else NOBODY
    return found[0].key


def _points(decision: Decision, result: Result) -> float:
    number = parse_number(decision.value)
    if not number:
        raise GraderError(f'"{decision.value[:40]}" is not a number of points.')
    points, most = round(number.value, 2), marks(result.out_of)
    if decision.kind is Kind.TOTAL and not 0 <= points <= result.out_of:
        raise GraderError(f"A total lies between 0 and {most}.")
    if decision.kind is Kind.ADJUST and result.score is None:
        raise GraderError("There is no score to adjust yet; enter the table, or set a total.")
    if decision.kind is Kind.ADJUST and not 0 < abs(points) <= result.out_of:
        raise GraderError(f"An adjustment adds or takes off more than 0 and at most {most} points.")
    return points


def _check_table(decision: Decision, solution: Solution) -> None:
    try:
        entries = decision.table
    except ValidationError:
        raise GraderError("The table did not arrive whole; send it again.") from None
    for entry in entries:
        check_on_grid((entry.i, entry.j), solution)
        found = reading(entry.text, Place(""))
        if found and not found.number and not entry.source:
            raise GraderError(
                f'{Wording(solution).name((entry.i, entry.j))}: "{entry.text[:40]}" is not a number.'
            )
    if all(solution.given[entry.j, entry.i] for entry in entries):
        raise GraderError("The table has no computed value. If the work holds none, set a total instead.")


def _target(decision: Decision, result: Result, log: Sequence[LogEntry]) -> LogEntry:
    target = next((entry for entry in log if entry.number == decision.target), None)
    if target is None:
        raise GraderError(f"{result.id} has no decision {decision.target}; `grader audit` lists them.")
    if target.number in undone(log):
        raise GraderError(f"Decision {target.number} has already been undone.")
    if decision.kind is Kind.CONFIRM and all(
        flag.entry.number != decision.target for flag in result.in_force.flags
    ):
        raise GraderError(f"Decision {target.number} is not flagged, so there is nothing to confirm.")
    waiting = [dispute.opened.number for dispute in result.in_force.open_disputes]
    if decision.kind in (Kind.UPHOLD, Kind.REJECT) and decision.target not in waiting:
        raise GraderError(
            f"Decision {target.number} is not an open dispute. To change a reply, undo it first."
        )
    return target
