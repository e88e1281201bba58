"""A student's files as the app shows them, and the crop, line or row at which a value stands."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from flask import url_for

from grader.classroom.desk import Desk
from grader.compare import Cell
from grader.errors import UnreadableError
from grader.gradebook import Case, KeptFile
from grader.gradebook.files import content
from grader.ingest import Document, Format, Page, Place, Row, Table, format_of
from grader.ingest.preview import lines_of, source_lines
from grader.results.result import Result

Box = tuple[int, int, int, int]
"""Left, top, width and height."""

_MAX_LINES, _MAX_LINE_LENGTH = 3000, 1000
_LEAST_WRITING_HEIGHT = 20  # Pixels, so that a lone dash or point still gets a margin.


@dataclass(frozen=True)
class Photo:
    page: Page
    address: str
    cells: Sequence[Cell]

    def around(self, places: Sequence[Place], across: float, down: float) -> Box:
        """The part that holds these places, with a margin of so many times the height of the writing."""
        boxes = [place.box for place in places if place.box]
        if not boxes:
            return 0, 0, self.page.width, self.page.height
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        size = max(_LEAST_WRITING_HEIGHT, boxes[0][3] - boxes[0][1])
        x, y = max(0, round(min(lefts) - across * size)), max(0, round(min(tops) - down * size))
        right = min(self.page.width, max(rights) + across * size)
        bottom = min(self.page.height, max(bottoms) + down * size)
        return x, y, round(right - x), round(bottom - y)

    @property
    def table(self) -> Box:
        return self.around([cell.reading.place for cell in self.cells if cell.reading], across=6, down=4)


@dataclass
class Source:
    file: KeptFile
    original: str | None
    photos: list[Photo] = field(default_factory=list)
    previews: list[str] = field(default_factory=list)
    """The addresses of pages that were not read as pictures."""
    lines: dict[int | None, list[str]] = field(default_factory=dict)
    is_cut_short: bool = False
    tables: list[Table] = field(default_factory=list)
    """Those made of cells, which have no lines to show."""


class Sources:
    def __init__(self, desk: Desk, case: Case, result: Result) -> None:
        self._desk, self._case, self._result = desk, case, result
        self._read = [found for _, found in desk.outcomes.submission(case.files).files]

    @cached_property
    def photos(self) -> list[Photo]:
        return [
            Photo(page, self._address("files.photo", n, page=k), self._cells_on(page))
            for n, found in enumerate(self._read)
            if isinstance(found, Document)
            for k, page in enumerate(found.pages)
        ]

    @cached_property
    def files(self) -> list[Source]:
        return [self._source(n, file) for n, file in enumerate(self._case.files)]

    def photo_at(self, place: Place) -> Photo | None:
        return next((photo for photo in self.photos if photo.page.place == replace(place, box=None)), None)

    def line_at(self, place: Place) -> str | None:
        texts = (source.lines.get(place.page, []) for source in self.files if source.file.name == place.file)
        return next(
            (lines[place.line - 1] for lines in texts if place.line and place.line <= len(lines)), None
        )

    def row_at(self, place: Place) -> Row | None:
        rows = (row for source in self.files for table in source.tables for row in table.rows)
        return next((row for row in rows if any(cell and cell.place == place for cell in row)), None)

    def _cells_on(self, page: Page) -> list[Cell]:
        cells = self._result.cells
        return [
            c
            for c in cells
            if c.reading and c.reading.place.box and replace(c.reading.place, box=None) == page.place
        ]

    def _address(self, endpoint: str, n: int, page: int | None = None) -> str:
        return url_for(endpoint, id=self._case.id, hash=self._case.files[n].hash, page=page)

    def _source(self, n: int, file: KeptFile) -> Source:
        source = Source(file, self._address("files.original", n) if file.hash else None)
        document = self._read[n]
        with suppress(UnreadableError):
            form = format_of(data := content(self._desk.db, file))
            # What stopped a worker is not opened again here; the browser can show the original.
            pages = lines_of(data) if isinstance(document, Document) else source_lines(data)
            source.lines = {
                page: [line[:_MAX_LINE_LENGTH] for line in lines[:_MAX_LINES]]
                for page, lines in pages.items()
                if any(lines)
            }
            source.is_cut_short = any(len(lines) > _MAX_LINES for lines in pages.values())
            if isinstance(document, Document):
                source.photos = [photo for photo in self.photos if photo.page.place.file == file.name]
                source.tables = [table for table in document.tables if table.place.cell]
                shown = {page.place.page for page in document.pages}
                if form is Format.PDF:
                    source.previews = [self._address("files.preview", n, k) for k in pages if k not in shown]
                elif form is Format.PICTURE and not shown:
                    source.previews = [self._address("files.preview", n, 1)]
        return source
