"""The commands that solve a rubric, read a file and mark one student, and the one to start with."""

import csv
import json
import math
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.options import Engine, OcrOption, RubricFile, engine_for, rubric_in
from grader.errors import GraderError, UnreadableError


class KeyFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class ReadFormat(StrEnum):
    TABLE = "table"
    JSON = "json"


def check(
    rubric: RubricFile,
    files: Annotated[list[Path], typer.Argument(help="The files of one student.")],
    ocr: OcrOption = Engine.AUTO,
) -> None:
    """Mark one student's work in the terminal. Nothing is written."""
    from grader.ingest import one_submission
    from grader.report.terminal.single import show_result
    from grader.results import grading

    _, solution = rubric_in(rubric)
    result = grading.grade(one_submission(files), solution, engine_for(ocr))
    show_result(result, solution)


def solve(
    rubric: RubricFile,
    form: Annotated[KeyFormat, typer.Option("--format", help="How to print the key.")] = KeyFormat.TABLE,
) -> None:
    """Print the answer key."""
    _, solution = rubric_in(rubric)
    if form is KeyFormat.TABLE:
        from grader.report.terminal.single import show_key

        show_key(solution)
        return
    recurrence, (x, t) = solution.recurrence, (points.tolist() for points in solution.points)
    u = [
        [float(f"{v:.15g}") if math.isfinite(v) else None for v in level]
        for level in solution.answers.tolist()
    ]
    if form is KeyFormat.JSON:
        print(json.dumps({"x": x, "t": t, "u": u, "columns": solution.column_names}))
        return
    down = recurrence.rows.variable or "j"
    header = (
        [down, *solution.column_names] if recurrence.names else [f"{down}\\{recurrence.columns.variable}", *x]
    )
    sheet = csv.writer(sys.stdout, lineterminator="\n")
    for row in (header, *([time, *level] for time, level in zip(t, u, strict=True))):
        sheet.writerow("" if value is None else str(value).removesuffix(".0") for value in row)


def read(
    file: Annotated[Path, typer.Argument(help="One submitted file.")],
    form: Annotated[ReadFormat, typer.Option("--format", help="How to print the tables.")] = ReadFormat.TABLE,
    ocr: OcrOption = Engine.AUTO,
) -> None:
    """Show the tables that are read from a file, as they were written."""
    from grader.ingest import SubmittedFile, plainly, read_file

    try:
        document = read_file(file.name, SubmittedFile(file.name, file).read(), engine_for(ocr))
    except UnreadableError as error:
        raise GraderError(f"{file}: {error}.") from None
    if form is ReadFormat.JSON:
        tables = [
            {"rows": [[cell and cell.text for cell in row] for row in table.rows], "place": str(table.place)}
            for table in document.tables
        ]
        numbers = [
            {"text": plainly(cell), "page": cell.place.page or 1, "box": cell.place.box}
            for line in document.lines
            for cell in line
            if cell.number
        ]
        print(json.dumps({"tables": tables, "numbers": numbers}))
    else:
        from grader.report.terminal.single import show_document

        show_document(document)


def init(
    folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path(),
    like: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Write only the sample rubric of that name, such as rk4."),
    ] = None,
) -> None:
    """Write a commented rubric and a sample class to start from."""
    from grader.report.terminal.single import quoted
    from grader.starter import write_starter

    written, kept = write_starter(folder, like)
    for path in written:
        print(f"Wrote {path}")
    for path in kept:
        print(f"Kept {path}, which was there already")
    rubric, submissions, reports = (
        quoted(folder / name) for name in ("rubric.toml", "submissions", "reports")
    )
    if like is None:
        print(f"\nNext, grade the samples:\n  grader grade {rubric} {submissions} -o {reports}")
    elif written:
        print(f"\nNext, put your own problem into it, and look at the key:\n  grader solve {rubric}")
    else:
        print(f"\nThe sample was not written. Give another folder, as in: grader init {like} --like {like}")
