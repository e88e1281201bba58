"""Each system's grade sheet: the instructor's own filled in, or a new one in the system's import format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import takewhile

from grader.errors import GraderError
from grader.ingest.records import Rows
from grader.lms.columns import Sheet, heading
from grader.lms.people import Person, System


@dataclass(frozen=True)
class GradeSheet:
    above: Rows
    """The header, and whatever else stands above the students."""
    rows: Rows
    grade: int
    maximum: float | None
    comment: int | None = None
    comment_format: int | None = None
    decimal_comma: bool = False


_COLUMNS = {
    System.CANVAS: re.compile(r"(?P<title>.*) \(\d+\)"),
    System.BLACKBOARD: re.compile(r"(?P<title>.*?) *(?:\[[^\[\]]*\])? *\|\d+"),
    System.BRIGHTSPACE: re.compile(r"(?P<title>.*) Points Grade(?: *<.*>)?"),
}
_MAXIMUM = re.compile(r"(?:MaxPoints:|\[[^\[\]:]*:)[^\d\[\]<>]*(\d+(?:[.,]\d+)?)[^\[]*$")
_IN_BRACKETS = re.compile(r"[(（](.+)[)）]\s*$")
_MOODLE_COMMENT = re.compile(r"feedback|comment|koment|komment|coment|opmerking|コメント|评语|отзыв")
_BLACKBOARD_FEEDBACK = ["Grading Notes", "Notes Format", "Feedback to Learner", "Feedback Format"]

NEEDS = {
    System.CANVAS: ("canvas", "number", "username"),
    System.MOODLE: ("moodle",),
    System.BLACKBOARD: ("username",),
    System.BRIGHTSPACE: ("number", "username"),
}
"""A system finds a student by one of these."""


def new_sheet(system: System, title: str, points: float, people: Sequence[Person]) -> GradeSheet:
    most = f"{points:g}"
    match system:
        case System.CANVAS:
            header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title]
            rows = [[one.name, one.canvas, one.number, one.username, "", ""] for one in people]
            return GradeSheet(
                [header, ["    Points Possible", "", "", "", "", f"{points:.2f}"]], rows, 5, points
            )
        case System.MOODLE:
            header = [
                "Identifier",
                "Full name",
                "Grade",
                "Maximum Grade",
                "Last modified (grade)",
                "Feedback comments",
            ]
            rows = [[f"Participant {one.moodle}", one.name, "", f"{points:.2f}", "-", ""] for one in people]
            return GradeSheet([header], rows, 2, points, 5)
        case System.BLACKBOARD:
            header = ["Username", f"{title} [Total Pts: {most} Score]", *_BLACKBOARD_FEEDBACK]
            return GradeSheet([header], [[one.username, *[""] * 5] for one in people], 1, points, 4, 5)
    header = ["OrgDefinedId", "Username", f"{title} Points Grade", "End-of-Line Indicator"]
    return GradeSheet([header], [[one.number, one.username, "", "#"] for one in people], 2, points)


def own_sheet(system: System, sheet: Sheet, titles: Sequence[str], column: str | None) -> GradeSheet:
    """It has a row for each of `sheet.people` who is a student."""
    foreign = sheet.columns.keys() & ({System.CANVAS, System.MOODLE} - {system})
    if foreign or not sheet.columns.keys() & set(NEEDS[system]):
        raise GraderError(
            f"{sheet.path}: is not a {system.title()} grade sheet; download the one from there."
        )
    rows = [row for row, one in zip(sheet.rows, sheet.people, strict=True) if one]
    if system is System.MOODLE:
        return _moodle(sheet, rows, column)
    grade = _column(sheet, _COLUMNS[system], titles, column)
    if system is System.CANVAS:
        return _canvas(sheet, rows, grade)
    found = _MAXIMUM.search(sheet.header[grade])
    # Feedback columns belong to the grade column that they follow.
    own = list(takewhile(lambda name: not _COLUMNS[system].fullmatch(name), sheet.header[grade + 1 :]))
    comment, form = (
        grade + 1 + own.index(name) if name in own else None for name in _BLACKBOARD_FEEDBACK[2:]
    )
    return GradeSheet([sheet.header], rows, grade, _number(found[1]) if found else None, comment, form)


def filled(row: list[str], sheet: GradeSheet, score: float, comment: str, ref: str) -> list[str]:
    row, text = list(row), f"{score:.2f}"
    row[sheet.grade] = text.replace(".", ",") if sheet.decimal_comma else text
    if sheet.comment is not None:
        # What staff wrote there themselves stays. Ours, from an earlier export, names the reference.
        theirs = re.sub(rf"<p>[^<]*{ref}[^<]*</p>|^[^<]*{ref}[^<]*$", "", row[sheet.comment]).strip()
        if sheet.comment_format is not None and row[sheet.comment_format] != "HTML":
            theirs = escape(theirs, quote=False)
        row[sheet.comment] = f"{theirs}<p>{escape(comment, quote=False)}</p>"
    if sheet.comment_format is not None:
        row[sheet.comment_format] = "HTML"
    return row


def _canvas(sheet: Sheet, rows: Rows, grade: int) -> GradeSheet:
    possible = next((row for row in sheet.rows if "points possible" in row[0].lower()), None)
    above = [
        row
        for row, one in zip(sheet.rows, sheet.people, strict=True)
        if row is possible or not (one or row[0].strip())
    ]
    maximum = possible[grade] if possible else ""
    return GradeSheet([sheet.header, *above], rows, grade, _number(maximum), decimal_comma="," in maximum)


def _moodle(sheet: Sheet, rows: Rows, column: str | None) -> GradeSheet:
    """In every language, `Last modified (grade)` has the grade's own heading in its brackets."""
    headings = [heading(cell) for cell in sheet.header]
    bracketed = [heading(found[1]) for cell in sheet.header if (found := _IN_BRACKETS.search(cell))]
    wanted = (
        [heading(column)] if column else ["grade", *reversed(bracketed), *_before_the_maximum(headings, rows)]
    )
    grade = next((headings.index(name) for name in wanted if name in headings), None)
    if grade is None or grade in sheet.columns.values():
        raise GraderError(
            f"{sheet.path}: has no grade column; download the grading worksheet, or give --column."
        )
    maximum = rows[0][grade + 1] if grade + 1 < len(headings) else ""
    if maximum and not _number(maximum) and "\n" in maximum:
        raise GraderError(
            f"{sheet.path}: the assignment is graded on a scale of words; set it to points in Moodle."
        )
    comment = next(
        (n for n in reversed(range(grade + 1, len(headings))) if _MOODLE_COMMENT.search(headings[n])), None
    )
    comma = any(re.fullmatch(r"\d+,\d+", cell) for row in rows for cell in row[grade : grade + 2])
    return GradeSheet([sheet.header], rows, grade, _number(maximum), comment, decimal_comma=comma)


