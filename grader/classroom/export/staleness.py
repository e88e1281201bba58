"""Moodle skips, without a word, each row that it has changed since the worksheet was downloaded."""

from collections.abc import Iterator
from pathlib import Path

from grader.errors import GraderError
from grader.ingest.records import Rows
from grader.lms.gradesheets import GradeSheet
from grader.lms.sheets import read_sheet
from grader.report.wording import counted

_OVERRIDE = '"Allow updating records that have been modified more recently in Moodle"'


def staleness(sheet: GradeSheet, rows: Rows, last_export: Path, is_new: bool) -> Iterator[str]:
    """What to tell the instructor about a worksheet that is about to have these `rows`."""
    if is_new:
        yield (
            "A new sheet has no dates, so Moodle will skip everyone who already has a grade or feedback "
            f"there, unless you tick {_OVERRIDE}, "
            "which also replaces their comments."
        )
    elif stale := _as_old_as(last_export, sheet, rows):
        yield (
            f"This worksheet is no newer than the last export for {counted(stale, 'student')}. "
            "If you uploaded that, this one is stale and Moodle will skip them: download a fresh worksheet "
            "and export again."
        )
    else:
        yield (
            "Moodle skips each row that has changed there since this worksheet was downloaded, so upload it "
            "before the feedback, and download a fresh one before you export again."
        )


def _as_old_as(last_export: Path, sheet: GradeSheet, rows: Rows) -> int:
    """How many rows have the same `Last modified (grade)` as then, which an upload would have moved on."""
    try:
        last = read_sheet(last_export)
    except GraderError:
        return 0
    if sheet.modified is None or (heading := sheet.above[0][sheet.modified]) not in last.header:
        return 0
    dates = {row[last.columns.get("moodle", 0)]: row[last.header.index(heading)] for row in last.rows}
    return sum(any(dates.get(cell) == row[sheet.modified] for cell in row[: sheet.grade]) for row in rows)
