"""The `grader` command. Each subcommand imports what it needs, so that the others start quickly."""

import io
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from grader import __version__
from grader.classroom.cores import collect_garbage_seldom, keep_to_one_thread
from grader.cli import classes, desk, single
from grader.errors import GraderError

_COMMANDS: tuple[Callable[..., None], ...] = (
    *(single.init, single.solve, classes.grade, classes.export),
    *(desk.review, desk.decide, desk.audit, single.check, single.read),
)


def command_line(only: str = "") -> typer.Typer:
    """Setting up every command's options takes a good part of the time that `check` has."""
    app = typer.Typer(
        no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_grader)
    for command in [command for command in _COMMANDS if command.__name__ == only] or _COMMANDS:
        app.command()(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"grader {__version__}")
        raise typer.Exit


def _grader(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Mark finite-difference homework. One mistake costs once. New here? Run `grader init`."""


def main() -> None:
    os.environ.setdefault(
        "PYDANTIC_DISABLE_PLUGINS", "__all__"
    )  # Looking for them is slow, and we have none.
    keep_to_one_thread()
    collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page has no ✓, and must not stop a run.
    try:
        command_line("".join(sys.argv[1:2]))(prog_name="grader")
    except GraderError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
