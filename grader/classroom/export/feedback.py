"""Gets each report back to its student: in an archive where the system takes one, and otherwise by mail."""

import zipfile
from collections.abc import Sequence
from typing import BinaryIO

from grader.classroom.export.marks import Exported, Mark
from grader.classroom.outcomes import Outcomes
from grader.files.spreadsheet import csv_bytes
from grader.lms.matching import is_the_uploader
from grader.lms.people import System
from grader.lms.systems.moodle import feedback_folder
from grader.report.wording import counted


def returns(system: System | None, mark: Mark) -> str:
    """The name under which the system takes this student's report; empty if it takes none."""
    sender = mark.case.sender
    if sender.system is system and sender.return_as and is_the_uploader(sender, mark.case.match):
        return sender.return_as
    return feedback_folder(mark.person) if system is System.MOODLE else ""


def archive(file: BinaryIO, system: System, marks: Sequence[Mark], outcomes: Outcomes) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped:
        for mark in marks:
            name, pdf = returns(system, mark), mark.report.with_suffix(".pdf")
            if system is System.CANVAS:  # It gives feedback the name of the upload, so a PDF answers a PDF.
                zipped.writestr(name, pdf.read_bytes() if pdf.is_file() else outcomes.pdf(mark.case))
                continue
            for report in filter(lambda path: path.is_file(), (mark.report, pdf)):
                zipped.writestr(f"{name}/feedback{report.suffix}", report.read_bytes())


def mail_merge(marks: Sequence[Mark], exported: Exported) -> bytes:
    rows: list[Sequence[object]] = [
        ["email", "name", "id", "username", "student_number", "score", "out_of", "report"]
    ]
    for mark in marks:
        person, summary, pdf = mark.person, mark.summary, mark.report.with_suffix(".pdf")
        who = person.email, person.name, summary.id, person.username, person.number
        rows.append(
            [
                *who,
                f"{summary.score:g}",
                f"{summary.out_of:g}",
                str((pdf if pdf.is_file() else mark.report).resolve()),
            ]
        )
    if unknown := sum(not mark.person.email for mark in marks):
        exported.notices.append(
            f"No address is known for {counted(unknown, 'student')}; the --roster needs an Email column."
        )
    return csv_bytes(rows)
