"""The files of the reports folder: their names, and replacing them so that none is ever half written."""

import hashlib
import json
import os
import re
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Self

from grader.errors import GraderError

_UNSAFE = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^[. ]')
_RESERVED_ON_WINDOWS = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)
_MAX_NAME_BYTES = 120


class Drafts:
    """Files that are written aside, and put in place together once all are whole.

    Only the holder of the gradebook's lock may use it, so drafts that it finds are those of a dead run.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._aside = folder, folder / ".drafts"
        self._written: list[str] = []
        self._removed: list[str] = []

    def __enter__(self) -> Self:
        with _explained(self._folder):
            self._aside.mkdir(exist_ok=True)
        return self

    @contextmanager
    def open(self, name: str) -> Iterator[BinaryIO]:
        with _explained(self._folder), (self._aside / str(len(self._written))).open("wb", 1 << 16) as file:
            yield file
        self._written.append(name)

    def write(self, name: str, pieces: Iterable[bytes]) -> None:
        with self.open(name) as file:
            file.writelines(pieces)

    def remove(self, name: str) -> None:
        self._removed.append(name)

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if failure is None:
                self._put_in_place()
        finally:
            shutil.rmtree(self._aside, ignore_errors=True)

    def _put_in_place(self) -> None:
        with _explained(self._folder):
            for inner in {name.rpartition("/")[0] for name in self._written}:
                (self._folder / inner).mkdir(exist_ok=True)
            for name in self._removed:  # First, for where `Sam.html` and `sam.html` are one file.
                (self._folder / name).unlink(missing_ok=True)
            # A sheet that is open in a spreadsheet program is the likeliest to refuse, so it goes first.
            for n, name in sorted(enumerate(self._written), key=lambda draft: not draft[1].endswith(".csv")):
                (self._aside / str(n)).replace(self._folder / name)


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise GraderError(
            f"{error.filename2 or error.filename or folder}: cannot be written ({error.strerror}). "
            "Close it if it is open in another program, and try again."
        ) from None


def page_names(ids: Sequence[str]) -> dict[str, str]:
    """A file name for each id that is legal on every system, and distinct even where case is ignored."""
    folded = Counter(student.casefold() for student in ids)
    names = {}
    for student in ids:
        safe = _UNSAFE.sub("_", student).encode()[:_MAX_NAME_BYTES].decode(errors="ignore")
        safe = f"_{safe}" if _RESERVED_ON_WINDOWS.match(safe) else safe
        if safe != student or folded[student.casefold()] > 1:
            safe += "-" + hashlib.sha256(student.encode()).hexdigest()[:8]
        names[student] = f"{safe}.html"
    return names


def report_names(ids: Sequence[str], pdf: bool) -> dict[str, str]:
    """Whose each file in `students` is."""
    pages = {name: student for student, name in page_names(ids).items()}
    return pages | {name.removesuffix(".html") + ".pdf": student for name, student in pages.items() if pdf}


def pages_in(folder: Path) -> set[str]:
    with suppress(OSError), os.scandir(folder / "students") as entries:
        return {entry.name for entry in entries}
    return set()


def pages_listed(folder: Path) -> dict[str, str]:
    """The pages that `results.json` says we wrote, for a folder whose gradebook does not know."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        students = json.loads((folder / "results.json").read_bytes())["students"]
        return {Path(student["report"]).name: str(student["id"]) for student in students if student["report"]}
    return {}
