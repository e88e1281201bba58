"""Bytes to what a person would see. Nothing here knows the rubric, so no reading drifts toward the answer."""

from grader.ingest.files import Format, format_of, is_quick_to_read, read_file
from grader.ingest.folders import one_submission
from grader.ingest.model import (
    Chain,
    Document,
    Line,
    Number,
    Ocr,
    Page,
    Place,
    Reading,
    Row,
    Table,
    relocated,
)
from grader.ingest.submissions import Submission, SubmittedFile
from grader.ingest.text.expressions import Expression, Token
from grader.ingest.text.grids import is_progression
from grader.ingest.text.listings import listings_in
from grader.ingest.text.numbers import plainly, reading

__all__ = [
    "Chain",
    "Document",
    "Expression",
    "Format",
    "Line",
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
    "is_quick_to_read",
    "listings_in",
    "one_submission",
    "plainly",
    "read_file",
    "reading",
    "relocated",
]
