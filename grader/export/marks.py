"""The marks that can be released, each with whose it is."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from grader.desk import Desk
from grader.gradebook import Case, cases, results
from grader.lms.columns import Sheet
from grader.lms.matching import Claim, How, known_as, match_all
from grader.lms.people import Person
from grader.lms.roster import Roster
from grader.report.summary import Summary
from grader.report.wording import counted
from grader.result import Status


@dataclass(frozen=True)
class Mark:
    summary: Summary
    case: Case
    person: Person
    report: Path
    row: Person | None = None
    """Who they are in the instructor's sheet."""


@dataclass
class Outcome:
    files: list[tuple[Path, str]] = field(default_factory=list)
    """Each with what to do with it."""
    left_out: list[tuple[str, str]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def leave_out(self, mark: Mark, why: str) -> None:
        self.left_out.append((mark.summary.who, why))


def released(desk: Desk, sheet: Sheet | None, outcome: Outcome) -> list[Mark]:
    by_id = {case.id: case for case in cases.load(desk.db, desk.marker.assignment.key)}
    pages, folder = results.page_of_each(desk.db), desk.folder / "students"
    everyone = [
        Mark(one, case := by_id[one.id], known_as(case.sender, case.match), folder / pages[one.id])
        for one in desk.students()
    ]
    # Those who are held still count, since a name is unique only if none of them has it too.
    claims = [
        _claim(mark)
        for mark in everyone
        if mark.summary.status is not Status.NOT_SUBMITTED and not _is_nobody_s(mark)
    ]
    matches = match_all(claims, Roster([one for one in sheet.people if one])) if sheet else {}
    marks, by_name = [], 0
    for mark in everyone:
        match = matches.get(mark.case.id)
        if mark.summary.status is not Status.GRADED:
            outcome.leave_out(
                mark, f"needs review: {mark.summary.note}" if mark.summary.note else "did not submit"
            )
        elif _is_nobody_s(mark):
            outcome.leave_out(mark, "staff have said that its author is not on the roster")
        elif match and not match.person:
            doubt = (match.doubt or "").replace("the roster", "the sheet")
            outcome.leave_out(
                mark,
                doubt + "; grade with --roster, and settle it at the review desk" * (not mark.case.match),
            )
        else:
            by_name += any(found and found.how is How.NAME for found in (match, mark.case.match))
            row = match.person if match else None
            marks.append(replace(mark, row=row, person=mark.person.filled_from(row or Person())))
    if by_name:
        outcome.notices.append(
            f"{counted(by_name, 'student')} matched by a name that nobody else has, for want of an id."
        )
    return marks


def _is_nobody_s(mark: Mark) -> bool:
    return bool(mark.case.match and mark.case.match.is_nobody)


def _claim(mark: Mark) -> Claim:
    """Where a roster has said who this is, the file's name and heading have no more to add."""
    case = mark.case
    sender = replace(case.sender, person=mark.person)
    if case.match and case.match.person:
        return Claim(case.id if mark.person.ids() else mark.person.name, sender)
    return Claim(case.id, sender, case.heading)
