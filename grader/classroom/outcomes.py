"""Turns a case into its result: reading through the gradebook, marking, and then people's decisions."""

import hashlib
import sqlite3
from dataclasses import replace
from functools import lru_cache, partial

from grader.compare import NO_CORRECTIONS, Assessment, Corrections, Position, Reason
from grader.errors import fault_of
from grader.gradebook import Assignment, Case, KeptFile, Record
from grader.gradebook.readings import Readings
from grader.gradebook.versions import grader_version
from grader.report.classwide.data import student_entry
from grader.report.classwide.summary import Summary
from grader.report.student.pdf import student_pdf
from grader.report.student.report import Report
from grader.results.decisions import in_force_from
from grader.results.grading import ReadSubmission, attempt, with_total_decided
from grader.results.references import student_ref
from grader.results.result import Result

_ASSESSMENTS_EACH = 4  # Room for a student's work as read, as corrected, and with the readings foreseen.

Drawn = dict[str, bytes]
"""A report's files, by their extensions."""


class Outcomes:
    def __init__(self, db: sqlite3.Connection, assignment: Assignment, remember: int = 1) -> None:
        """It will `remember` so many students' work, which a TA comes back to again and again."""
        self.assignment, self.solution = assignment, assignment.solution
        self.readings = Readings(db, assignment.ocr)
        self.submission = lru_cache(remember)(self._submission)
        self.result = lru_cache(remember)(self._result)
        self._assess = lru_cache(_ASSESSMENTS_EACH * remember)(self._assess_afresh)

    def basis(self, case: Case) -> str:
        """Two cases with the same basis have the same result and the same page."""
        assignment, last = self.assignment, case.log[-1].number if case.log else 0
        of_the_run = (
            assignment.key,
            assignment.rubric,
            assignment.ocr,
            assignment.options.pdf,
            grader_version(),
        )
        parts = of_the_run, case.id, case.files, case.sender, case.match, last
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]

    def as_read(self, case: Case) -> Case:
        """With its heading, and with the files that cannot be read noted so that nobody tries them again."""
        submission = self.submission(case.files)
        found = zip(case.files, submission.files, strict=True)
        files = (replace(file, problem=read) if isinstance(read, str) else file for file, (_, read) in found)
        return replace(case, files=tuple(files), heading=submission.heading)

    def record(self, case: Case) -> tuple[Record, Drawn]:
        """The result as the gradebook keeps it, and the student's report."""
        result = self.result(case)
        try:
            drawn = self._drawn(result)
        except Exception as error:
            failed = with_total_decided(
                Assessment(concerns=(Reason(fault_of(error)),), needs_a_look=True),
                result.in_force,
                result.out_of,
            )
            drawn = self._drawn(result := replace(result, assessment=failed, pages=()))
        summary = Summary.of(result, self.solution).to_json()
        return Record(case.id, self.basis(case), summary, student_entry(result, self.solution)), drawn

    def foresee(self, case: Case, cell: Position, text: str) -> None:
        """Marks the work as it would be with this reading, so that the answer is ready if it is given."""
        corrections = self.result(case).in_force.corrections()
        self._assess(case.files, replace(corrections, values={**corrections.values, cell: text}))

    def pdf(self, case: Case) -> bytes:
        return student_pdf(Report(self.result(case), self.solution))

    def _drawn(self, result: Result) -> Drawn:
        report = Report(result, self.solution)
        drawn = {".html": report.html().encode(errors="replace")}
        return drawn | {".pdf": student_pdf(report)} if self.assignment.options.pdf else drawn

    def _submission(self, files: tuple[KeptFile, ...]) -> ReadSubmission:
        return ReadSubmission(
            [(file.name, file.problem or attempt(partial(self.readings.read, file))) for file in files]
        )

    def _assess_afresh(self, files: tuple[KeptFile, ...], corrections: Corrections) -> Assessment:
        if corrections != NO_CORRECTIONS:
            machine = self._assess(files, NO_CORRECTIONS)
            corrections = replace(corrections, before=machine.cells, found_before=machine.answer)
        return self.submission(files).assess(self.solution, corrections)

    def _result(self, case: Case) -> Result:
        submission, machine = self.submission(case.files), self._assess(case.files, NO_CORRECTIONS)
        result = submission.result(case.id, _doubted(machine, case), self.solution)
        result = replace(
            result, ref=student_ref(self.assignment.key, case.id), sender=case.sender, match=case.match
        )
        if not case.log:
            return result
        read = {cell.position: cell.reading.text for cell in machine.cells if cell.reading}
        in_force = in_force_from(case.log, case.hashes, self.assignment.rubric_hash, read)
        corrections = in_force.corrections()
        ruled = self._assess(case.files, corrections)
        decided = with_total_decided(
            ruled if corrections.whole_was_seen else _doubted(ruled, case), in_force, result.out_of
        )
        return replace(result, assessment=decided, in_force=in_force, machine=machine)


def _doubted(assessment: Assessment, case: Case) -> Assessment:
    if case.sender.doubt is None:
        return assessment
    return replace(assessment, concerns=(Reason(case.sender.doubt), *assessment.concerns), needs_a_look=True)
