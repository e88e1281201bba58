"""Each system's grade sheet: the instructor's own filled in, or a new one in the system's import format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from statistics import mode

from grader.errors import GraderError
from grader.ingest.records import Rows
from grader.lms.comments import Comment, without_ours
from grader.lms.grade_column import column_titled
from grader.lms.people import Person, System
from grader.lms.sheets import Sheet, squeezed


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
    modified: int | None = None
    """The column of Moodle's `Last modified (grade)`."""
    changeable: int | None = None
    """The column of its `Grade can be changed`."""

    def why_closed(self, row: Sequence[str]) -> str | None:
        """Why no mark may go into this row."""
        if (grade := row[self.grade].strip()).casefold() in _EXCUSED:
            return f'the sheet has "{grade}" for them, which stays; to give the mark, empty that cell'
        if self.changeable is not None and squeezed(row[self.changeable]) in _NO:
            return "their grade is locked or overridden in Moodle's gradebook, so Moodle would skip it"
        return None


_COLUMNS = {
    System.CANVAS: re.compile(r"(?P<title>.*) \(\d+\)"),
    System.BLACKBOARD: re.compile(r"(?P<title>.*?) *(?:\[[^\[\]]*\])? *\|\d+"),
    System.BRIGHTSPACE: re.compile(r"(?P<title>.*) Points Grade(?: *<.*>)?"),
}
_MAXIMUM = re.compile(r"(?:MaxPoints:|\[[^\[\]:]*:)[^\d\[\]<>]*(\d+(?:[.,]\d+|\s\d{3})*)[^\[]*$")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,\s])\d{3}(?:(?P=mark)\d{3})?(?:(?!(?P=mark))[.,]\d+)?")
_DECIMAL_COMMA = re.compile(r"[\d.\s]*\d,\d\d?")
_IN_BRACKETS = re.compile(r"[(（](.+)[)）]\s*$")
_MOODLE_COMMENT = re.compile(r"feedback|comment|koment|komment|coment|opmerking|コメント|评语|отзыв")
_ROUNDING = 0.005
_EXCUSED = ("ex", "excused", "exempt", "exempted", "n/a")
_NO = ("no", "nein", "non", "nao", "nee", "nej", "nei", "nie", "ne", "нет", "否", "いいえ")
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
            return GradeSheet([header], rows, 2, points, 5, modified=4)
        case System.BLACKBOARD:
            header = ["Username", f"{title} [Total Pts: {most} Score]", *_BLACKBOARD_FEEDBACK]
            return GradeSheet([header], [[one.username, *[""] * 5] for one in people], 1, points, 4, 5)
    header = ["OrgDefinedId", "Username", f"{title} Points Grade", "End-of-Line Indicator"]
    return GradeSheet([header], [[one.number, one.username, "", "#"] for one in people], 2, points)


def own_sheet(
    system: System, sheet: Sheet, titles: Sequence[str], points: float, column: str | None
) -> GradeSheet:
    """It has a row for each of `sheet.people` who is a student."""
    foreign = sheet.columns.keys() & ({System.CANVAS, System.MOODLE} - {system})
    if foreign or not sheet.columns.keys() & set(NEEDS[system]):
        raise GraderError(
            f"{sheet.path}: is not a {system.title()} grade sheet; download the one from there."
        )
    rows = [row for _, row in sheet.students]
    if system is System.MOODLE:
        return _moodle(sheet, rows, column)
    grade = column_titled(sheet, _COLUMNS[system], titles, column)
    own = (
        _canvas(sheet, rows, grade) if system is System.CANVAS else _with_feedback(system, sheet, rows, grade)
    )
    if not column and own.maximum and abs(own.maximum - points) > _ROUNDING:
        raise GraderError(
            f'{sheet.path}: the column "{sheet.header[grade]}" is out of {own.maximum:g}, and the rubric out '
            f"of {points:g}. If it is the right one, name it with --column, and the marks will be scaled."
        )
    return own


def _with_feedback(system: System, sheet: Sheet, rows: Rows, grade: int) -> GradeSheet:
    found = _MAXIMUM.search(sheet.header[grade])
    # Feedback columns belong to the grade column that they follow.
    own = list(takewhile(lambda name: not _COLUMNS[system].fullmatch(name), sheet.header[grade + 1 :]))
    comment, form = (
        grade + 1 + own.index(name) if name in own else None for name in _BLACKBOARD_FEEDBACK[2:]
    )
    return GradeSheet([sheet.header], rows, grade, _maximum(found[1]) if found else None, comment, form)


