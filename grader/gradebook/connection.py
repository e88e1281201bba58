"""Opens the gradebook, making it or bringing it up to date."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from grader.errors import GraderError
from grader.gradebook.schema import VERSIONS

GRADEBOOK = "gradebook.sqlite"

_APPLICATION_ID = 0x47524452  # "GRDR"
_WAIT_SECONDS = 60


def open_gradebook(folder: Path) -> sqlite3.Connection:
    path = folder / GRADEBOOK
    try:
        folder.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None, check_same_thread=False)
        try:
            if _version(db, path) < len(VERSIONS):
                _upgrade(db, path)
        except BaseException:
            db.close()
            raise
    except OSError as error:
        raise GraderError(f"{folder}: cannot be written ({error.strerror}); choose another folder.") from None
    except sqlite3.Error as error:
        raise GraderError(
            f"{path}: cannot be opened ({error}); move it aside, or choose another folder."
        ) from None
    return db


@contextmanager
def writing(db: sqlite3.Connection) -> Iterator[None]:
    """A transaction that no other process can write during. It is also the lock on the reports folder."""
    try:
        with db:
            db.execute("BEGIN IMMEDIATE")
            yield
    except sqlite3.DatabaseError as error:
        raise GraderError(f"{GRADEBOOK} cannot be written ({error}), so this change was not made.") from None


def _version(db: sqlite3.Connection, path: Path) -> int:
    query = "SELECT * FROM pragma_application_id, pragma_user_version, (SELECT count(*) FROM sqlite_master)"
    owner, version, tables = db.execute(query).fetchone()
    if tables and owner != _APPLICATION_ID:
        raise GraderError(f"{path}: belongs to another program; choose another folder.")
    if version > len(VERSIONS):
        raise GraderError(f"{path}: was written by a newer version of grader; upgrade grader to open it.")
    return int(version)


def _upgrade(db: sqlite3.Connection, path: Path) -> None:
    with writing(db):
        version = _version(db, path)  # Another run may have got here first.
        if 0 < version < len(VERSIONS):
            _back_up(path, path.with_name(f"{path.stem}.v{version}.backup{path.suffix}"))
        for statements in VERSIONS[version:]:
            for statement in statements:
                db.execute(statement)
        db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {len(VERSIONS)}")


def _back_up(path: Path, backup: Path) -> None:
    draft = backup.with_name(f".{backup.name}.part")
    draft.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(draft)) as copy:
        source.backup(copy)
    draft.replace(backup)
