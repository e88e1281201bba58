"""Fingerprints of our own code, so that nothing stored by one version is taken for the work of another."""

import hashlib
from functools import cache
from pathlib import Path
from types import ModuleType

from grader import ingest
from grader.files import encoding

_PACKAGE = Path(__file__).parents[1]


@cache
def reader_version(ocr: ingest.Ocr) -> str:
    from importlib.metadata import version

    return f"{ocr}-{_digest([*_source_of(encoding), *_source_of(ingest)], salt=version('rapidocr'))}"


@cache
def grader_version() -> str:
    return _digest([*_matching(_PACKAGE, "**/*.py"), *_matching(_PACKAGE, "report/templates/**/*")])


def _source_of(module: ModuleType) -> list[Path]:
    """Wherever it was imported from, and with everything beneath it if it is a package."""
    file = Path(str(module.__file__))
    return _matching(file.parent, "**/*.py") if hasattr(module, "__path__") else [file]


def _matching(folder: Path, pattern: str) -> list[Path]:
    """A fingerprint of nothing never changes, so it would pass every stale result as fresh."""
    found = sorted(filter(Path.is_file, folder.glob(pattern)), key=Path.as_posix)
    if not found:
        raise RuntimeError(f"No file in {folder} matches {pattern}, so grader cannot tell its own version.")
    return found


def _digest(sources: list[Path], salt: str = "") -> str:
    digest = hashlib.sha256(salt.encode())
    for source in sources:
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
