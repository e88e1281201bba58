"""Reads and marks one submission. Whatever goes wrong becomes that student's result."""

from dataclasses import replace

from grader.compare import Assessment, assess
from grader.errors import UnreadableError
from grader.ingest import Document, Submission, read_file
from grader.result import Result, our_fault
from grader.solve import Solution


def grade(submission: Submission, solution: Solution) -> Result:
    try:
        assessment = _assess(submission, solution)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a compiled reader is not an Exception.
        assessment = our_fault(error)
    files = tuple(file.name for file in submission.files)
    return Result(submission.id, files, solution.rubric.marking.points, assessment)


def _assess(submission: Submission, solution: Solution) -> Assessment:
    if not submission.files:
        return Assessment(concerns=("the folder is empty",))
    documents: list[Document] = []
    unreadable = []
    for file in submission.files:
        try:
            documents.append(read_file(file.name, file.read()))
        except UnreadableError as error:
            unreadable.append(f"{file.name}: {error}")
    if not documents:
        return Assessment(concerns=tuple(unreadable))
    if unreadable:
        documents.append(Document((), unread=("a file that could not be read",)))
    assessment = assess(documents, solution)
    return replace(assessment, concerns=(*unreadable, *assessment.concerns))
