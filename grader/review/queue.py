"""The queue of doubtful readings, one cell at a time."""

import secrets
import time
from collections.abc import Sequence

from flask import Blueprint, current_app, request
from werkzeug.wrappers import Response

from grader.compare import prompts
from grader.report.classwide.summary import one_of_each_team
from grader.review.forms import cell_in, go_to, posted
from grader.review.pages import desk, page
from grader.review.sources import Sources

routes = Blueprint("queue", __name__)

_SEAT_COOKIE = "grader-seat"
_SECONDS_TAKEN = 60


class Seats:
    """Which student each browser has before it, so that two TAs are not asked the same thing."""

    def __init__(self) -> None:
        self._taken: dict[str, tuple[str, float]] = {}

    def take(self, seat: str, students: Sequence[str]) -> str:
        now = time.monotonic()
        self._taken = {other: at for other, at in self._taken.items() if other != seat and at[1] > now}
        busy = {student for student, _ in self._taken.values()}
        chosen = next((student for student in students if student not in busy), students[0])
        self._taken[seat] = chosen, now + _SECONDS_TAKEN
        return chosen


@routes.route("/queue", methods=["GET", "POST"])
def ask() -> Response:
    """`id` and `skip` say where in the queue we are; past the last student it starts again."""
    current, skip = request.args.get("id", ""), max(0, request.args.get("skip", 0, int))
    if saved := posted():
        return go_to(".ask", saved, id=saved[0].student, skip=skip)
    students = desk().students()
    counts = {one.id: one.prompts for one in one_of_each_team(one for one in students if one.prompts)}
    in_doubt = {one.id for one in students if one.needs_a_look}
    if not counts:
        return page("queue.html", prompt=None, others=[one for one in students if one.note])
    done_with_current = skip >= counts.get(current, 0)
    # A table that is in doubt as a whole asks many prompts that one look at it may settle, so it waits.
    order = sorted(counts, key=lambda student: student in in_doubt)
    if current in counts:
        start = order.index(current) + (1 if done_with_current else 0)
        order = order[start:] + order[:start]
    else:
        order.sort(key=lambda student: (student in in_doubt, student < current))
    seat = request.cookies.get(_SEAT_COOKIE) or secrets.token_hex(8)
    case = desk().case(current_app.config["SEATS"].take(seat, order))
    skip = skip if case.id == current and not done_with_current else 0
    outcomes = desk().outcomes
    result = outcomes.result(case)
    asked = prompts(result.cells, result.assessment.key or outcomes.solution)[skip:]
    response = page(
        "queue.html",
        prompt=asked[0] if asked else None,
        others=[],
        result=result,
        skip=skip,
        following=order[(order.index(case.id) + 1) % len(order)],
        seen=desk().revision(case),
        sources=Sources(desk(), case, result),
    )
    response.set_cookie(_SEAT_COOKIE, seat, httponly=True, samesite="Strict")
    return response


@routes.get("/queue/ahead")
def ahead() -> Response:
    """Marks a likely answer, or the next student, while the TA is still reading."""
    case, cell = desk().case(request.args["id"]), cell_in(request.args)
    if cell:
        desk().outcomes.foresee(case, cell, request.args["value"])
    else:
        desk().outcomes.result(case)
    return Response(status=204)
