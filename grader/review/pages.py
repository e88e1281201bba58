"""What every page of the app shares: the desk, who is at it, and drawing the page."""

from functools import cache
from urllib.parse import unquote

from flask import Response, current_app, g, request, url_for
from jinja2 import ChoiceLoader, Environment, PackageLoader

from grader.classroom.desk import Desk
from grader.classroom.desk.history import history
from grader.report.classwide.summary import one_of_each_team
from grader.report.render import environment

WHO_COOKIE = "grader-who"


def desk() -> Desk:
    found: Desk = current_app.config["DESK"]
    return found


def who() -> str:
    return unquote(request.cookies.get(WHO_COOKIE, "")) or current_app.config["WHO"]


def page(template: str, **context: object) -> Response:
    """With whatever was just saved or refused shown at its top."""
    students, said = desk().students(), desk().words
    saved = [
        entry
        for entry in desk().log(request.args.get("of", ""))
        if str(entry.number) in request.args.getlist("saved")
    ]
    html = (
        templates()
        .get_template(template)
        .render(
            context,
            request=request,
            who=who(),
            words=said,
            solution=said.solution,
            waiting=sum(one.prompts for one in one_of_each_team(one for one in students if one.prompts)),
            disputed=sum(student.open_disputes for student in students),
            was_exported=desk().was_exported,
            trouble=desk().trouble,
            refusal=g.get("refusal"),
            newer=history(g.get("newer", []), said),
            saved=history(saved, said) if request.method == "GET" else [],
            saved_revision=desk().revision(desk().case(saved[0].student)) if saved else None,
        )
    )
    return Response(html.encode(errors="replace"), g.get("status", 200), mimetype="text/html")


@cache
def templates() -> Environment:
    loader = ChoiceLoader([PackageLoader("grader.review"), PackageLoader("grader.report")])
    pages = environment().overlay(loader=loader)
    pages.globals = {**pages.globals, "url_for": url_for, "typed": _typed}
    return pages


def _typed(form: str, name: str, default: str = "") -> str:
    """What was typed into a form that has just been refused, so that none of it is lost."""
    return request.form.get(name, default) if request.form.get("form") == form else default
