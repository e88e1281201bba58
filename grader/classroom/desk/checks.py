"""Refuses a decision that cannot be meant, and says what to do instead."""

from collections.abc import Sequence
from dataclasses import replace

from pydantic import ValidationError

from grader.compare import ILLEGIBLE, Position, Verdict
from grader.errors import GraderError
from grader.gradebook import Assignment
from grader.ingest import Place, reading
from grader.lms.matching import NOBODY
from grader.lms.partners import NO_PARTNER
from grader.lms.people import ID_KINDS, Person
from grader.lms.roster import Roster
from grader.report.wording import Wording, marks
from grader.results.decisions import Act, Decision, Kind, undone
from grader.results.result import Result
from grader.solve import Solution

MAX_WORDS = 10_000
_MAX_NAME = 100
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


def linked(acts: Sequence[Act], log: Sequence[Decision]) -> list[Act]:
    """What puts a dispute right belongs to it, and is undone when its upholding is."""
    dispute = acts[-1].target if acts[-1].kind is Kind.UPHOLD else None
    acts = [act if act.kind in _ABOUT_ANOTHER else replace(act, target=dispute) for act in acts]
    taken_back = {act.target for act in acts if act.kind is Kind.UNDO}
    upheld = {d.act.target for d in log if d.number in taken_back and d.act.kind is Kind.UPHOLD}
    remedies = [d.number for d in log if d.act.bears_on_marks and d.act.target in upheld]
    return [*acts, *(Act(Kind.UNDO, why=acts[0].why, target=n) for n in remedies if n not in undone(log))]


def checked(act: Act, result: Result, log: Sequence[Decision], assignment: Assignment) -> Act:
    """The act as it will be kept."""
    solution = assignment.solution
    act = replace(act, value=_text(act.value), why=_text(act.why))
    if not act.why and act.kind in _NEEDS:
        raise GraderError(_NEEDS[act.kind])
    if len(act.why) > MAX_WORDS:
        raise GraderError(f"The text is longer than {MAX_WORDS:,} characters.")
    if act.kind in _ABOUT_ANOTHER:
        return replace(act, cell=_target(act, result, log).act.cell)
    if act.kind in (Kind.READING, Kind.VERDICT) or (act.kind is Kind.DISPUTE and act.cell):
        return _about_a_cell(act, result, solution)
    if act.kind in (Kind.TOTAL, Kind.ADJUST):
        return replace(act, cell=None, value=f"{_points(act, result):.10g}")
    if act.kind is Kind.IDENTITY:
        return replace(act, cell=None, value=_on_the_roster(act.value, result, assignment.setting.roster))
    if act.kind is Kind.TABLE:
        _check_table(act, solution)
    elif act.kind is Kind.ACCEPT and not result.cells:
        raise GraderError("There is no table to accept; enter the table, or set a total.")
    return replace(act, cell=None)


def check_on_grid(cell: Position, solution: Solution) -> None:
    if not solution.holds(cell):
        levels, nodes = solution.u.shape
        raise GraderError(
            f"There is no cell {cell}: i runs from 0 to {nodes - 1}, and j from 0 to {levels - 1}."
        )


def _text(text: str) -> str:
    return text.encode(errors="replace").decode().replace("\r\n", "\n").replace("\0", "").strip()


def _about_a_cell(act: Act, result: Result, solution: Solution) -> Act:
    if act.cell is None:
        raise GraderError("Say which cell: its node i, and then its level j.")
    check_on_grid(act.cell, solution)
    name, cell = Wording(solution).name(act.cell), result.cell(act.cell)
    if act.kind is Kind.READING:
        found = reading(act.value, Place(""))
        if act.value.lower() == ILLEGIBLE:
            return replace(act, value=ILLEGIBLE)
        if cell and cell.overridden and not cell.doubt and cell.reading and cell.reading.text == act.value:
            raise GraderError(
                f"{name} already reads {act.value}. To take back its verdict, undo that decision."
            )
        if (found and not found.number) or "?" in act.value:
            raise GraderError(
                f'"{act.value[:40]}" is not a number. If nobody can read {name}, give it as {ILLEGIBLE}.'
            )
        return act if found else replace(act, value="")
    if act.kind is Kind.VERDICT:
        if act.value not in list(Verdict):
            raise GraderError(f'"{act.value[:40]}" is not a verdict; they are {", ".join(Verdict)}.')
        if cell is None:
            remedy = "it is neither marked nor written" if result.cells else "enter the table first"
            raise GraderError(f"{name} has no verdict to override: {remedy}.")
        if not cell.reading and act.value in (Verdict.SLIP, Verdict.CARRIED):
            raise GraderError(f"Nothing was read for {name}; give its value, or mark it correct or missing.")
    return act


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


def _points(act: Act, result: Result) -> float:
    found = reading(act.value, Place(""))
    if not (found and found.number):
        raise GraderError(f'"{act.value[:40]}" is not a number of points.')
    points, most = round(found.number.value, 2), marks(result.out_of)
    if act.kind is Kind.TOTAL and not 0 <= points <= result.out_of:
        raise GraderError(f"A total lies between 0 and {most}.")
    if act.kind is Kind.ADJUST and result.score is None:
        raise GraderError("There is no score to adjust yet; enter the table, or set a total.")
    if act.kind is Kind.ADJUST and not 0 < abs(points) <= result.out_of:
        raise GraderError(f"An adjustment adds or takes off more than 0 and at most {most} points.")
    return points


def _check_table(act: Act, solution: Solution) -> None:
    try:
        entries = act.entries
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


def _target(act: Act, result: Result, log: Sequence[Decision]) -> Decision:
    target = next((decision for decision in log if decision.number == act.target), None)
    if target is None:
        raise GraderError(f"{result.id} has no decision {act.target}; `grader audit` lists them.")
    if target.number in undone(log):
        raise GraderError(f"Decision {target.number} has already been undone.")
    if act.kind is Kind.CONFIRM and all(flag.decision.number != act.target for flag in result.standing.flags):
        raise GraderError(f"Decision {target.number} is not flagged, so there is nothing to confirm.")
    waiting = [dispute.opened.number for dispute in result.standing.open_disputes]
    if act.kind in (Kind.UPHOLD, Kind.REJECT) and act.target not in waiting:
        raise GraderError(
            f"Decision {target.number} is not an open dispute. To change a reply, undo it first."
        )
    return target
