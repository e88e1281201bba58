"""Reads the typed lines of a PDF as one text, so that a table may run on from page to page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from grader.frozen import frozen
from grader.ingest.formats.pdf.layout import TextLine, typeset
from grader.ingest.formats.pdf.page import SeenPage
from grader.ingest.formats.pdf.pictures import Picture
from grader.ingest.formats.plain import read_text
from grader.ingest.model import Document, Place, Reading, relocated, with_each_reading

_COLUMNS_TO_THE_EM = 4


@frozen
class Numbered:
    page: int
    number: int
    text: str
    doubts: tuple[tuple[str, str], ...]
    """Words of the line that a person must look at, each with the reason."""


def numbered(pages: Sequence[SeenPage]) -> Iterator[Numbered | tuple[int, Picture]]:
    """Each line as text, and each picture with its page, in reading order."""
    lines = [part for page in pages for part in page.parts if isinstance(part, TextLine)]
    column = median([word.size for line in lines for word in line.words] or [1]) / _COLUMNS_TO_THE_EM
    margin = min((line.words[0].left - line.margin for line in lines), default=0)
    for page, seen in enumerate(pages, 1):
        number = 0
        for part in seen.parts:
            if isinstance(part, Picture):
                yield page, part
            else:
                number += 1
                doubts = tuple((word.text, word.doubt.value) for word in part.words if word.doubt)
                yield Numbered(page, number, typeset(part, margin, column), doubts)


def read_lines(lines: Sequence[Numbered], file: str) -> Document:
    def source(place: Place) -> Numbered:
        return lines[min(place.line or 1, len(lines)) - 1]

    def doubted(cell: Reading) -> Reading:
        reasons = (
            reason
            for word, reason in source(cell.place).doubts
            if word in cell.text.split() or (cell.number and not cell.text.isdigit() and cell.text in word)
        )
        return replace(cell, doubt=reason) if (reason := next(reasons, None)) else cell

    document = read_text("\n".join(line.text for line in lines), file)
    if any(line.doubts for line in lines):
        document = with_each_reading(document, doubted)
    return relocated(document, lambda at: replace(at, page=source(at).page, line=source(at).number))
