"""What reading a submission yields: every number and word as written, each with its place in the file."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from grader.frozen import frozen
from grader.ingest.evidence import Evidence
from grader.ingest.text.expressions import Expression


class Ocr(StrEnum):
    AUTO = "auto"
    TESSERACT = "tesseract"


@frozen
class Place:
    file: str
    line: int | None = None
    sheet: str | None = None
    """A worksheet's name, or "table 2" in a document."""
    cell: str | None = None
    page: int | None = None
    box: tuple[int, int, int, int] | None = None
    """Left, top, right and bottom on the upright page, in pixels."""

    def __str__(self) -> str:
        parts = (
            self.file,
            self.page and f"page {self.page}",
            self.sheet,
            self.cell and f"cell {self.cell}",
            self.line and f"line {self.line}",
        )
        return ", ".join(part for part in parts if part)


class Number(NamedTuple):
    value: float
    decimals: int | None
    """The place of the last digit written: 3 for 0.174, 4 for 1.6e-3, and None for a fraction."""


@frozen
class Reading:
    """One cell of a table: a value, a label or any other text."""

    text: str
    place: Place
    number: Number | None = None
    label: Number | None = None
    """The number that the text holds if it is taken as a label: 1 for `T1`, and 0.2 for `x = 0.2`."""
    alternatives: tuple[Number, ...] = ()
    """Other values that the same characters can stand for."""
    confidence: float = 1
    evidence: Evidence | None = None
    doubt: str | None = None
    """Why a person must look before this reading costs a mark."""
    is_unplaced: bool = False
    """That doubt is of which cell it belongs to, and not of what it says."""

    def gap_to(self, log_likelihood: float) -> float:
        """By how much our reading is likelier than another text."""
        return math.log(max(self.confidence, 1e-300)) - log_likelihood


Row = tuple[Reading | None, ...]
Line = tuple[Reading, ...]
"""The numbers of a line, and the words between them, from left to right. It is never empty."""


@frozen
class Table:
    """A rectangle of cells, labels included, in the order of the file."""

    rows: tuple[Row, ...]
    caption: str = ""

    @property
    def place(self) -> Place:
        return next(cell.place for row in self.rows for cell in row if cell)


@frozen
class Chain:
    """Things that the working says are equal, such as `U(1,1) = 0.5(0) + 0.5(0.0256) = 0.0128`."""

    place: Place
    sides: tuple[Expression, ...]
    node: float | None = None
    level: float | None = None
    x: float | None = None
    """The i, j and x of the heading that it stands under."""


@frozen
class Page:
    """A photographed or scanned page, set upright. The boxes of its readings are in its pixels."""

    place: Place
    width: int
    height: int
    jpeg: bytes


@frozen
class Document:
    tables: tuple[Table, ...]
    working: tuple[Reading, ...] = ()
    """The numbers that stand as results in the text around the tables."""
    unread: tuple[str, ...] = ()
    """Parts of the file that could hold values but could not be read."""
    pages: tuple[Page, ...] = ()
    chains: tuple[Chain, ...] = ()
    heading: str = ""
    """The first lines of typed text, where a name and number may stand."""
    lines: tuple[Line, ...] = ()
    """All that a person would see, once and in reading order. Tables and chains are views of it."""


def joined(documents: Iterable[Document]) -> Document:
    """The parts of one file, as one."""
    parts = list(documents)
    return Document(
        tuple(table for part in parts for table in part.tables),
        tuple(result for part in parts for result in part.working),
        tuple(note for part in parts for note in part.unread),
        tuple(page for part in parts for page in part.pages),
        tuple(chain for part in parts for chain in part.chains),
        next((part.heading for part in parts if part.heading), ""),
        tuple(line for part in parts for line in part.lines),
    )


def with_each_reading(document: Document, change: Callable[[Reading], Reading]) -> Document:
    return replace(
        document,
        tables=tuple(
            replace(table, rows=tuple(tuple(cell and change(cell) for cell in row) for row in table.rows))
            for table in document.tables
        ),
        working=tuple(map(change, document.working)),
        lines=tuple(tuple(map(change, line)) for line in document.lines),
    )


def relocated(document: Document, move: Callable[[Place], Place]) -> Document:
    return replace(
        with_each_reading(document, lambda cell: replace(cell, place=move(cell.place))),
        pages=tuple(replace(page, place=move(page.place)) for page in document.pages),
        chains=tuple(replace(chain, place=move(chain.place)) for chain in document.chains),
    )
