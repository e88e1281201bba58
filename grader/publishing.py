"""Brings the files of the reports folder into line with the gradebook.

A change is first committed to the gradebook, and then published. If a process dies between the two, the
gradebook still says that its files are out of date, and the next command finishes the job.
"""

import sqlite3
import tempfile
from contextlib import ExitStack
from pathlib import Path

from grader.compare import shared_slips
from grader.gradebook import Record, assignments, cases, results, writing
from grader.marker import Marker
from grader.report.folder import Drafts
from grader.report.overview import class_page
from grader.report.sheets import grades_csv, results_json
from grader.report.summary import Summary


class Spool(ExitStack):
    """Pages that wait to be published. They are kept on disk, so that memory does not grow with the class."""

    def __init__(self) -> None:
        super().__init__()
        self._file = self.enter_context(tempfile.SpooledTemporaryFile(4_000_000))  # noqa: SIM115
        self._spans: dict[str, tuple[int, int]] = {}

    def put(self, basis: str, text: str) -> None:
        self._spans[basis] = self._file.seek(0, 2), self._file.write(text.encode(errors="replace"))

    def get(self, basis: str) -> bytes | None:
        if basis not in self._spans:
            return None
        start, size = self._spans[basis]
        self._file.seek(start)
        return self._file.read(size)

    def holding(self, record: Record, page: str) -> Record:
        self.put(record.basis, page)
        return record


def publish(db: sqlite3.Connection, folder: Path, drawn: Spool | None = None) -> None:
    """A page that is not among those already `drawn` is drawn now."""
    if results.are_published(db):
        return
    with writing(db):
        assignment = assignments.on_show(db)
        if assignment is None or results.are_published(db):
            return
        marker, bases, pages = Marker(db, assignment), results.bases(db), results.pages(db)
        names = results.page_names(db)
        with Drafts(folder) as drafts:
            for name, student, up_to_date in pages:
                if student is None:
                    drafts.remove(f"students/{name}")
                elif not up_to_date:
                    page = drawn.get(bases[student]) if drawn else None
                    if page is None:
                        page = marker.record(*cases.load(db, assignment.key, student))[1].encode(
                            errors="replace"
                        )
                    drafts.write(f"students/{name}", [page])
            summaries, solution = Summary.all_from(results.summaries(db)), assignment.solution
            groups = shared_slips({summary.id: summary.slips for summary in summaries})
            drafts.write("grades.csv", [grades_csv(summaries).encode()])
            drafts.write(
                "results.json", results_json(results.entries(db), solution.rubric.title, names, groups)
            )
            drafts.write("index.html", [class_page(summaries, solution, names, groups).encode()])
        results.mark_published(db)
