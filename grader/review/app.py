"""Puts the web app together."""

import mimetypes

from flask import Flask, Response, g, request
from werkzeug.exceptions import HTTPException

from grader.classroom.desk import Desk
from grader.errors import GraderError
from grader.review import boxes, crops, disputes, files, home, queue, student
from grader.review.pages import page

MAX_UPLOAD_BYTES = 10_000_000

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def create_app(desk: Desk, who: str) -> Flask:
    for suffix, kind in ((".js", "text/javascript"), (".css", "text/css")):
        mimetypes.add_type(kind, suffix)  # The Windows registry may call them plain text.
    app = Flask(__name__)
    app.config["SEND_FILE_MAX_AGE_DEFAULT"] = 3600  # Each start has a new address, so nothing goes stale.
    app.config.update(MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES, MAX_FORM_MEMORY_SIZE=MAX_UPLOAD_BYTES)
    app.config.update(DESK=desk, WHO=who, SEATS=queue.Seats())
    for module in (home, queue, crops, student, boxes, disputes, files):
        app.register_blueprint(module.routes)

    @app.before_request
    def catch_up() -> None:
        """A run that was killed, or a sheet that was open, may have left the reports behind."""
        if request.blueprint not in (None, files.routes.name) and request.method == "GET":
            desk.publish()

    @app.after_request
    def protect(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    @app.errorhandler(GraderError)
    @app.errorhandler(HTTPException)
    def explain(error: GraderError | HTTPException) -> Response:
        if isinstance(error, HTTPException):
            g.refusal, g.status = error.description, error.code
        else:
            g.refusal, g.status = str(error), 404 if request.method == "GET" else 400
        return page("layout.html")

    return app
