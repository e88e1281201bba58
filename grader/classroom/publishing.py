"""Brings the files of the reports folder into line with the gradebook.

A change is first committed to the gradebook, and then published. If a process dies between the two, the
gradebook still says that its files are out of date, and the next command finishes the job.
"""

import io
import sqlite3
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from grader.classroom.outcomes import Drawn, Outcomes
from grader.compare import shared_slips
from grader.gradebook import Case, Record, assignments, cases, results, writing
from grader.report.classwide.data import grades_csv, results_json
from grader.report.classwide.page import class_page
from grader.report.classwide.summary import Summary, one_of_each_team
from grader.report.folder import Drafts, pages_in, report_names

_BYTES_IN_MEMORY = 4_000_000


class Spool(ExitStack):
    """Pages that wait to be published. They are kept on disk, so that memory does not grow with the class."""

    def __init__(self) -> None:
        super().__init__()
        self._file = self.enter_context(tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY))  # noqa: SIM115
        self._spans: dict[tuple[str, str], tuple[int, int]] = {}

    def holding(self, record: Record, drawn: Drawn) -> Record:
        for suffix, data in drawn.items():
            self._spans[record.basis, suffix] = self._file.seek(0, io.SEEK_END), self._file.write(data)
        return record

    def get(self, basis: str, suffix: str) -> bytes | None:
        if (basis, suffix) not in self._spans:
            return None
        start, size = self._spans[basis, suffix]
        self._file.seek(start)
        return self._file.read(size)


def put_on_record(
    db: sqlite3.Connection,
    folder: Path,
    outcomes: Outcomes,
    found: Sequence[Case],
    spool: Spool,
    staged: Mapping[str, Record],
) -> None:
    """Within a transaction: makes these the whole class. A result that is not `staged` is worked out now."""
    assignment = outcomes.assignment
    cases.save(db, assignment.key, found)
    results.keep_only(db, {case.id for case in found})
    results.name_pages(
        db, report_names([case.id for case in found], assignment.options.pdf), pages_in(folder)
    )
    known = results.bases(db)
    for case in found:
        if (basis := outcomes.basis(case)) != known.get(case.id):
            results.save(db, staged.get(basis) or spool.holding(*outcomes.record(case)))


def publish(db: sqlite3.Connection, folder: Path, drawn: Spool) -> None:
    """A page that is not among those already `drawn` is drawn now."""
    if results.are_published(db):
        return
    with writing(db):
        assignment = assignments.on_show(db)
        if assignment is None or results.are_published(db):
            return
        outcomes, bases, pages = Outcomes(db, assignment), results.bases(db), results.pages(db)
        names, left_out = results.page_of_each(db), assignment.options.left_out
        with Drafts(folder) as drafts:
            for name, student, up_to_date in pages:
                if up_to_date or Path(name).name != name:  # A gradebook may have come from anyone.
                    continue
                if student is None:
                    drafts.remove(f"students/{name}")
                else:
                    suffix = name[name.rindex(".") :]
                    page = drawn.get(bases[student], suffix)
                    if page is None:
                        record, report = outcomes.record(*cases.load(db, assignment.key, student))
                        drawn.holding(record, report)  # Its PDF is wanted next.
                        page = report[suffix]
                    drafts.write(f"students/{name}", [page])
            summaries, solution = Summary.all_from(results.summaries(db)), assignment.solution
            groups = shared_slips({summary.id: summary.slips for summary in one_of_each_team(summaries)})
            drafts.write("grades.csv", [grades_csv(summaries)])
            drafts.write(
                "results.json",
                results_json(results.entries(db), solution.rubric.title, names, groups, left_out),
            )
            drafts.write("index.html", [class_page(summaries, solution, names, groups, left_out).encode()])
        results.mark_published(db)
