"""The runs that could be a student's answer, each shown where it stands, for a TA to pick from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from grader.compare import Candidate, Entry, entries_for
from grader.ingest import Document, Place, Reading, Row
from grader.results.decisions import table_decision
from grader.review.sources import Photo, Sources

_MAX_LINES = 30
_LINES_ABOVE = 2

Piece = tuple[str, bool]
"""A stretch of a line, and whether it is one of the run's values."""


@dataclass(frozen=True)
class Choice:
    candidate: Candidate
    value: str
    """Of the decision that picks it."""
    photos: list[tuple[Photo, list[Place]]]
    lines: list[list[Piece]]
    rows: list[Row]

    @property
    def places(self) -> set[Place]:
        return {cell.place for cell in self.candidate.cells.values()}


def choices(candidates: Sequence[Candidate], documents: Sequence[Document], sources: Sources) -> list[Choice]:
    return [_choice(one, entries_for(one.cells, documents), sources) for one in candidates]


def _choice(candidate: Candidate, entries: list[Entry], sources: Sources) -> Choice:
    cells = list(candidate.cells.values())
    boxed = [cell.place for cell in cells if cell.place.box]
    photos = [(photo, list(places)) for photo, places in groupby(boxed, sources.photo_at) if photo]
    rows = dict.fromkeys(row for cell in cells if cell.place.cell and (row := sources.row_at(cell.place)))
    lines = list(_lines([cell for cell in cells if cell.place.line and not cell.place.box], sources))
    return Choice(
        candidate, table_decision(entries, "").value, photos, lines[:_MAX_LINES], list(rows)[:_MAX_LINES]
    )


def _lines(cells: list[Reading], sources: Sources) -> Iterator[list[Piece]]:
    """The lines that hold these values, under the few that head them."""
    cells = sorted(cells, key=lambda cell: (cell.place.file, cell.place.page or 0, cell.place.line or 0))
    for n, (place, found) in enumerate(groupby(cells, lambda cell: cell.place)):
        line = place.line or 0
        for above in range(max(1, line - _LINES_ABOVE), line) if n == 0 else ():
            yield [(sources.line_at(Place(place.file, above, page=place.page)) or "", False)]
        yield _marked(sources.line_at(place) or "", [cell.text for cell in found])


def _marked(line: str, values: list[str]) -> list[Piece]:
    pieces: list[Piece] = []
    for value in values:
        # Not the 0.1 of 0.15, nor the 1 of 0.1.
        if found := re.search(rf"(?<![\d.]){re.escape(value)}(?![\d.]\d|\d)", line):
            pieces += [(line[: found.start()], False), (value, True)]
            line = line[found.end() :]
    return [*pieces, (line, False)]
