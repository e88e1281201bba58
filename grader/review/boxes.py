"""Reads the box that a TA has dragged round an answer, and places its values for them to correct."""

from collections.abc import Mapping
from dataclasses import asdict

from flask import Blueprint, jsonify, request
from werkzeug.exceptions import BadRequest
from werkzeug.wrappers import Response

from grader.compare import Position, Verdict, assess
from grader.ingest import Document, Place, Reading
from grader.report.wording import counted
from grader.review.files import photo_asked_for, preview_asked_for
from grader.review.pages import desk
from grader.solve import Solution

routes = Blueprint("boxes", __name__)


@routes.get("/box")
def read() -> Response:
    """The query is that of the picture, with `of` saying which kind it is. Nothing is saved."""
    from grader.ingest.picture.region import read_region

    try:
        left, top, right, bottom = (
            min(1.0, max(0.0, float(edge))) for edge in request.args["box"].split(",")
        )
    except ValueError:
        raise BadRequest("A box has four edges, each a share of the page.") from None
    photo = photo_asked_for() if request.args.get("of") == "photo" else None
    picture, place = (photo.jpeg, photo.place) if photo else (preview_asked_for(), Place(""))
    document = read_region(picture, (left, top, right, bottom), place, desk().outcomes.assignment.ocr)
    cells, fitting, message = _placed(document, desk().outcomes.solution)
    found = [
        {
            "i": i,
            "j": j,
            "text": cell.text,
            "place": photo and asdict(cell.place),
            "odd": (i, j) not in fitting,
        }
        for (i, j), cell in cells.items()
    ]
    return jsonify(cells=found, message=message)


def _placed(document: Document, solution: Solution) -> tuple[Mapping[Position, Reading], set[Position], str]:
    """The values, those of them that cost nothing, and what the TA is to do."""
    marked = assess([document], solution).cells
    if cells := {cell.position: cell.reading for cell in marked if cell.reading}:
        sound = {cell.position for cell in marked if cell.verdict in (Verdict.CORRECT, Verdict.CARRIED)}
        message = f"{counted(len(cells), 'value')} read and placed."
        if any(cell.position not in sound for cell in marked):
            message += " Check each cell in colour against the page: as it stands, it would cost marks."
        return cells, sound, message
    if cells := _as_they_stand(document, solution):
        return (
            cells,
            set(),
            f"{counted(len(cells), 'value')} read, but not placed. Move them, and check each.",
        )
    return (
        {},
        set(),
        "No number could be read there. Try a box with a little more margin, or type the values.",
    )


def _as_they_stand(document: Document, solution: Solution) -> dict[Position, Reading]:
    rows = max(
        (table.rows for table in document.tables), key=lambda rows: len(rows) * len(rows[0]), default=()
    )
    if solution.recurrence.is_series and document.working:
        rows = ((), *((result,) for result in document.working))
    return {
        (i, j): cell
        for j, row in enumerate(rows or [[cell for cell in line if cell.number] for line in document.lines])
        for i, cell in enumerate(row)
        if cell and cell.number
    }
