"""Everything that one student's result follows from: what they handed in, and what people decided."""

import sqlite3
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from pydantic import TypeAdapter

from grader.gradebook import log
from grader.gradebook.files import KeptFile
from grader.lms.matching import Match
from grader.lms.people import Sender
from grader.results.decisions import LogEntry


@dataclass(frozen=True)
class Case:
    id: str
    files: tuple[KeptFile, ...]
    sender: Sender = field(default_factory=Sender)
    heading: str = ""
    """The top of their typed work, once it has been read."""
    match: Match | None = None
    log: tuple[LogEntry, ...] = ()

    @property
    def was_handed_in(self) -> bool:
        """A partner's files are only a copy, which each roll call makes again."""
        return bool(self.files) and not (self.match and self.match.partner_of)

    @property
    def hashes(self) -> tuple[str, ...]:
        return tuple(file.hash for file in self.files if file.hash)


def save(db: sqlite3.Connection, assignment: str, cases: Sequence[Case]) -> None:
    """These become the whole class. Decisions on anyone else stay in the log."""
    db.execute("DELETE FROM submissions WHERE assignment = ?", (assignment,))
    rows = [
        (assignment, case.id, _codec().dump_json(case, exclude={"log"}, exclude_defaults=True).decode())
        for case in cases
    ]
    db.executemany("INSERT INTO submissions VALUES (?, ?, ?)", rows)


def load(db: sqlite3.Connection, assignment: str, student: str | None = None) -> list[Case]:
    where, keys = ("", [assignment]) if student is None else ("AND student = ?", [assignment, student])
    rows = db.execute(f"SELECT handed_in FROM submissions WHERE assignment = ? {where}", keys)
    cases = [_codec().validate_json(text) for (text,) in rows]
    return with_logs(db, assignment, cases)


def with_logs(db: sqlite3.Connection, assignment: str, cases: Sequence[Case]) -> list[Case]:
    logs: dict[str, list[LogEntry]] = defaultdict(list)
    for entry in log.entries(db, assignment, cases[0].id if len(cases) == 1 else None):
        logs[entry.student].append(entry)
    return [replace(case, log=tuple(logs[case.id])) if case.id in logs else case for case in cases]


@cache
def _codec() -> TypeAdapter[Case]:
    return TypeAdapter(Case)
