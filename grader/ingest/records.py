"""Rows of text from a CSV or a workbook such as a roster. Nothing becomes a number."""

import csv
import io
import re
from typing import NamedTuple

from grader.errors import UnreadableError
from grader.files.encoding import guessed_code_page, verbatim
from grader.ingest.files import Format, format_of

Rows = list[list[str]]

_DECLARED = re.compile(r'\s*"?sep=(.)"?[;,\t]*(?:\r*\n|\r)', re.IGNORECASE)
_SEPARATORS = "\t;,|"  # Where two fit as well, the first is the less likely to be part of a text.
_SAMPLE = 20_000


class Records(NamedTuple):
    sheets: list[Rows]
    """Each with its empty rows, so that a message can give the number of a row."""
    separator: str = ","
    code_page: str | None = None
    """Where the encoding had to be guessed."""


def records_of(data: bytes) -> Records:
    """Every cell is as it was saved, so that a sheet can be given back unchanged."""
    match format_of(data):
        case Format.TEXT:
            code_page = guessed_code_page(data)
            rows, separator = _csv_rows(verbatim(data, code_page).lstrip("\ufeff").rstrip("\x1a"))
            return Records([rows], separator, code_page)
        case Format.WORKBOOK:
            from grader.ingest.formats.workbook import sheet_texts

            return Records(sheet_texts(data))
    raise UnreadableError("it is neither a CSV file nor a workbook")


def _csv_rows(text: str) -> tuple[Rows, str]:
    declared = _DECLARED.match(text)
    body = text[declared.end() :] if declared else text
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda one: _fit(body[:_SAMPLE], one))
    if body.count('"') % 2 and re.search(
        rf'(?:^|{re.escape(separator)}) *"[^"]*\n[^"]*\Z', body.replace("\r", "\n"), re.MULTILINE
    ):
        raise UnreadableError("a quote in it is opened and never closed")
    rows = _split(body, separator)
    return [[], *rows] if declared else rows, separator


def _split(text: str, separator: str) -> Rows:
    padded = re.search(rf'{re.escape(separator)} +"\w', text) is not None
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=padded))
    except (csv.Error, ValueError) as error:
        raise UnreadableError(f"it is not a sound CSV file ({error})") from None


def _fit(text: str, separator: str) -> tuple[int, int]:
    """The right separator gives most rows one width. `Lee, Sam;0012345` has a comma, but not its header."""
    widths = [len(row) for row in _split(text, separator) if any(row)]
    usual = max(set(widths), key=lambda width: (widths.count(width), width), default=0)
    return widths.count(usual) if usual > 1 else 0, usual
