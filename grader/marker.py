"""Turns a case into its result: reading through the gradebook, marking, and then people's decisions."""

import hashlib
import sqlite3
from dataclasses import replace
from functools import lru_cache, partial

from grader.compare import Assessment, Rulings
from grader.decisions import standing
from grader.errors import fault_of
from grader.gradebook import Assignment, Case, KeptFile, Record
from grader.gradebook.readings import Readings
from grader.gradebook.versions import grader_version
from grader.grading import Work, attempt, with_total_decided
from grader.refs import student_ref
from grader.report.sheets import student_entry
from grader.report.student import student_page
from grader.report.summary import Summary
from grader.result import Result


class Marker:
    def __init__(self, db: sqlite3.Connection, assignment: Assignment, remember: int = 1) -> None:
        """It will `remember` so many students' work, which a TA comes back to again and again."""
        self.assignment, self.solution = assignment, assignment.solution
        self.readings = Readings(db, assignment.ocr)
        self.work = lru_cache(remember)(self._work)
        self.result = lru_cache(remember)(self._result)
        self._by_machine = lru_cache(remember)(
            lambda files: self.work(files).assess(self.solution, Rulings())
        )

    def basis(self, case: Case) -> str:
        """Two cases with the same basis have the same result and the same page."""
        assignment, last = self.assignment, case.log[-1].number if case.log else 0
        parts = (
            assignment.key,
            assignment.rubric,
            assignment.ocr,
            grader_version(),
            replace(case, log=()),
            last,
        )
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]

    def with_problems(self, case: Case) -> Case:
        """Notes which files cannot be read, so that nobody has to try them again."""
        found = zip(case.files, self.work(case.files).files, strict=True)
        files = (replace(file, problem=read) if isinstance(read, str) else file for file, (_, read) in found)
        return replace(case, files=tuple(files))

    def record(self, case: Case) -> tuple[Record, str]:
        """The result as the gradebook keeps it, and the student's page."""
        result = self.result(case)
        try:
            page = student_page(result, self.solution)
        except Exception as error:
            failed = Assessment(concerns=(fault_of(error),), needs_a_look=True)
            result = replace(
                result, assessment=with_total_decided(failed, result.standing, result.out_of), pages=()
            )
            page = student_page(result, self.solution)
        summary = Summary.of(result, self.solution).to_json()
        return Record(case.id, self.basis(case), summary, student_entry(result)), page

    def _work(self, files: tuple[KeptFile, ...]) -> Work:
        return Work(
            [(file.name, file.problem or attempt(partial(self.readings.read, file))) for file in files]
        )

    def _result(self, case: Case) -> Result:
        work, machine = self.work(case.files), self._by_machine(case.files)
        result = work.result(case.id, machine, self.solution)
        result = replace(result, ref=student_ref(self.assignment.key, case.id))
        if not case.log:
            return result
        read = {cell.position: cell.reading.text for cell in machine.cells if cell.reading}
        stands = standing(case.log, case.hashes, self.assignment.rubric_hash, read)
        rulings = stands.rulings()
        ruled = (
            machine
            if rulings == Rulings()
            else work.assess(self.solution, replace(rulings, before=machine.cells))
        )
        decided = with_total_decided(ruled, stands, result.out_of)
        return replace(result, assessment=decided, standing=stands, machine=machine)
