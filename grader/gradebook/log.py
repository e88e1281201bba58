"""The log of people's decisions. Entries are added, and never changed or removed."""

import sqlite3
from typing import Any

from grader.results.decisions import Act, Decision, Ground, Kind

_COLUMNS = """number, student, kind, i, j, value, why, target, who, at, file_hashes, rubric_hash,
    machine_read, before, after, score_before, score_after"""


def next_number(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce(max(number), 0) + 1 FROM decisions").fetchone()[0])


def append(db: sqlite3.Connection, assignment: str, decision: Decision) -> None:
    act, ground = decision.act, decision.ground
    row = (
        *(assignment, decision.number, decision.student),
        *(act.kind, *(act.cell or (None, None)), act.value, act.why, act.target),
        *(decision.who, decision.when, " ".join(ground.files), ground.rubric, ground.read),
        *(decision.before, decision.after, decision.score_before, decision.score_after),
    )
    db.execute(f"INSERT INTO decisions (assignment, {_COLUMNS}) VALUES ({', '.join('?' * len(row))})", row)


def entries(db: sqlite3.Connection, assignment: str, student: str | None = None) -> list[Decision]:
    """Oldest first, for one student or for all."""
    where, keys = ("", [assignment]) if student is None else ("AND student = ?", [assignment, student])
    query = f"SELECT {_COLUMNS} FROM decisions WHERE assignment = ? {where} ORDER BY number"
    return [_decision(row) for row in db.execute(query, keys)]


def _decision(row: tuple[Any, ...]) -> Decision:
    number, student, kind, i, j, value, why, target, who, when, files, rubric, read, *outcome = row
    act = Act(Kind(kind), None if i is None else (i, j), value, why, target)
    return Decision(number, student, act, who, when, Ground(tuple(files.split()), rubric, read), *outcome)
