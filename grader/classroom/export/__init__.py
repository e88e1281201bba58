"""Writes what a learning system takes back: a grade sheet, a feedback archive, and a mail-merge sheet."""

from pathlib import Path

from grader.classroom.desk import Desk
from grader.classroom.export.feedback import archive, mail_merge, returns
from grader.classroom.export.marks import Exported, Mark, released
from grader.classroom.export.sheet import grade_sheet
from grader.errors import GraderError
from grader.gradebook import results, writing
from grader.lms.gradesheets import NEEDS
from grader.lms.people import System
from grader.lms.sheets import read_sheet
from grader.report.folder import Drafts
from grader.report.wording import counted

_WHAT_TO_DO = {
    System.CANVAS: ("import it under Grades", "give it to Re-Upload Submissions"),
    System.MOODLE: (
        "give it to Upload grading worksheet",
        "give it to Upload multiple feedback files in a zip",
    ),
    System.BLACKBOARD: ("upload it in the Grade Center, under Work Offline", ""),
    System.BRIGHTSPACE: ("import it under Grades", "give it to Add Feedback Files"),
}
_ANONYMOUS = (
    "anonymous, so no row of a sheet is known to be theirs; enter the mark from grades.csv in SpeedGrader, "
    "or download and grade again once Canvas shows the names"
)


def export(
    desk: Desk, system: System | None, sheet: Path | None = None, column: str | None = None
) -> Exported:
    """With no `system`, every report goes by mail."""
    grades, feedback, mail = (
        f"export/{system or 'class'}-{name}" for name in ("grades.csv", "feedback.zip", "mail-merge.csv")
    )
    if sheet and system not in NEEDS:
        raise GraderError("There is no grade sheet to fill in for that; leave out --sheet.")
    if sheet and any(_is_the_same(sheet, desk.folder / name) for name in (grades, feedback, mail)):
        raise GraderError(
            f"{sheet}: this export would write over it; move it out of {desk.folder / 'export'} first."
        )
    own, exported = read_sheet(sheet) if sheet else None, Exported()
    exported.notices.extend(own.warnings() if own else ())

    def note(name: str, what: str) -> None:
        exported.files.append((desk.folder / name, what))

    # Under the lock, no decision can fall between the sheet and the reports.
    with writing(desk.db), Drafts(desk.folder) as drafts:
        if not results.are_published(desk.db):
            raise GraderError(desk.trouble or "The reports are being written; try again in a moment.")
        for name in (feedback, mail):
            drafts.remove(name)
        marks = released(desk, own, exported)
        if system and system in NEEDS:
            hidden = [mark for mark in marks if _is_anonymous(mark)]
            marks, data = grade_sheet(
                system,
                [mark for mark in marks if not _is_anonymous(mark)],
                desk.outcomes.solution.rubric,
                own,
                column,
                desk.folder / grades,
                exported,
            )
            drafts.write(grades, [data])
            what_to_do = _WHAT_TO_DO[system][0] if marks else "there is nothing in it to upload"
            note(grades, f"{counted(len(marks), 'mark')}; {what_to_do}")
            for mark in hidden:
                exported.leave_out(mark, _ANONYMOUS)
            marks += [mark for mark in hidden if returns(system, mark)]
        if system and (returned := [mark for mark in marks if returns(system, mark)]):
            with drafts.open(feedback) as file:
                archive(file, system, returned, desk.outcomes)
            note(feedback, f"{counted(len(returned), 'report')}; {_WHAT_TO_DO[system][1]}")
        if posted := [mark for mark in marks if not returns(system, mark)]:
            drafts.write(mail, [mail_merge(posted, exported)])
            note(
                mail,
                f"{counted(len(posted), 'report')} to send by a mail merge",
            )
    return exported


def _is_the_same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def _is_anonymous(mark: Mark) -> bool:
    return mark.case.sender.anonymous and not (mark.row or mark.person.key)
