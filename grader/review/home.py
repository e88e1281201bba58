"""The first page, with what is left to do; the search; and the log of the whole class."""

from urllib.parse import quote

from flask import Blueprint, redirect, request, url_for
from werkzeug.wrappers import Response

from grader.classroom.desk.checks import name_of
from grader.classroom.desk.history import history
from grader.review.forms import go_to, refusals_shown
from grader.review.pages import WHO_COOKIE, desk, page, who

routes = Blueprint("home", __name__)

_YEAR = 365 * 24 * 3600


@routes.route("/", methods=["GET", "POST"])
def index() -> Response:
    if request.method == "POST":
        with refusals_shown():
            desk().keep_readings(request.form["rubric"], who())
            return go_to(".index")
    students, text = desk().students(), request.args.get("q", "").strip()
    found = [one for one in students if text.casefold() in f"{one.who} {one.number} {one.email}".casefold()]
    if text:
        exact = [(one.id, None) for one in students if one.id == text] or desk().referred_to(text)
        for student, cell in exact or [(one.id, None) for one in found if len(found) == 1]:
            return go_to("student.show", cell=cell, id=student)
    return page(
        "home.html", students=students, found=found, text=text, rubric=desk().outcomes.assignment.rubric_hash
    )


@routes.get("/log")
def log() -> Response:
    return page("log.html", lines=history(desk().log(), desk().words)[::-1])


@routes.post("/who")
def sign() -> Response:
    response = redirect(request.referrer or url_for(".index"), 303)
    response.set_cookie(
        WHO_COOKIE, quote(name_of(request.form["who"])), _YEAR, httponly=True, samesite="Strict"
    )
    return response
