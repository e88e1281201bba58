"""Fingerprints of our own code, so that nothing stored by one version is taken for the work of another."""

import hashlib
from functools import cache
from pathlib import Path

from grader.ingest import Ocr

_PACKAGE = Path(__file__).parents[1]


@cache
def reader_version(ocr: Ocr) -> str:
    from importlib.metadata import version

    return f"{ocr}-{_digest('encoding.py', 'ingest/**/*.py', salt=version('rapidocr'))}"


@cache
def grader_version() -> str:
    return _digest("**/*.py", "report/templates/*")


def _digest(*patterns: str, salt: str = "") -> str:
    digest = hashlib.sha256(salt.encode())
    for pattern in patterns:
        for source in sorted(_PACKAGE.glob(pattern), key=Path.as_posix):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
