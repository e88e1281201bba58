"""The commands that take a class from the learning system's download to its gradebook."""

from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from grader.classroom.cores import usable_cores
from grader.cli.options import (
    Engine,
    OcrOption,
    Reports,
    RubricFile,
    desk_in,
    engine_for,
    progress,
    rubric_in,
)
from grader.errors import GraderError

_DUE_FORMATS = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M%z"]
_EARLY_WORKERS = 2  # They start before the size of the class is known.


class Target(StrEnum):
    """Named again here, like the other choices, so that the command starts without loading the grader."""

    CANVAS = "canvas"
    MOODLE = "moodle"
    BLACKBOARD = "blackboard"
    BRIGHTSPACE = "brightspace"
    GRADESCOPE = "gradescope"
    MAIL = "mail"


def _deadline(text: str) -> datetime:
    for form in _DUE_FORMATS:
        with suppress(ValueError):
            return datetime.strptime(text, form)
    raise typer.BadParameter(f'"{text}" is not a date with a time; write it like "2026-03-02 17:00".')


def grade(
    rubric: RubricFile,
    submissions: Annotated[
        list[Path],
        typer.Argument(
            metavar="SUBMISSIONS...", help="A learning system's download, or a folder, zip or files."
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the reports.")] = Path(
        "reports"
    ),
    roster: Annotated[Path | None, typer.Option(help="The class list, as a CSV file or a workbook.")] = None,
    due: Annotated[
        datetime | None,
        typer.Option(parser=_deadline, metavar='"2026-03-02 17:00"', help="Note later work as late."),
    ] = None,
    pdf: Annotated[bool, typer.Option("--pdf", help="Write each report as a PDF too.")] = False,
    plain: Annotated[
        bool, typer.Option("--plain", help="Each file is one student, even if named like a download.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="How many processes; by default, one a core, up to 8.")
    ] = None,
    ocr: OcrOption = Engine.AUTO,
    timeout: Annotated[
        float, typer.Option(min=1, max=86400, help="The seconds allowed for one submission.")
    ] = 120,
) -> None:
    """Grade a class and write its reports."""
    from grader.classroom.pool import start_early

    if not (output / "results.json").exists():  # A later run may have nothing for them to do.
        start_early(min(_EARLY_WORKERS, jobs or usable_cores()), "grader.classroom.run")

    from grader.classroom.run import Workers, grade_class
    from grader.gradebook import RunOptions
    from grader.ingest.folders import Listing
    from grader.lms.intake import take_in
    from grader.lms.roster import ClassList, read_roster
    from grader.report.terminal.classes import show_run

    (text, solution), engine = rubric_in(rubric), engine_for(ocr)
    if any(output.resolve() == path.resolve() for path in submissions):
        raise GraderError(f"{output}: holds the submissions; choose another folder for the reports with -o.")
    if roster and roster.resolve() == (output / "grades.csv").resolve():
        raise GraderError(f"{roster}: the marks would be written over it; move or rename the roster first.")
    listed = read_roster(roster) if roster else ClassList()
    with Listing(ignore=[rubric, output, *filter(None, [roster])]) as listing:
        download = take_in(submissions, listing, plain)
        options = RunOptions(
            listed.people,
            listed.late,
            tuple(download.left_out),
            pdf,
            drafts=listed.drafts,
            groups=listed.groups,
            due=due and due.astimezone(),  # The folder may be graded again in another time zone.
        )
        graded = grade_class(
            text, download.submissions, output, engine, options, Workers(jobs, timeout, progress)
        )
    if due and not any(sender.submitted for _, sender in download.submissions):
        graded.notices.append("These submissions have no times, so --due has had no effect.")
    graded.notices.extend(listed.warnings)
    show_run(download, graded.summaries, graded.notices, solution, output)


def export(
    reports: Reports,
    to: Annotated[
        Target,
        typer.Option(case_sensitive=False, help="The learning system, or mail for a mail merge alone."),
    ],
    sheet: Annotated[Path | None, typer.Option(help="The grade sheet from that system, to fill in.")] = None,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="Which column takes the marks.")] = None,
) -> None:
    """Write the marks and reports for upload."""
    from grader.classroom import export
    from grader.lms.people import System
    from grader.report.terminal.classes import show_export

    with desk_in(reports) as desk:
        exported = export.export(desk, None if to is Target.MAIL else System(to), sheet, column)
    show_export(exported.files, exported.left_out, exported.notices)