def _before_the_maximum(headings: Sequence[str], rows: Rows) -> Iterator[str]:
    for n in range(1, len(headings) - 1):
        maxima = {row[n + 1] for row in rows}
        if len(maxima) == 1 and re.fullmatch(r"\d+[.,]\d+", maxima.pop()):
            yield headings[n]


def _column(sheet: Sheet, form: re.Pattern[str], titles: Sequence[str], wanted: str | None) -> int:
    """A mark in the wrong column would overwrite another assignment's, so among several none is guessed."""
    items = {
        n: heading(found["title"])
        for n, cell in enumerate(sheet.header)
        if (found := form.fullmatch(cell.strip()))
    }
    totals = [n for n, title in items.items() if title in ("total", "weightedtotal")]
    if wanted:
        named = [n for n, cell in enumerate(sheet.header) if heading(wanted) in (heading(cell), items.get(n))]
        fitting = [n for n in named if n not in sheet.columns.values()] or [
            n for n in items if wanted.casefold() in sheet.header[n].casefold()
        ]
    else:
        fitting = [n for n, title in items.items() if title in map(heading, titles)]
        others = [n for n in items if n not in totals]
        # Where the download names the assignment too, a full column of another name is another's.
        taken = len(titles) > 1 and any(_number(row[n]) for row in sheet.rows for n in others)
        fitting = fitting or ([] if taken else others)
    if len(fitting) == 1:
        return fitting[0]
    choices = (
        "".join(f"\n  {sheet.header[n]}" for n in items) or " none. Download it with the assignment's column."
    )
    raise GraderError(
        f"{sheet.path}: say which column takes these marks, with --column NAME. It has:{choices}"
    )


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) or None if re.fullmatch(r"\s*\d{1,9}(?:[.,]\d+)?\s*", text) else None
