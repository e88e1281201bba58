"""The public Python interface, which `grader` exports. It wraps the rest, which is then free to change."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from grader.errors import GraderError, RubricError
from grader.ingest import Submission, SubmittedFile, one_submission
from grader.report.classwide.data import student_entry
from grader.report.student.report import Report
from grader.results.grading import grade
from grader.results.result import Result
from grader.rubric import rubric_text
from grader.solve import Solution, solution_of

if TYPE_CHECKING:
    import pandas as pd


class Rubric:
    """A problem, its method and how to mark it, from the text of a rubric file."""

    def __init__(self, text: str) -> None:
        self._solution = solution_of(text)
        self.title: str = self._solution.rubric.title
        self.points: float = self._solution.rubric.marking.points

    def __repr__(self) -> str:
        return f"<Rubric {self.title!r}: {self._solution.recurrence.description}>"


@dataclass(frozen=True, eq=False)
class AnswerKey:
    """The reference table: `u[j, i]` is the value at time `t[j]` and node `x[i]`, or in `columns[i]`."""

    x: NDArray[np.float64]
    t: NDArray[np.float64]
    u: NDArray[np.float64]
    warnings: list[str]
    columns: list[str] = field(default_factory=list)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.u, pd.Index(self.t, name="t"), pd.Index(self.x, name="x"))


@dataclass(frozen=True)
class Marking:
    """One student's result. The fields, and the keys of each cell, are those of `results.json`."""

    status: str
    note: str | None
    score: float | None
    out_of: float
    method_errors: list[str]
    cells: list[dict[str, Any]] = field(repr=False)
    working: list[dict[str, Any]] = field(repr=False)
    _marked: tuple[Result, Solution] = field(repr=False, compare=False)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each cell."""
        import pandas as pd

        return pd.DataFrame(self.cells)

    def to_html(self) -> str:
        """The student's report, as one page that stands alone."""
        return Report(*self._marked).html()

    def _repr_html_(self) -> str:
        """In a frame, so that the report's styles leave the notebook alone."""
        return f'<iframe sandbox srcdoc="{escape(self.to_html())}" width="100%" height="700"></iframe>'


def load_rubric(path: str | PathLike[str]) -> Rubric:
    try:
        return Rubric(rubric_text(Path(path)))
    except RubricError as error:
        raise error.in_file(path) from None


def solve_rubric(rubric: Rubric) -> AnswerKey:
    solution = rubric._solution
    x, t = (points.copy() for points in solution.points)
    return AnswerKey(x, t, solution.answers.copy(), solution.warnings(), solution.column_names)


def mark(rubric: Rubric, *work: "str | PathLike[str] | bytes | pd.DataFrame | Iterable[Any]") -> Marking:
    """Marks one student's work: files or folders, a file's bytes, a DataFrame, or rows of values.

    Work that cannot be read needs review, and raises nothing.
    """
    if not work:
        raise GraderError("There is nothing to mark; give a file or a table after the rubric.")
    files = [file for n, part in enumerate(work, 1) for file in _files(part, f"table {n}")]
    student = Path(work[0]).stem if isinstance(work[0], str | PathLike) else "student"
    result = grade(Submission(student, tuple(files)), rubric._solution)
    entry = json.loads(student_entry(result, rubric._solution))
    names = "status", "note", "score", "out_of", "method_errors", "cells", "working"
    return Marking(**{name: entry[name] for name in names}, _marked=(result, rubric._solution))


def _files(work: Any, name: str) -> tuple[SubmittedFile, ...]:
    if isinstance(work, str | PathLike):
        return one_submission([Path(work)]).files
    if hasattr(work, "to_csv"):
        work = work.to_csv(sep="\t").encode()
    elif not isinstance(work, bytes):
        rows = (row if isinstance(row, Iterable) and not isinstance(row, str) else [row] for row in work)
        work = "\n".join(
            "\t".join("" if value is None else str(value) for value in row) for row in rows
        ).encode()
    return (SubmittedFile(name, work),)
