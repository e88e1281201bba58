"""What several commands need."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer
from rich.console import Console

if TYPE_CHECKING:
    from grader.desk import Desk

Step = TypeVar("Step")
Reports = Annotated[Path, typer.Argument(metavar="REPORTS", help="The folder that `grader grade` wrote.")]


def progress(steps: Iterable[Step], count: int) -> Iterable[Step]:
    errors = Console(stderr=True)
    if not (errors.is_terminal and count):
        return steps
    from rich.progress import track

    return track(steps, "Grading", count, console=errors)


@contextmanager
def desk_in(folder: Path) -> Iterator["Desk"]:
    from grader.batch import Effort
    from grader.desk import Desk
    from grader.report.terminal import say

    with closing(Desk(folder, Effort(progress=progress))) as desk:
        if desk.was_marked_again:
            say(
                Console(stderr=True),
                "Another version of grader marked this class, so it has been marked again.",
            )
        yield desk
        if desk.trouble:
            say(Console(stderr=True), f"Warning: {desk.trouble}", "bold yellow")
