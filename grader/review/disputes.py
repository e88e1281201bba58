"""The page on which disputes are opened and listed. They are answered on the student's page."""

from flask import Blueprint, request
from werkzeug.wrappers import Response

from grader.classroom.desk.disputes import import_disputes, open_dispute
from grader.results.decisions import disputes_in
from grader.review.forms import go_to, refusals_shown
from grader.review.pages import desk, page, who

routes = Blueprint("disputes", __name__)


@routes.route("/disputes", methods=["GET", "POST"])
def show() -> Response:
    imported = None
    if "sheet" in request.files:
        with refusals_shown():
            imported = import_disputes(desk(), request.files["sheet"].read(), who())
    elif "ref" in request.form:
        with refusals_shown():
            opened = open_dispute(desk(), request.form["ref"], request.form.get("why", ""), who())
            return go_to("student.show", [opened], id=opened.student, cell=opened.decision.cell)
    names = {student.id: student.who for student in desk().students()}
    disputes = [dispute for dispute in disputes_in(desk().log()) if dispute.opened.student in names]
    disputes.sort(key=lambda dispute: dispute.reply is not None)
    return page("disputes.html", disputes=disputes, names=names, imported=imported)
