"""Readings, kept by the hash of the file and the version of the reader."""

import hashlib
import sqlite3
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

from pydantic import ConfigDict, TypeAdapter, ValidationError

from grader import encoding, ingest
from grader.ingest import Document, Ocr, read_file, relocated


@dataclass(frozen=True)
class StoredReading:
    file_hash: str
    reader: str
    document: bytes


@cache
def reader_version(ocr: Ocr) -> str:
    """Changes with the reading code and the model, so that a mended reader never meets a stale reading."""
    digest = hashlib.sha256(version("rapidocr").encode())
    for source in [Path(encoding.__file__), *sorted(Path(ingest.__file__).parent.rglob("*.py"))]:
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{ocr}-{digest.hexdigest()[:16]}"


@cache
def _codec() -> TypeAdapter[tuple[Document]]:
    return TypeAdapter(tuple[Document], config=ConfigDict(ser_json_bytes="base64", val_json_bytes="base64"))


class Readings:
    """Reads files through the gradebook. New readings gather in `fresh`, for one process to store."""

    def __init__(self, connection: sqlite3.Connection, ocr: Ocr) -> None:
        self._connection, self._ocr = connection, ocr
        self.fresh: list[StoredReading] = []

    def read(self, name: str, data: bytes) -> Document:
        key = hashlib.sha256(data).hexdigest(), reader_version(self._ocr)
        query = "SELECT document FROM readings WHERE file_hash = ? AND reader = ?"
        for (stored,) in self._connection.execute(query, key).fetchall():
            try:
                [document] = _codec().validate_json(zlib.decompress(stored))
            except (zlib.error, ValidationError):
                break  # A damaged entry is read again, and replaced.
            # The same bytes may come under another name, or from another student.
            return relocated(document, lambda place: replace(place, file=name))
        document = read_file(name, data, self._ocr)
        packed = zlib.compress(_codec().dump_json((document,), exclude_defaults=True), 1)
        self.fresh.append(StoredReading(*key, packed))
        return document

    def store(self, readings: Sequence[StoredReading]) -> None:
        with self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            rows = [(reading.file_hash, reading.reader, reading.document) for reading in readings]
            self._connection.executemany("INSERT OR REPLACE INTO readings VALUES (?, ?, ?)", rows)
