"""Finds the column of a grade sheet that is this assignment's, by its title."""

import re
from collections.abc import Sequence

from grader.errors import GraderError
from grader.files.encoding import plain
from grader.lms.people import folded
from grader.lms.sheets import Sheet


def column_titled(sheet: Sheet, form: re.Pattern[str], titles: Sequence[str], wanted: str | None) -> int:
    """A mark in the wrong column would overwrite another assignment's, so none is ever guessed."""
    items = {
        n: _title(found["title"])
        for n, cell in enumerate(sheet.header)
        if (found := form.fullmatch(plain(cell).strip()))
    }
    if wanted:
        named = [n for n, cell in enumerate(sheet.header) if _title(wanted) in (_title(cell), items.get(n))]
        fitting = [n for n in named if n not in sheet.columns.values()] or [
            n for n in items if f" {_title(wanted)} " in f" {_title(sheet.header[n])} "
        ]
    else:
        fitting = [n for n, title in items.items() if title in map(_title, titles)]
    if len(fitting) == 1:
        return fitting[0]
    choices = (
        "".join(f"\n  {sheet.header[n]}" for n in items) or " none. Download it with the assignment's column."
    )
    cause = f'{"several columns are" if fitting else "no column is"} called "{wanted or titles[0]}"'
    raise GraderError(
        f"{sheet.path}: {cause}, so say which column takes these marks, with --column NAME. It has:{choices}"
    )


def _title(text: str) -> str:
    """`HW1` is `hw 1`, but `HW 1.1` is not `HW 11`."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", folded(text)))
