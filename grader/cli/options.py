"""What several commands need."""

import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from grader.errors import GraderError, RubricError

if TYPE_CHECKING:
    from grader.classroom.desk import Desk
    from grader.ingest import Ocr
    from grader.solve import Solution

Step = TypeVar("Step")
Reports = Annotated[Path, typer.Argument(metavar="REPORTS", help="The folder that `grader grade` wrote.")]
RubricFile = Annotated[Path, typer.Argument(metavar="RUBRIC", help="The rubric, a .toml file.")]


class Engine(StrEnum):
    AUTO = "auto"
    TESSERACT = "tesseract"


OcrOption = Annotated[Engine, typer.Option(help="What reads pictures. Tesseract is for print only.")]


def progress(steps: Iterable[Step], count: int) -> Iterable[Step]:
    if not (sys.stderr.isatty() and count):
        return steps
    from rich.console import Console
    from rich.progress import track

    return track(steps, "Grading", count, console=Console(stderr=True))


@contextmanager
def desk_in(folder: Path) -> Iterator["Desk"]:
    from grader.classroom.desk import Desk
    from grader.classroom.run import Workers
    from grader.report.terminal.single import say

    with closing(Desk(folder, Workers(progress=progress))) as desk:
        if desk.was_marked_again:
            say("Another version of grader marked this class, so it has been marked again.", err=True)
        yield desk
        if desk.trouble:
            say(f"Warning: {desk.trouble}", "bold yellow", err=True)


def engine_for(choice: Engine) -> "Ocr":
    from grader.ingest import Ocr

    if choice is Engine.TESSERACT and not shutil.which("tesseract"):
        raise GraderError(
            "--ocr tesseract needs the Tesseract program on the PATH. Install it, or leave the option out."
        )
    return Ocr(choice.value)


def rubric_in(path: Path) -> "tuple[str, Solution]":
    from grader.rubric import rubric_text
    from grader.solve import solution_of

    try:
        solution = solution_of(text := rubric_text(path))
    except RubricError as error:
        raise error.in_file(path) from None
    for warning in solution.warnings():
        print(f"Warning: {warning}", file=sys.stderr)
    return text, solution
