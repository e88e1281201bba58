"""The results that follow from the cases, and how far the files of the reports folder have caught up."""

import sqlite3
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple


class Record(NamedTuple):
    student: str
    basis: str
    """A hash of all that the result follows from."""
    summary: str
    entry: str
    """The student's part of `results.json`."""


def bases(db: sqlite3.Connection) -> dict[str, str]:
    return dict(db.execute("SELECT student, basis FROM results"))


def summaries(db: sqlite3.Connection) -> list[str]:
    return [summary for (summary,) in db.execute("SELECT summary FROM results ORDER BY student")]


def entries(db: sqlite3.Connection) -> Iterable[tuple[str, bytes]]:
    return db.execute("SELECT student, CAST(entry AS BLOB) FROM results ORDER BY student")


def save(db: sqlite3.Connection, record: Record) -> None:
    db.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)", record)
    db.execute("UPDATE pages SET up_to_date = FALSE WHERE student = ?", (record.student,))
    db.execute("UPDATE folder SET up_to_date = FALSE WHERE up_to_date")


def keep_only(db: sqlite3.Connection, students: Collection[str]) -> None:
    gone = [(student,) for student in bases(db) if student not in students]
    db.executemany("DELETE FROM results WHERE student = ?", gone)


def name_pages(db: sqlite3.Connection, wanted: Mapping[str, str], present: Collection[str]) -> None:
    """`wanted` says whose each file is. One that is no longer anyone's stays listed until it is removed."""
    before = {name: student for name, student, _ in pages(db)}
    changed = [
        (name, wanted.get(name))
        for name in {**before, **wanted}
        if before.get(name) != wanted.get(name) or name not in present
    ]
    db.executemany("INSERT OR REPLACE INTO pages VALUES (?, ?, FALSE)", changed)


def pages(db: sqlite3.Connection) -> list[tuple[str, str | None, bool]]:
    """Each page's name, its student, and whether the file is up to date."""
    return db.execute("SELECT name, student, up_to_date FROM pages").fetchall()


def page_of_each(db: sqlite3.Connection) -> dict[str, str]:
    return dict(
        db.execute("SELECT student, name FROM pages WHERE student IS NOT NULL AND name GLOB '*.html'")
    )


def are_published(db: sqlite3.Connection) -> bool:
    return not db.execute("SELECT 1 FROM folder WHERE NOT up_to_date").fetchall()


def mark_published(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM pages WHERE student IS NULL")
    db.execute("UPDATE pages SET up_to_date = TRUE WHERE NOT up_to_date")
    db.execute("UPDATE folder SET up_to_date = TRUE")
