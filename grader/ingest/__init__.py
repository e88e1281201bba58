"""Bytes to tables, as written. Nothing here sees the rubric, so no reading can drift toward the answer."""

from grader.ingest.expressions import Expression, Token
from grader.ingest.files import Format, format_of, read_file
from grader.ingest.grids import is_progression
from grader.ingest.listing import one_submission
from grader.ingest.model import Chain, Document, Number, Ocr, Page, Place, Reading, Row, Table, relocated
from grader.ingest.numbers import reading
from grader.ingest.submissions import Submission, SubmittedFile

__all__ = [
    "Chain",
    "Document",
    "Expression",
    "Format",
    "Number",
    "Ocr",
    "Page",
    "Place",
    "Reading",
    "Row",
    "Submission",
    "SubmittedFile",
    "Table",
    "Token",
    "format_of",
    "is_progression",
    "one_submission",
    "read_file",
    "reading",
    "relocated",
]
