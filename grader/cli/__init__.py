"""The `grader` command. Each subcommand imports what it needs, so that the others start quickly."""

import io
import sys
from typing import Annotated

import typer

from grader import __version__
from grader.cli import classes, marking, reviewing
from grader.cores import collect_garbage_seldom, keep_to_one_thread
from grader.errors import GraderError

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for _command in (
    *(marking.init, marking.solve, classes.grade, classes.export, marking.check, marking.read),
    *(reviewing.review, reviewing.decide, reviewing.audit),
):
    app.command()(_command)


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


def main() -> None:
    keep_to_one_thread()
    collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page has no ✓, and must not stop a run.
    try:
        app(prog_name="grader")
    except GraderError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
