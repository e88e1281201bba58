"""The student's own pages, with each cell that needs a look outlined."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, replace

from grader.compare import Cell, Verdict
from grader.ingest import Page
from grader.results.result import Result

_PADDING = 5
_CONTEXT = 70
_SMALLEST_VIEW = 520
_WORTH_CROPPING = 0.6  # Of the page. A larger answer is shown with all that is around it.


@dataclass(frozen=True)
class Outline:
    cell: Cell
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Annotated:
    page: Page
    source: str
    """The picture, as a data address."""
    outlines: Sequence[Outline]
    view: tuple[int, int, int, int] | None
    """The part that holds the table, where that is much less than the page: x, y, width and height."""
    frame: tuple[int, int, int, int] | None
    """Likewise, just around the values that were marked."""


def annotated_pages(result: Result) -> list[Annotated]:
    """The pages that hold marked cells; all of them if none does, so that a person can see why."""
    pages = [_annotated(page, result.cells) for page in result.pages]
    return [page for page, has_cells in pages if has_cells or result.note]


def _annotated(page: Page, cells: Sequence[Cell]) -> tuple[Annotated, bool]:
    boxes = [
        (cell, cell.reading.place.box)
        for cell in cells
        if cell.reading and cell.reading.place.box and replace(cell.reading.place, box=None) == page.place
    ]
    outlines = [
        Outline(
            cell, left - _PADDING, top - _PADDING, right - left + 2 * _PADDING, bottom - top + 2 * _PADDING
        )
        for cell, (left, top, right, bottom) in boxes
        if cell.verdict is not Verdict.CORRECT
    ]
    view = frame = None
    if boxes:
        lefts, tops, rights, bottoms = zip(*(box for _, box in boxes), strict=True)
        frame = (
            min(lefts) - _PADDING,
            min(tops) - _PADDING,
            max(rights) - min(lefts) + 2 * _PADDING,
            max(bottoms) - min(tops) + 2 * _PADDING,
        )
        x, y = max(0, min(lefts) - 3 * _CONTEXT), max(0, min(tops) - 2 * _CONTEXT)
        width = min(page.width - x, max(_SMALLEST_VIEW, max(rights) + 2 * _CONTEXT - x))
        height = min(page.height, max(bottoms) + 2 * _CONTEXT) - y
        view = (x, y, width, height) if width * height < _WORTH_CROPPING * page.width * page.height else None
    source = "data:image/jpeg;base64," + base64.b64encode(page.jpeg).decode()
    return Annotated(page, source, outlines, view, frame), bool(boxes)
