"""The `grader` command. Each subcommand imports what it needs, so that the others start quickly."""

import io
import json
import math
import shutil
import sys
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console

from grader import __version__
from grader.errors import GraderError, RubricError, UnreadableError

if TYPE_CHECKING:
    from grader.ingest import Ocr
    from grader.solve import Solution

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)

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


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"grader {__version__}")
        raise typer.Exit


@app.callback()
def _grader(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Mark finite-difference homework. One mistake costs once. New here? Run `grader init`."""


@app.command()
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
    from rich.progress import track

    from grader.batch import grade_class
    from grader.ingest import find_submissions
    from grader.pool import usable_cores
    from grader.report.folder import write_reports
    from grader.report.terminal import show_summary

    solution, engine = _solution(rubric), _engine(ocr)
    if any(output.resolve() == path.resolve() for path in submissions):
        raise GraderError(f"{output}: holds the submissions; choose another folder for the reports with -o.")
    found = find_submissions(submissions, ignore=[rubric, output])
    errors = Console(stderr=True)
    drawn = grade_class(found, solution, output, engine, jobs or usable_cores(), timeout)
    progress = track(drawn, "Grading", len(found), console=errors, disable=not errors.is_terminal)
    results = write_reports(output, progress, [submission.id for submission in found], solution)
    show_summary(Console(), results, solution, output)


@app.command()
def check(
    rubric: RubricFile,
    files: Annotated[list[Path], typer.Argument(help="The files of one student.")],
    ocr: OcrOption = Engine.AUTO,
) -> None:
    """Mark one student's work in the terminal. Nothing is written."""
    from grader import grading
    from grader.ingest import one_submission, read_file
    from grader.report.terminal import show_result

    solution = _solution(rubric)
    result = grading.grade(one_submission(files), solution, partial(read_file, ocr=_engine(ocr)))
    show_result(Console(), result, solution)


@app.command()
def solve(
    rubric: RubricFile,
    form: Annotated[KeyFormat, typer.Option("--format", help="How to print the key.")] = KeyFormat.TABLE,
) -> None:
    """Print the answer key."""
    solution = _solution(rubric)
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


@app.command()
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


@app.command()
def init(folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path()) -> None:
    """Write a commented rubric and a sample class to start from."""
    from grader.starter import write_starter

    written, kept = write_starter(folder)
    for path in written:
        print(f"Wrote {path}")
    for path in kept:
        print(f"Kept {path}, which was there already")
    rubric, submissions, reports = (
        _quoted(folder / name) for name in ("rubric.toml", "submissions", "reports")
    )
    print(f"\nNext, grade the samples:\n  grader grade {rubric} {submissions} -o {reports}")


def _engine(choice: Engine) -> "Ocr":
    from grader.ingest import Ocr

    if choice is Engine.TESSERACT and not shutil.which("tesseract"):
        raise GraderError(
            "--ocr tesseract needs the Tesseract program on the PATH. Install it, or leave the option out."
        )
    return Ocr(choice.value)


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _solution(path: Path) -> "Solution":
    from grader import solve
    from grader.rubric import load_rubric

    try:
        solution = solve.solve(load_rubric(path))
    except RubricError as error:
        raise RubricError(f"{path}: {error}".replace("\n", "\n  ")) from None
    for warning in solution.warnings():
        print(f"Warning: {warning}", file=sys.stderr)
    return solution


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page has no ✓, and must not stop a run.
    try:
        app(prog_name="grader")
    except GraderError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
