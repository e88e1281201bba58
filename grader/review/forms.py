"""Turns a posted form into decisions. A form posts to its own page, which shows it again if it is refused."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from flask import g, redirect, request, url_for
from werkzeug.datastructures import MultiDict
from werkzeug.wrappers import Response

from grader.classroom.desk import StaleError
from grader.compare import Position, Verdict
from grader.errors import GraderError
from grader.results.decisions import Decision, Kind, LogEntry
from grader.review.pages import desk, who


@contextmanager
def refusals_shown() -> Iterator[None]:
    try:
        yield
    except StaleError as error:
        g.refusal, g.status, g.newer = str(error), 409, error.newer
    except GraderError as error:
        g.refusal, g.status = str(error), 400


def posted() -> list[LogEntry]:
    """The decisions that this request has saved, if any."""
    if request.method == "POST":
        with refusals_shown():
            return desk().decide(
                request.form["student"], _decisions(request.form), who(), request.form["seen"]
            )
    return []


def go_to(
    endpoint: str, saved: Sequence[LogEntry] = (), cell: Position | None = None, **query: Any
) -> Response:
    """The page will say what was `saved`."""
    if saved:
        query |= {"of": saved[0].student, "saved": [entry.number for entry in saved]}
    if cell:
        query |= {"i": cell[0], "j": cell[1]}
    return redirect(url_for(endpoint, **query), 303)


def cell_in(fields: MultiDict[str, str]) -> Position | None:
    i, j = fields.get("i", type=int), fields.get("j", type=int)
    return None if i is None or j is None else (i, j)


def _decisions(form: MultiDict[str, str]) -> list[Decision]:
    kind, cell, why = _kind(form.get("kind", "")), cell_in(form), form.get("why", "")
    value = form.get("pick", form.get("value", ""))
    if kind is Kind.READING and not value.strip() and "pick" not in form:
        raise GraderError("Type the value, or say that the cell is empty.")
    decision = Decision(kind, cell, value, why, form.get("target", type=int))
    if kind is not Kind.UPHOLD:
        return [decision]
    remedy, reply = form.get("remedy"), Decision(kind, why=why, target=decision.target)
    if remedy == Kind.READING and not value.strip():
        raise GraderError("Type what the cell really says.")
    if not remedy:
        return [reply]
    values = {Kind.VERDICT: Verdict.CORRECT.value, Kind.ADJUST: form.get("points", "")}
    return [Decision(kind := _kind(remedy), cell, values.get(kind, value), why), reply]


def _kind(name: str) -> Kind:
    if name not in list(Kind):
        raise GraderError("The form does not say what to decide.")
    return Kind(name)
