"""The assignments that have been graded into a folder. Each has its own decisions, and one is on show."""

import hashlib
import json
import sqlite3
import tomllib
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, cached_property, lru_cache

from pydantic import TypeAdapter

from grader.gradebook import cases
from grader.gradebook.versions import grader_version
from grader.ingest import Ocr
from grader.lms.download import LeftOut
from grader.lms.groups import Membership
from grader.lms.people import Person
from grader.solve import Solution, solution_of

_NO_BEARING_ON_MARKS = ("title", "feedback")
# Logs hold hashes of just these, in this order and null if absent, so any other section goes after them.
_ALWAYS_HASHED = ("problem", "method", "marking")
_MOST_DIFFERENCES = 1  # Of title, problem and files, for a run to be of the same assignment.


@dataclass(frozen=True)
class RunOptions:
    """What a run was given, besides the rubric and the students' files."""

    roster: tuple[Person, ...] = ()
    late: tuple[str, ...] = ()
    """The Moodle participants whom the roster shows as late."""
    left_out: tuple[LeftOut, ...] = ()
    pdf: bool = False
    drafts: tuple[str, ...] = ()
    """Those whose work it shows as a draft."""
    groups: tuple[Membership, ...] = ()
    due: datetime | None = None

    def filled_from(self, old: "RunOptions") -> "RunOptions":
        """Forgetting an option must not release work that is held, or make late work punctual."""
        listed = self if self.roster else old
        return replace(listed, left_out=self.left_out, pdf=self.pdf, due=self.due or old.due)


@dataclass(frozen=True)
class Assignment:
    key: str
    rubric: str
    """As it was written."""
    ocr: Ocr
    grader: str
    """The version that marked it."""
    options: RunOptions

    @property
    def solution(self) -> Solution:
        return solution_of(self.rubric)

    @cached_property
    def rubric_hash(self) -> str:
        """Of all that a mark can depend on, which leaves out comments, the title and the feedback.

        It is of what is written, not of the defaults, so a key that a later version adds flags no decision.
        """
        parsed = tomllib.loads(self.rubric)
        bearing = {name: section for name, section in parsed.items() if name not in _NO_BEARING_ON_MARKS}
        others = sorted(bearing.keys() - _ALWAYS_HASHED)
        return _hash([*map(bearing.get, _ALWAYS_HASHED), *({name: bearing[name]} for name in others)])

    def hash_of(self, *sections: str) -> str:
        parsed = tomllib.loads(self.rubric)
        return _hash([parsed.get(section) for section in sections])


def _hash(sections: list[object]) -> str:
    meaning = json.dumps(sections, sort_keys=True, default=str)  # TOML has dates, and JSON has none.
    return hashlib.sha256(meaning.encode()).hexdigest()


def on_show(db: sqlite3.Connection) -> Assignment | None:
    return next(iter(_select(db, "WHERE key = (SELECT assignment FROM folder)")), None)


def recognise(
    db: sqlite3.Connection, rubric: str, ocr: Ocr, options: RunOptions, files: Collection[str | None]
) -> Assignment:
    """The assignment that this run belongs to, which may be a new one.

    One may be retitled, have its problem corrected, or get new files. Two of those make it another.
    """
    new, known, shown = Assignment("", rubric, ocr, grader_version(), options), _select(db, ""), on_show(db)

    def differences(old: Assignment) -> int:
        theirs = {file.hash for case in cases.load(db, old.key) for file in case.files} - {None}
        parts = (("title",), ("problem", "method"))
        # An empty file, or last week's handed in again, turns up in any class.
        new_files = 2 * len(theirs.intersection(files)) <= min(len(theirs), len(files))
        return sum(old.hash_of(*part) != new.hash_of(*part) for part in parts) + new_files

    ranked = sorted((differences(old), old != shown, old.key) for old in known)
    if ranked and ranked[0][0] <= _MOST_DIFFERENCES:
        [old] = [old for old in known if old.key == ranked[0][2]]
        return replace(new, key=old.key, options=options.filled_from(old.options))
    return replace(new, key=f"{len(known) + 1}-{new.hash_of('title', 'problem', 'method')[:12]}")


def show(db: sqlite3.Connection, assignment: Assignment) -> None:
    row = (
        assignment.key,
        assignment.rubric,
        assignment.ocr,
        assignment.grader,
        _codec().dump_json(assignment.options, exclude_defaults=True).decode(),
    )
    db.execute("INSERT OR REPLACE INTO assignments VALUES (?, ?, ?, ?, ?)", row)
    db.execute("DELETE FROM folder")
    db.execute("INSERT INTO folder VALUES (?, FALSE)", (assignment.key,))


def _select(db: sqlite3.Connection, where: str) -> list[Assignment]:
    return [
        _assignment(*row)
        for row in db.execute(f"SELECT key, rubric, ocr, grader, setting FROM assignments {where}")
    ]


@lru_cache(maxsize=1)
def _assignment(key: str, rubric: str, ocr: str, grader: str, options: str) -> Assignment:
    """The desk asks for the one on show many times a page, and its roster may be long."""
    return Assignment(key, rubric, Ocr(ocr), grader, _codec().validate_json(options))


@cache
def _codec() -> TypeAdapter[RunOptions]:
    return TypeAdapter(RunOptions)
