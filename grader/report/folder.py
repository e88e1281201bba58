"""Writes the reports folder."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from grader.compare import shared_slips
from grader.errors import GraderError
from grader.report.pages import class_page
from grader.report.sheets import grades_csv, results_json
from grader.result import Result
from grader.solve import Solution

_UNSAFE = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^[. ]')
_RESERVED_ON_WINDOWS = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)
_MAX_NAME_BYTES = 120


def write_reports(
    folder: Path, drawn: Iterable[tuple[Result, str]], ids: Sequence[str], solution: Solution
) -> list[Result]:
    """Writes each student's page as their result arrives, and then the files for the whole class."""
    pages = page_names(ids)
    finished = []
    try:
        (folder / "students").mkdir(parents=True, exist_ok=True)
        stale = _pages_of_last_run(folder) - {name.casefold() for name in pages.values()}
        for result, page in drawn:
            _write(folder / "students" / pages[result.id], page)
            finished.append(result)
        finished.sort(key=lambda result: result.id)
        groups = shared_slips({result.id: result.cells for result in finished})
        _write(folder / "grades.csv", grades_csv(finished))
        _write(folder / "results.json", results_json(finished, solution.rubric.title, pages, groups))
        _write(folder / "index.html", class_page(finished, solution, pages, groups))
        for path in (folder / "students").iterdir():
            if path.name.casefold() in stale:
                path.unlink()
    except OSError as error:
        raise GraderError(
            f"{error.filename2 or error.filename or folder}: cannot be written ({error.strerror}). "
            "Close it if it is open in another program, or choose another folder with -o."
        ) from None
    return finished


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


def _pages_of_last_run(folder: Path) -> set[str]:
    """Only pages that we wrote are ever removed."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        students = json.loads((folder / "results.json").read_bytes())["students"]
        return {Path(student["report"]).name.casefold() for student in students}
    return set()


def _write(path: Path, text: str) -> None:
    """Replaces the file whole, so that a run that is stopped leaves no half of one."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(text.encode(errors="replace"))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
