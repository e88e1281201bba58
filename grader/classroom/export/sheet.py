"""Puts the released marks into a system's grade sheet."""

import re
from collections.abc import Sequence
from pathlib import Path

from grader.classroom.export.marks import Exported, Mark
from grader.classroom.export.staleness import staleness
from grader.errors import GraderError
from grader.files.spreadsheet import defused, verbatim_csv
from grader.lms.comments import Comment
from grader.lms.gradesheets import NEEDS, filled, new_sheet, own_sheet
from grader.lms.groups import sounds_like_a_group
from grader.lms.people import System
from grader.lms.sheets import Sheet
from grader.report.wording import counted
from grader.report.wording import marks as points_text
from grader.rubric import Rubric

_A_MARK = re.compile(r"\d|^(?:[a-f][+*-]?|(?:in)?complete|pass|fail)$", re.IGNORECASE)
_WITHOUT_A_SHEET = {
    System.CANVAS: (
        "Canvas will match the column by its title, overwrite any EX in it, and set the assignment's "
        "maximum to {points}"
    ),
    System.MOODLE: "the headings are in English, and the assignment's maximum must be {points}",
    System.BLACKBOARD: "Blackboard will make a new text column",
    System.BRIGHTSPACE: "the grade item must have the rubric's title, and a maximum of {points}",
}


def grade_sheet(
    system: System,
    marks: Sequence[Mark],
    rubric: Rubric,
    own: Sheet | None,
    column: str | None,
    last_export: Path,
    exported: Exported,
) -> tuple[list[Mark], bytes]:
    """The marks that found a row, and the file. It has no other row: an empty cell could wipe out a grade."""
    points = rubric.marking.points
    titles = [*sorted({mark.case.sender.assignment for mark in marks} - {""}), rubric.title]
    if own:
        sheet = own_sheet(system, own, titles, points, column)
        by_row = {mark.row: mark for mark in marks}
        pairs = [(by_row[one], row) for one, row in own.students if one in by_row]
        replaced = sum(
            bool(_A_MARK.search(row[sheet.grade].strip())) for _, row in pairs if not sheet.why_closed(row)
        )
        exported.notices.append(f'The marks are in the column "{sheet.above[0][sheet.grade]}".')
        if replaced:
            exported.notices.append(
                f"They replace {counted(replaced, 'mark')} there: check that it is the right one."
            )
        if sheet.maximum is None:
            exported.notices.append(f"It states no maximum, so they are out of {points_text(points)}.")
    else:
        known = _with_ids(system, marks, exported)
        sheet = new_sheet(system, column or titles[0], points, [mark.person for mark in known])
        pairs = list(zip(known, sheet.rows, strict=True))
        caveat = _WITHOUT_A_SHEET[system].format(points=points_text(points))
        exported.notices.append(f"This is a new sheet, so {caveat}. With --sheet, your own is filled in.")
    most = sheet.maximum or points
    if most != points:
        exported.notices.append(
            f"The marks were scaled from {points_text(points)} to the sheet's maximum of {points_text(most)}."
        )
    given, rows = {}, []
    for mark, row in pairs:
        if why := sheet.why_closed(row):
            exported.leave_out(mark, why)
            rows.append(row)
        else:
            given[mark.case.id] = mark
            score = (mark.summary.score or 0) * most / points
            rows.append(filled(row, sheet, score, _comment(mark), _scores_so_far(mark)))
    if sheet.modified is not None:
        exported.notices.extend(staleness(sheet, rows, last_export, is_new=not own))
    if own:
        data = verbatim_csv([*sheet.above, *rows], ";" if own.separator == ";" else ",")
    else:
        data = verbatim_csv(map(defused, [*sheet.above, *rows]))
    return list(given.values()), data


def _with_ids(system: System, marks: Sequence[Mark], exported: Exported) -> list[Mark]:
    remedy = f"give the grade sheet from {system.title()} with --sheet, or grade with it as the --roster"
    known = []
    for mark in marks:
        if _may_be_a_group(mark):
            exported.leave_out(mark, f"seems to be a group, whose members only the worksheet lists; {remedy}")
        elif mark.person.ids().keys() & set(NEEDS[system]):
            known.append(mark)
        else:
            exported.leave_out(mark, f"has no id that {system.title()} knows; {remedy}")
    if marks and not known:
        cause = "seem to be groups', and " if any(map(_may_be_a_group, marks)) else ""
        raise GraderError(
            f"The submissions {cause}do not have the ids that {system.title()} imports by; {remedy}."
        )
    if system is System.MOODLE and not all(mark.case.match for mark in known):
        exported.notices.append(
            "Without the worksheet, drafts cannot be told from submitted work. If this is a group "
            f"assignment, do not upload these files, since the marks would reach the wrong people: {remedy}."
        )
    return known


def _may_be_a_group(mark: Mark) -> bool:
    case = mark.case
    return case.sender.system is System.MOODLE and not case.match and sounds_like_a_group(mark.person.name)


def _comment(mark: Mark) -> Comment:
    summary = mark.summary
    return Comment(
        points_text(summary.score or 0), points_text(summary.out_of), summary.headline, summary.ref or ""
    )


def _scores_so_far(mark: Mark) -> list[float]:
    scores = (mark.summary.score, *(entry.score_before for entry in reversed(mark.case.log)))
    return [score for score in scores if score is not None]
