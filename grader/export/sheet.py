"""Puts the released marks into a system's grade sheet."""

from collections.abc import Sequence

from grader.errors import GraderError
from grader.export.marks import Mark, Outcome
from grader.lms.columns import Sheet
from grader.lms.gradesheets import NEEDS, filled, new_sheet, own_sheet
from grader.lms.people import System
from grader.report.wording import counted
from grader.report.wording import marks as points_text
from grader.rubric import Rubric
from grader.spreadsheet import csv_bytes

_WITHOUT_A_SHEET = {
    System.CANVAS: "Canvas will match the column by its title, and set the assignment's maximum to {points}",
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
    outcome: Outcome,
) -> tuple[list[Mark], bytes]:
    """The marks that found a row, and the file. It has no other row: an empty cell could wipe out a grade."""
    points = rubric.marking.points
    titles = [*sorted({mark.case.sender.assignment for mark in marks} - {""}), rubric.title]
    if own:
        sheet = own_sheet(system, own, titles, column)
        by_row = {mark.row: mark for mark in marks}
        pairs = [
            (by_row[one], row)
            for one, row in zip(filter(None, own.people), sheet.rows, strict=True)
            if one in by_row
        ]
        replaced = sum(any(map(str.isdigit, row[sheet.grade])) for _, row in pairs)
        outcome.notices.append(f'The marks are in the column "{sheet.above[0][sheet.grade]}".')
        if replaced:
            outcome.notices.append(
                f"They replace {counted(replaced, 'mark')} there: check that it is the right one."
            )
        if sheet.maximum is None:
            outcome.notices.append(f"It states no maximum, so they are out of {points_text(points)}.")
    else:
        known = _with_ids(system, marks, outcome)
        sheet = new_sheet(system, column or titles[0], points, [mark.person for mark in known])
        pairs = list(zip(known, sheet.rows, strict=True))
        caveat = _WITHOUT_A_SHEET[system].format(points=points_text(points))
        outcome.notices.append(f"This is a new sheet, so {caveat}. With --sheet, your own is filled in.")
    most = sheet.maximum or points
    if most != points:
        outcome.notices.append(
            f"The marks were scaled from {points_text(points)} to the sheet's maximum of {points_text(most)}."
        )
    rows = [
        filled(row, sheet, (mark.summary.score or 0) * most / points, _comment(mark), mark.summary.ref or "")
        for mark, row in pairs
    ]
    separator = ";" if own and own.separator == ";" else ","
    return list({mark.case.id: mark for mark, _ in pairs}.values()), csv_bytes(
        [*sheet.above, *rows], separator, for_people=False
    )


def _with_ids(system: System, marks: Sequence[Mark], outcome: Outcome) -> list[Mark]:
    remedy = f"give the grade sheet from {system.title()} with --sheet, or grade with it as the --roster"
    known = []
    for mark in marks:
        if mark.person.ids().keys() & set(NEEDS[system]):
            known.append(mark)
        else:
            outcome.leave_out(mark, f"has no id that {system.title()} knows; {remedy}")
    if marks and not known:
        raise GraderError(f"The submissions do not have the ids that {system.title()} imports by; {remedy}.")
    return known


def _comment(mark: Mark) -> str:
    summary = mark.summary
    score = f"{points_text(summary.score or 0)} / {points_text(summary.out_of)}"
    return f"{score} on the rubric. {summary.headline} To query your mark, quote {summary.ref}."