def filled(
    row: list[str], sheet: GradeSheet, score: float, comment: Comment, earlier: Sequence[float]
) -> list[str]:
    """`earlier` are the scores on the rubric that this student has had, the likeliest first."""
    new, text = list(row), f"{score:.2f}"
    new[sheet.grade] = text.replace(".", ",") if sheet.decimal_comma else text
    if sheet.comment is None:
        return new
    scale = float(comment.out_of) / sheet.maximum if sheet.maximum else 1
    last = _number(row[sheet.grade])
    theirs = without_ours(row[sheet.comment], earlier if last is None else [last * scale, *earlier])
    if theirs.strip() and sheet.comment_format is not None and row[sheet.comment_format] != "HTML":
        new[sheet.comment] = f"{theirs}\n{comment}"
        return new
    # In HTML, the `<` of `r<a half` would open a tag, and hide the rest of their words.
    new[sheet.comment] = re.sub(r"<(?=[A-Za-z][^<>]*(?:<|\Z))", "&lt;", theirs) + comment.html()
    if sheet.comment_format is not None:
        new[sheet.comment_format] = "HTML"
    return new


def _canvas(sheet: Sheet, rows: Rows, grade: int) -> GradeSheet:
    possible = next((row for row in sheet.rows if "pointspossible" in map(squeezed, row)), None)
    above = [
        row
        for row, one in zip(sheet.rows, sheet.people, strict=True)
        if row is possible or not (one or row[0].strip())
    ]
    maximum = possible[grade] if possible else ""
    # A spreadsheet program saves `24,00` as `24`, and then only the other marks show the decimal mark.
    marked = [n for n, cell in enumerate(sheet.header) if _COLUMNS[System.CANVAS].fullmatch(cell.strip())]
    cells = [maximum] if re.search("[.,]", maximum) else [row[n] for row in sheet.rows for n in marked]
    comma = any(map(_DECIMAL_COMMA.fullmatch, cells))
    return GradeSheet([sheet.header, *above], rows, grade, _maximum(maximum), decimal_comma=comma)


def _moodle(sheet: Sheet, rows: Rows, column: str | None) -> GradeSheet:
    """In every language, `Last modified (grade)` has the grade's own heading in its brackets."""
    headings = [squeezed(cell) for cell in sheet.header]
    bracketed = [squeezed(found[1]) for cell in sheet.header if (found := _IN_BRACKETS.search(cell))]
    wanted = (
        [squeezed(column)]
        if column
        else ["grade", *reversed(bracketed), *_before_the_maximum(headings, rows)]
    )
    grade = next((headings.index(name) for name in wanted if name in headings), None)
    if grade is None or grade in sheet.columns.values():
        raise GraderError(
            f"{sheet.path}: has no grade column; download the grading worksheet, or give --column."
        )
    most = next((n for n, name in enumerate(headings) if name == "maximumgrade"), grade + 1)
    maximum = mode(row[most] for row in rows) if most < len(headings) else ""
    if maximum and not _number(maximum) and "\n" in maximum:
        raise GraderError(
            f"{sheet.path}: the assignment is graded on a scale of words; set it to points in Moodle."
        )
    comment = next(
        (n for n in reversed(range(grade + 1, len(headings))) if _MOODLE_COMMENT.search(headings[n])), None
    )
    comma = any(re.fullmatch(r"\d+,\d+", cell) for row in rows for cell in row[grade : grade + 2])
    dated = (n for n, cell in enumerate(sheet.header) if _IN_BRACKETS.search(cell) and n != grade)
    return GradeSheet(
        [sheet.header],
        rows,
        grade,
        _maximum(maximum),
        comment,
        decimal_comma=comma,
        modified=max((n for n in dated if comment is None or n < comment), default=None),
        changeable=_after_the_maximum(sheet, grade),
    )


def _after_the_maximum(sheet: Sheet, grade: int) -> int | None:
    """With a marking workflow, its state comes between."""
    later = range(grade + 2, min(grade + 4, len(sheet.header)))
    undated = takewhile(lambda n: not _IN_BRACKETS.search(sheet.header[n]), later)
    return max((n for n in undated if not _MOODLE_COMMENT.search(squeezed(sheet.header[n]))), default=None)


def _before_the_maximum(headings: Sequence[str], rows: Rows) -> Iterator[str]:
    for n in range(1, len(headings) - 1):
        maxima = {row[n + 1] for row in rows}
        if len(maxima) == 1 and re.fullmatch(r"\d+[.,]\d+", maxima.pop()):
            yield headings[n]


def _maximum(text: str) -> float | None:
    """`1,000` is a thousand, but `24.000` is 24 with three decimals."""
    grouped = _THOUSANDS.fullmatch(text.strip())
    if grouped and not re.fullmatch(r"\d+\.\d+|\d\d+,\d+", grouped[0]):
        text = text.replace(grouped["mark"], "")
    return _number(text) or None


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\s*\d{1,9}(?:[.,]\d+)?\s*", text) else None
