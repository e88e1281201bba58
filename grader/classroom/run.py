"""Grades a class: workers read, mark and draw each student's page, and this process alone writes."""

import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from grader.classroom.arrivals import with_what_is_known
from grader.classroom.cores import usable_cores
from grader.classroom.outcomes import Drawn, Outcomes
from grader.classroom.pool import Lost, run_all
from grader.classroom.publishing import Spool, publish, put_on_record
from grader.classroom.rollcall import call_roll
from grader.gradebook import (
    Assignment,
    Case,
    Record,
    RunOptions,
    assignments,
    cases,
    files,
    open_gradebook,
    readings,
    results,
    writing,
)
from grader.gradebook.versions import grader_version
from grader.ingest import Ocr
from grader.lms.download import SentSubmission
from grader.lms.people import System
from grader.report.classwide.summary import Summary
from grader.report.folder import pages_in, pages_listed, report_names
from grader.report.wording import listed

_SECONDS_BETWEEN_SAVES = 1.0  # A run that is stopped keeps all but this much of its reading.
_MOST_NAMED = 5  # Students, in one notice.


class _Done(NamedTuple):
    case: Case
    record: Record
    drawn: Drawn
    fresh: list[readings.StoredReading]


Progress = Callable[[Iterable[_Done], int], Iterable[_Done]]


@dataclass(frozen=True)
class Workers:
    """How the worker processes are run."""

    jobs: int | None = None
    seconds: float = 120
    """For one submission."""
    progress: Progress = lambda steps, _: steps


@dataclass(frozen=True)
class Graded:
    summaries: list[Summary]
    notices: list[str]


def grade_class(
    rubric: str,
    submissions: Sequence[SentSubmission],
    folder: Path,
    ocr: Ocr,
    options: RunOptions,
    workers: Workers,
) -> Graded:
    with closing(open_gradebook(folder)) as db:
        kept = iter(files.keep(db, (file for one, _ in submissions for file in one.files)))
        found = [Case(one.id, tuple(next(kept) for _ in one.files), sender) for one, sender in submissions]
        before = assignments.on_show(db)
        assignment = assignments.recognise(
            db, rubric, ocr, options, {digest for case in found for digest in case.hashes}
        )
        earlier = cases.load(db, assignment.key)
        found = with_what_is_known(found, earlier, assignment.options)
        _mark_all(db, folder, assignment, found, workers)
        notices = [*_notices(before, assignment, earlier, found), *_remembered(options, assignment.options)]
        if (folder / "export").is_dir():
            notices.append("What is in the export folder is from before this run; export again.")
        if not assignment.options.roster and any(case.sender.system is System.MOODLE for case in found):
            notices.append("Only Moodle's worksheet shows drafts, lateness and groups; give it as --roster.")
        return Graded(Summary.all_from(results.summaries(db)), notices)


def mark_again(db: sqlite3.Connection, folder: Path, assignment: Assignment, workers: Workers) -> None:
    """From the files in the gradebook, for a class that another version of the grader marked."""
    found = [
        replace(case, files=tuple(replace(file, problem=None) if file.hash else file for file in case.files))
        for case in cases.load(db, assignment.key)
    ]
    _mark_all(db, folder, replace(assignment, grader=grader_version()), found, workers)


def _mark_all(
    db: sqlite3.Connection, folder: Path, assignment: Assignment, found: Sequence[Case], workers: Workers
) -> None:
    outcomes, known, present = Outcomes(db, assignment), results.bases(db), pages_in(folder)
    names = report_names([case.id for case in found], assignment.options.pdf)
    undrawn = {student for name, student in names.items() if name not in present}
    ready = {basis for student, basis in known.items() if student not in undrawn}
    staged: dict[str, Record] = {}
    with Spool() as spool:
        # A heading can show whose work it is, and then that report is drawn again with their name.
        for _ in range(2 if assignment.options.roster else 1):
            by_id = {case.id: case for case in call_roll(db, assignment, found)}
            todo = [
                case
                for case in by_id.values()
                if (basis := outcomes.basis(case)) not in ready and basis not in staged
            ]
            for done in workers.progress(_marked(db, folder, outcomes, todo, workers), len(todo)):
                by_id[done.case.id] = done.case
                staged[done.record.basis] = spool.holding(done.record, done.drawn)
            found = list(by_id.values())
        # Nothing is on show until now, so a run that is stopped leaves the last one whole.
        with writing(db):
            if assignments.on_show(db) is None:
                results.name_pages(db, pages_listed(folder), present)
            assignments.show(db, assignment)
            # The roll is called again, as a TA may have decided something while the workers were busy.
            put_on_record(db, folder, outcomes, call_roll(db, assignment, found), spool, staged)
        publish(db, folder, spool)


