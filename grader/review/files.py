"""Students' files, pages and reports. No path comes from the request: files come out of the gradebook."""

import io
from pathlib import PurePosixPath

from flask import Blueprint, Response, request, send_file
from werkzeug.exceptions import NotFound

from grader.gradebook import Case, KeptFile, results
from grader.gradebook.files import content
from grader.ingest import Document, Page
from grader.ingest.preview import picture_of
from grader.review.pages import desk, templates

routes = Blueprint("files", __name__)

# Only these are shown in the browser. Anything else might hold a script, so it is downloaded.
_HARMLESS = {b"\xff\xd8\xff": "image/jpeg", b"\x89PNG": "image/png", b"%PDF-": "application/pdf"}
_KEPT = {"Cache-Control": "private, max-age=3600"}


@routes.get("/photo")
def photo() -> Response:
    return Response(photo_asked_for().jpeg, mimetype="image/jpeg", headers=_KEPT)


@routes.get("/preview")
def preview() -> Response:
    return Response(preview_asked_for(), mimetype="image/jpeg", headers=_KEPT)


@routes.get("/original")
def original() -> Response:
    _, file = _file()
    data = content(desk().db, file)
    kind = next((kind for start, kind in _HARMLESS.items() if data.startswith(start)), None)
    name = "".join(filter(str.isprintable, PurePosixPath(file.name).name))
    return send_file(io.BytesIO(data), kind or "application/octet-stream", not kind, name or "file")


@routes.get("/report")
def report() -> Response:
    folder = desk().folder.resolve()
    name = results.page_of_each(desk().db).get(request.args.get("id", ""), "")
    path = (folder / "students" / name).resolve()
    if not (path.is_file() and path.is_relative_to(folder)):
        raise NotFound("The report is not in the folder; grade the class again to write it.")
    policy = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    return Response(path.read_bytes(), mimetype="text/html", headers={"Content-Security-Policy": policy})


@routes.get("/style.css")
def style() -> Response:
    """The reports' own, so that a verdict looks the same everywhere."""
    return Response(templates().get_template("style.css").render(), mimetype="text/css", headers=_KEPT)


def photo_asked_for() -> Page:
    document, number = _document(*_file()), request.args.get("page", 0, int)
    if not 0 <= number < len(document.pages):
        raise NotFound
    return document.pages[number]


def preview_asked_for() -> bytes:
    case, file = _file()
    _document(case, file)  # What could not be read is not opened again.
    try:
        return picture_of(content(desk().db, file), request.args.get("page", 1, int))
    except ValueError:
        raise NotFound from None


def _file() -> tuple[Case, KeptFile]:
    case = desk().case(request.args.get("id", ""))
    for file in case.files:
        if file.hash == request.args["hash"]:
            return case, file
    raise NotFound("This student no longer has that file.")


def _document(case: Case, file: KeptFile) -> Document:
    _, found = desk().outcomes.submission(case.files).files[case.files.index(file)]
    if isinstance(found, str):
        raise NotFound(f"{file.name}: {found}.")
    return found
