"""The submitted files themselves, by hash, so that a reports folder holds all its own evidence."""

import hashlib
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass

from grader.errors import UnreadableError
from grader.gradebook.connection import writing
from grader.ingest import SubmittedFile

_BATCH_BYTES = 50_000_000  # Small enough that a TA who is saving a decision hardly waits.


@dataclass(frozen=True)
class KeptFile:
    name: str
    hash: str | None
    """None if it could not even be opened."""
    problem: str | None = None
    """Why it cannot be read, once that is known."""


def keep(db: sqlite3.Connection, files: Iterable[SubmittedFile]) -> list[KeptFile]:
    known = {found for (found,) in db.execute("SELECT hash FROM files")}
    kept, size = [], 0
    batch: dict[str, bytes] = {}
    for file in files:
        try:
            data = file.read()
        except UnreadableError as error:
            kept.append(KeptFile(file.name, None, str(error)))
            continue
        digest = hashlib.sha256(data).hexdigest()
        kept.append(KeptFile(file.name, digest))
        if digest not in known:
            batch[digest], size = data, size + len(data)
        if size > _BATCH_BYTES:
            _store(db, batch)
            batch, size = {}, 0
    _store(db, batch)
    return kept


def content(db: sqlite3.Connection, file: KeptFile) -> bytes:
    for (data,) in db.execute("SELECT data FROM files WHERE hash = ?", (file.hash,)).fetchall():
        return bytes(data)
    raise UnreadableError(file.problem or "its copy is missing from the gradebook; grade the class again")


def _store(db: sqlite3.Connection, batch: dict[str, bytes]) -> None:
    if batch:
        with writing(db):
            db.executemany("INSERT OR IGNORE INTO files VALUES (?, ?)", batch.items())