def _marked(
    db: sqlite3.Connection, folder: Path, outcomes: Outcomes, todo: Sequence[Case], workers: Workers
) -> Iterator[_Done]:
    unsaved: list[readings.StoredReading] = []
    saved, worker = time.monotonic(), _Worker(outcomes.assignment, folder)
    try:
        for case, done in run_all(worker, todo, workers.jobs or usable_cores(), workers.seconds):
            if isinstance(done, Lost):
                case = _lost(case, done, workers.seconds)
                done = _Done(case, *outcomes.record(case), [])
            unsaved += done.fresh
            if time.monotonic() - saved > _SECONDS_BETWEEN_SAVES:
                readings.store(db, unsaved)
                unsaved, saved = [], time.monotonic()
            yield done
    finally:
        readings.store(db, unsaved)


def _lost(case: Case, lost: Lost, seconds: float) -> Case:
    problem = (
        f"it was not finished in {seconds:g} seconds; --timeout allows longer"
        if lost.timed_out
        else "the grader crashed on it; grade again, and if that fails a file may be damaged"
    )
    return replace(case, files=tuple(replace(file, problem=file.problem or problem) for file in case.files))


@dataclass(frozen=True)
class _Worker:
    """Each process solves the problem and opens the gradebook once."""

    assignment: Assignment
    folder: Path

    @cached_property
    def outcomes(self) -> Outcomes:
        return Outcomes(open_gradebook(self.folder), self.assignment)

    def __call__(self, case: Case) -> _Done:
        outcomes = self.outcomes
        outcomes.readings.fresh = []
        case = outcomes.as_read(case)
        return _Done(case, *outcomes.record(case), outcomes.readings.fresh)


def _remembered(given: RunOptions, used: RunOptions) -> Iterator[str]:
    if used.roster and not given.roster:
        yield "The roster of the last run was used again."
    if used.due and not given.due:
        yield f"The deadline of the last run, {used.due:%Y-%m-%d %H:%M %z}, was used again; --due changes it."


def _notices(
    before: Assignment | None, now: Assignment, earlier: Sequence[Case], found: Sequence[Case]
) -> Iterator[str]:
    if before and before.key != now.key:
        yield (
            f'This folder showed another assignment, "{before.solution.rubric.title}". Its reports have been '
            "replaced. Decisions on it are kept apart, and return if you grade it here again."
        )
    elif before and before.options.pdf and not now.options.pdf:
        yield "The last run's PDFs have been removed; give --pdf to write them again."
    # Work that has now gone to the members of its group is not missing.
    shared = {case.hashes for case in found if case.sender.group}
    whole = [case for case in earlier if case.hashes in shared and not case.sender.group]
    if decided := [case.sender.person.name or case.id for case in whole if case.log]:
        yield f"The work of {listed(decided)} has gone to a group. Check the decisions on it for each member."
    had_work = {case.id for case in earlier if case.was_handed_in} - {case.id for case in whole}
    if gone := sorted(had_work - {case.id for case in found}):
        students = listed(gone if len(gone) <= _MOST_NAMED else [*gone[:_MOST_NAMED], "others"])
        yield (
            f"The last run had work from {students}, and this one has none. A run is always the whole class, "
            "so to add work, grade it together with the rest. Decisions on those students are kept."
        )
