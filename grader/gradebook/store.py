"""Opens the gradebook, making it or bringing it up to date."""

import sqlite3
from pathlib import Path

from grader.errors import GraderError

GRADEBOOK = "gradebook.sqlite"

_APPLICATION_ID = 0x47524452  # "GRDR"
_WAIT_SECONDS = 60
# One script for each version of the schema. A released script is never changed; a new one is added.
_SCHEMA = (
    """CREATE TABLE readings (
        file_hash TEXT NOT NULL,
        reader TEXT NOT NULL,
        document BLOB NOT NULL,
        PRIMARY KEY (file_hash, reader)
    )""",
)


def open_gradebook(folder: Path) -> sqlite3.Connection:
    path = folder / GRADEBOOK
    try:
        folder.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None)
        try:
            if _version(connection, path) < len(_SCHEMA):
                _upgrade(connection, path)
        except BaseException:
            connection.close()
            raise
    except OSError as error:
        raise GraderError(
            f"{folder}: cannot be written ({error.strerror}); choose another folder with -o."
        ) from None
    except sqlite3.Error as error:
        raise GraderError(
            f"{path}: cannot be opened ({error}); move it aside, or choose another folder with -o."
        ) from None
    return connection


def _version(connection: sqlite3.Connection, path: Path) -> int:
    query = "SELECT * FROM pragma_application_id, pragma_user_version, (SELECT count(*) FROM sqlite_master)"
    owner, version, tables = connection.execute(query).fetchone()
    if tables and owner != _APPLICATION_ID:
        raise GraderError(f"{path}: belongs to another program; choose another folder with -o.")
    if version > len(_SCHEMA):
        raise GraderError(f"{path}: was written by a newer version of grader; upgrade grader to open it.")
    return int(version)


def _upgrade(connection: sqlite3.Connection, path: Path) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        for statement in _SCHEMA[_version(connection, path) :]:  # Another run may have got here first.
            connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {len(_SCHEMA)}")
