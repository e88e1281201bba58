"""What was read from pictures, kept by the hash of the file and the version of the reader."""

import sqlite3
import zlib
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from pydantic import ConfigDict, TypeAdapter, ValidationError

from grader.gradebook.connection import writing
from grader.gradebook.files import KeptFile, content
from grader.gradebook.versions import reader_version
from grader.ingest import Document, Ocr, is_quick_to_read, read_file, relocated

StoredReading = tuple[str | None, str, bytes]


@cache
def _codec() -> TypeAdapter[tuple[Document]]:
    return TypeAdapter(tuple[Document], config=ConfigDict(ser_json_bytes="base64", val_json_bytes="base64"))


class Readings:
    """Reads files through the gradebook. New readings gather in `fresh`, for one process to store."""

    def __init__(self, db: sqlite3.Connection, ocr: Ocr) -> None:
        self._db, self._ocr = db, ocr
        self.fresh: list[StoredReading] = []

    def read(self, file: KeptFile) -> Document:
        data = content(self._db, file)
        if is_quick_to_read(data):  # As quick as to look it up.
            return read_file(file.name, data)
        key = file.hash, reader_version(self._ocr)
        query = "SELECT document FROM readings WHERE file_hash = ? AND reader = ?"
        for (stored,) in self._db.execute(query, key).fetchall():
            try:
                [document] = _codec().validate_json(zlib.decompress(stored))
            except (zlib.error, ValidationError):
                break  # A damaged entry is read again, and replaced.
            # The same bytes may come under another name, or from another student.
            return relocated(document, lambda place: replace(place, file=file.name))
        document = read_file(file.name, data, self._ocr)
        self.fresh.append((*key, zlib.compress(_codec().dump_json((document,), exclude_defaults=True), 1)))
        return document


def store(db: sqlite3.Connection, readings: Sequence[StoredReading]) -> None:
    if readings:
        with writing(db):
            db.executemany("INSERT OR REPLACE INTO readings VALUES (?, ?, ?)", readings)
