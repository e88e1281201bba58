"""Grades a class: workers read, mark and draw each student's page, and this process alone writes."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grader.compare import Assessment
from grader.gradebook import Readings, StoredReading, open_gradebook
from grader.grading import grade, result_of
from grader.ingest import Ocr, Submission
from grader.pool import Lost, run_all
from grader.report.pages import student_page
from grader.result import Result, our_fault
from grader.rubric import Rubric
from grader.solve import Solution, solve

_SECONDS_BETWEEN_SAVES = 1.0  # A run that is stopped keeps all but this much of its reading.


@dataclass(frozen=True)
class _Desk:
    """What one worker does with a submission. Each worker solves the problem and opens the gradebook once."""

    rubric: Rubric
    folder: Path
    ocr: Ocr

    @cached_property
    def solution(self) -> Solution:
        return solve(self.rubric)

    @cached_property
    def readings(self) -> Readings:
        return Readings(open_gradebook(self.folder), self.ocr)

    def __call__(self, submission: Submission) -> tuple[Result, str, list[StoredReading]]:
        self.readings.fresh = []
        result, page = drawn(grade(submission, self.solution, self.readings.read), self.solution)
        # The pictures are in the page now; keeping them would make memory grow with the class.
        return replace(result, pages=()), page, self.readings.fresh


def drawn(result: Result, solution: Solution) -> tuple[Result, str]:
    try:
        return result, student_page(result, solution)
    except Exception as error:
        failed = replace(result, assessment=our_fault(error), pages=())
        return failed, student_page(failed, solution)


def grade_class(
    submissions: Sequence[Submission], solution: Solution, folder: Path, ocr: Ocr, jobs: int, seconds: float
) -> Iterator[tuple[Result, str]]:
    """Each student's result and page, in the order in which they are finished."""
    with closing(open_gradebook(folder)) as connection:
        readings, saved = Readings(connection, ocr), time.monotonic()
        unsaved: list[StoredReading] = []
        try:
            for submission, outcome in run_all(
                _Desk(solution.rubric, folder, ocr), submissions, jobs, seconds
            ):
                if isinstance(outcome, Lost):
                    slow = f"it was not finished in {seconds:g} seconds; --timeout allows longer"
                    reason = (
                        slow
                        if outcome.timed_out
                        else "the grader crashed on it; grade again, and if that fails a file may be damaged"
                    )
                    yield drawn(result_of(submission, solution, Assessment(concerns=(reason,))), solution)
                    continue
                result, page, fresh = outcome
                unsaved += fresh
                if unsaved and time.monotonic() - saved > _SECONDS_BETWEEN_SAVES:
                    readings.store(unsaved)
                    unsaved, saved = [], time.monotonic()
                yield result, page
        finally:
            if unsaved:
                readings.store(unsaved)
