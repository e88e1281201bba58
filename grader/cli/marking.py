"""The commands that solve a rubric, and read and mark submissions."""

import json
import math
import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console

from grader.cli.shared import progress
from grader.errors import GraderError, RubricError, UnreadableError

if TYPE_CHECKING:
    from grader.ingest import Ocr
    from grader.solve import Solution

RubricFile = Annotated[Path, typer.Argument(metavar="RUBRIC", help="The rubric, a .toml file.")]


class KeyFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class ReadFormat(StrEnum):
    TABLE = "table"
    JSON = "json"


class Engine(StrEnum):
    AUTO = "auto"
    TESSERACT = "tesseract"


OcrOption = Annotated[Engine, typer.Option(help="What reads pictures. Tesseract is for print only.")]


def grade(
    rubric: RubricFile,
    submissions: Annotated[
        list[Path], typer.Argument(help="A folder, a zip or files. Each file or sub-folder is one student.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the reports.")] = Path(
        "reports"
    ),
    jobs: Annotated[
        int | None, typer.Option(min=1, help="How many processes to use; by default, one for each core.")
    ] = None,
    ocr: OcrOption = Engine.AUTO,
    timeout: Annotated[
        float, typer.Option(min=1, max=86400, help="The seconds allowed for one submission.")
    ] = 120,
) -> None:
    """Grade a class and write its reports."""
    from grader.batch import Effort, grade_class
    from grader.ingest import find_submissions
    from grader.report.terminal import say, show_summary

    (text, solution), engine = _rubric(rubric), _engine(ocr)
    if any(output.resolve() == path.resolve() for path in submissions):
        raise GraderError(f"{output}: holds the submissions; choose another folder for the reports with -o.")
    found = find_submissions(submissions, ignore=[rubric, output])
    graded = grade_class(text, found, output, engine, Effort(jobs, timeout, progress))
    for notice in graded.notices:
        say(Console(), notice, "yellow")
    show_summary(Console(), graded.summaries, solution, output)


def check(
    rubric: RubricFile,
    files: Annotated[list[Path], typer.Argument(help="The files of one student.")],
    ocr: OcrOption = Engine.AUTO,
) -> None:
    """Mark one student's work in the terminal. Nothing is written."""
    from grader import grading
    from grader.ingest import one_submission
    from grader.report.terminal import show_result

    _, solution = _rubric(rubric)
    result = grading.grade(one_submission(files), solution, _engine(ocr))
    show_result(Console(), result, solution)


def solve(
    rubric: RubricFile,
    form: Annotated[KeyFormat, typer.Option("--format", help="How to print the key.")] = KeyFormat.TABLE,
) -> None:
    """Print the answer key."""
    _, solution = _rubric(rubric)
    if form is KeyFormat.TABLE:
        from grader.report.terminal import show_key

        show_key(Console(), solution)
        return
    x, t = solution.scheme.x.tolist(), solution.scheme.t.tolist()
    u = [[float(f"{v:.15g}") if math.isfinite(v) else None for v in level] for level in solution.u.tolist()]
    if form is KeyFormat.JSON:
        print(json.dumps({"x": x, "t": t, "u": u}))
        return
    header = ["t\\x", *x] if len(x) > 1 else ["t", solution.scheme.symbol]
    for row in (header, *([time, *level] for time, level in zip(t, u, strict=True))):
        print(",".join("" if value is None else str(value).removesuffix(".0") for value in row))


def read(
    file: Annotated[Path, typer.Argument(help="One submitted file.")],
    form: Annotated[ReadFormat, typer.Option("--format", help="How to print the tables.")] = ReadFormat.TABLE,
    ocr: OcrOption = Engine.AUTO,
) -> None:
    """Show the tables that are read from a file, as they were written."""
    from grader.ingest import SubmittedFile, read_file

    try:
        document = read_file(file.name, SubmittedFile(file.name, file).read(), _engine(ocr))
    except UnreadableError as error:
        raise GraderError(f"{file}: {error}.") from None
    if form is ReadFormat.JSON:
        tables = [
            {"rows": [[cell and cell.text for cell in row] for row in table.rows], "place": str(table.place)}
            for table in document.tables
        ]
        print(json.dumps({"tables": tables}))
    else:
        from grader.report.terminal import show_document

        show_document(Console(), document)


def init(folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path()) -> None:
    """Write a commented rubric and a sample class to start from."""
    from grader.report.terminal import quoted
    from grader.starter import write_starter

    written, kept = write_starter(folder)
    for path in written:
        print(f"Wrote {path}")
    for path in kept:
        print(f"Kept {path}, which was there already")
    rubric, submissions, reports = (
        quoted(folder / name) for name in ("rubric.toml", "submissions", "reports")
    )
    print(f"\nNext, grade the samples:\n  grader grade {rubric} {submissions} -o {reports}")


def _engine(choice: Engine) -> "Ocr":
    from grader.ingest import Ocr

    if choice is Engine.TESSERACT and not shutil.which("tesseract"):
        raise GraderError(
            "--ocr tesseract needs the Tesseract program on the PATH. Install it, or leave the option out."
        )
    return Ocr(choice.value)


def _rubric(path: Path) -> "tuple[str, Solution]":
    from grader.rubric import rubric_text
    from grader.solve import solution_of

    try:
        solution = solution_of(text := rubric_text(path))
    except RubricError as error:
        raise RubricError(f"{path}: {error}".replace("\n", "\n  ")) from None
    for warning in solution.warnings():
        print(f"Warning: {warning}", file=sys.stderr)
    return text, solution
