"""Reads and marks one submission. Whatever goes wrong becomes that student's result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from grader.compare import Assessment, Corrections, Reason, assess
from grader.errors import UnreadableError, fault_of
from grader.ingest import Document, Ocr, Submission, SubmittedFile, read_file
from grader.results.decisions import ON_THE_TOTAL, InForce, Kind
from grader.results.result import Result
from grader.solve import Solution

_HEADED_FILES = 3  # How many of a student's files are looked at for a name.


@dataclass(frozen=True)
class ReadSubmission:
    """Each of a student's files by name, with what it says or why it could not be read."""

    files: Sequence[tuple[str, Document | str]]

    @property
    def documents(self) -> list[Document]:
        return [found for _, found in self.files if isinstance(found, Document)]

    @property
    def heading(self) -> str:
        return "\n".join(document.heading for document in self.documents[:_HEADED_FILES] if document.heading)

    def assess(self, solution: Solution, corrections: Corrections) -> Assessment:
        unreadable = [f"{name}: {found}" for name, found in self.files if isinstance(found, str)]
        if not self.files and corrections.table is None:
            return Assessment()
        try:
            return assess(self.documents, solution, corrections, unreadable)
        except Exception as error:
            return Assessment(concerns=(Reason(fault_of(error)),), needs_a_look=True)

    def result(self, student: str, assessment: Assessment, solution: Solution) -> Result:
        names = tuple(name for name, _ in self.files)
        pages = tuple(page for document in self.documents for page in document.pages)
        return Result(student, names, solution.rubric.marking.points, assessment, pages=pages)


def grade(submission: Submission, solution: Solution, ocr: Ocr = Ocr.AUTO) -> Result:
    """On its own, with no gradebook."""

    def read(file: SubmittedFile) -> Document:
        return read_file(file.name, file.read(), ocr)

    as_read = ReadSubmission([(file.name, attempt(partial(read, file))) for file in submission.files])
    return as_read.result(submission.id, as_read.assess(solution, Corrections()), solution)


def attempt(read: Callable[[], Document]) -> Document | str:
    try:
        return read()
    except UnreadableError as error:
        return str(error)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a compiled reader is not an Exception.
        return fault_of(error)


def with_total_decided(assessment: Assessment, in_force: InForce, points: float) -> Assessment:
    """Whoever sets a total takes our doubts on themselves. Only a flag outlasts that."""
    for decision in in_force.of(*ON_THE_TOTAL):
        if decision.kind is Kind.TOTAL:
            assessment = replace(assessment, score=float(decision.value), concerns=(), needs_a_look=False)
        elif assessment.score is not None:
            assessment = replace(assessment, score=assessment.score + float(decision.value))
    if assessment.score is not None and in_force.of(*ON_THE_TOTAL):
        assessment = replace(assessment, score=max(0.0, min(points, round(assessment.score, 2))))
    reasons = dict.fromkeys(flag.reason for flag in in_force.flags)
    flagged = (Reason(f"{reason} since staff decided on this work") for reason in reasons)
    return replace(assessment, concerns=(*assessment.concerns, *flagged))
