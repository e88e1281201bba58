"""Reads and marks one submission. Whatever goes wrong becomes that student's result."""

from collections.abc import Callable
from dataclasses import replace

from grader.compare import Assessment, assess
from grader.errors import UnreadableError
from grader.ingest import Document, Submission, read_file
from grader.result import Result, our_fault
from grader.solve import Solution

Reader = Callable[[str, bytes], Document]


def grade(submission: Submission, solution: Solution, read: Reader = read_file) -> Result:
    try:
        return _grade(submission, solution, read)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a compiled reader is not an Exception.
        return result_of(submission, solution, our_fault(error))


def result_of(submission: Submission, solution: Solution, assessment: Assessment) -> Result:
    files = tuple(file.name for file in submission.files)
    return Result(submission.id, files, solution.rubric.marking.points, assessment)


def _grade(submission: Submission, solution: Solution, read: Reader) -> Result:
    documents: list[Document] = []
    unreadable = []
    for file in submission.files:
        try:
            documents.append(read(file.name, file.read()))
        except UnreadableError as error:
            unreadable.append(f"{file.name}: {error}")
    if not documents:
        return result_of(
            submission, solution, Assessment(concerns=tuple(unreadable) or ("the folder is empty",))
        )
    if unreadable:
        documents.append(Document((), unread=("a file that could not be read",)))
    assessment = assess(documents, solution)
    result = result_of(
        submission, solution, replace(assessment, concerns=(*unreadable, *assessment.concerns))
    )
    return replace(result, pages=tuple(page for document in documents for page in document.pages))
