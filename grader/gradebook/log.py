"""The log of people's decisions. Entries are added, and never changed or removed."""

import sqlite3
from typing import Any

from grader.results.decisions import DecidedOn, Decision, Kind, LogEntry

_COLUMNS = """number, student, kind, i, j, value, why, target, who, at, file_hashes, rubric_hash,
    machine_read, before, after, score_before, score_after"""


def next_number(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce(max(number), 0) + 1 FROM decisions").fetchone()[0])


def append(db: sqlite3.Connection, assignment: str, entry: LogEntry) -> None:
    decision, decided_on = entry.decision, entry.decided_on
    row = (
        *(assignment, entry.number, entry.student),
        *(decision.kind, *(decision.cell or (None, None)), decision.value, decision.why, decision.target),
        *(entry.who, entry.when, " ".join(decided_on.files), decided_on.rubric, decided_on.read),
        *(entry.before, entry.after, entry.score_before, entry.score_after),
    )
    db.execute(f"INSERT INTO decisions (assignment, {_COLUMNS}) VALUES ({', '.join('?' * len(row))})", row)


def entries(db: sqlite3.Connection, assignment: str, student: str | None = None) -> list[LogEntry]:
    """Oldest first, for one student or for all."""
    where, keys = ("", [assignment]) if student is None else ("AND student = ?", [assignment, student])
    query = f"SELECT {_COLUMNS} FROM decisions WHERE assignment = ? {where} ORDER BY number"
    return [_entry(row) for row in db.execute(query, keys)]


def _entry(row: tuple[Any, ...]) -> LogEntry:
    number, student, kind, i, j, value, why, target, who, when, files, rubric, read, *outcome = row
    decision = Decision(Kind(kind), None if i is None else (i, j), value, why, target)
    return LogEntry(
        number, student, decision, who, when, DecidedOn(tuple(files.split()), rubric, read), *outcome
    )
