"""The x^4 problem as it comes out by hand, and short ways to hand work in."""

import csv
import io
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

from benchmarks.formats import FORMATS
from grader.classroom import run as grading_run
from grader.compare import assess
from grader.gradebook import RunOptions
from grader.ingest import Ocr, Submission, SubmittedFile, read_file
from grader.ingest.folders import Listing
from grader.lms.download import SentSubmission
from grader.lms.intake import take_in
from grader.rubric import parse_rubric
from grader.solve import solve

ROOT = Path(__file__).parents[1]
X4 = (ROOT / "rubrics" / "heat-x4.toml").read_text(encoding="utf-8")
X = ["0", "0.2", "0.4", "0.6", "0.8", "1"]
T = ["0", "0.02", "0.04", "0.06", "0.08", "0.1"]
KEY = [
    ["0", "0.0016", "0.0256", "0.1296", "0.4096", "1"],
    ["0", "0.0128", "0.0656", "0.2176", "0.5648", "1"],
    ["0", "0.0328", "0.1152", "0.3152", "0.6088", "1"],
    ["0", "0.0576", "0.174", "0.362", "0.6576", "1"],
    ["0", "0.087", "0.2098", "0.4158", "0.681", "1"],
    ["0", "0.1049", "0.2514", "0.4454", "0.7079", "1"],
]
CARRIED = {(3, 3): "0.358", (2, 4): "0.2078", (4, 4): "0.679", (1, 5): "0.1039", (3, 5): "0.4434"}
"""What follows from 0.6008 at (4, 2)."""


def changed(changes, table=KEY):
    return [[changes.get((i, j), text) for i, text in enumerate(level)] for j, level in enumerate(table)]


def labelled(table, x=X, t=T):
    return [["t\\x", *map(str, x)], *([str(time), *level] for time, level in zip(t, table, strict=True))]


def as_text(levels, decimals=4):
    return [[f"{value:.{decimals}f}" for value in level] for level in levels]


def with_marking(lines, rubric=X4):
    return rubric.replace("[marking]", f"[marking]\n{lines}")


def sample(name, marking="", length=None):
    """A rubric from `rubrics/`, perhaps with more marking keys, or another number of steps or test."""
    text = (ROOT / "rubrics" / f"{name}.toml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(steps|until) = .*", length, text) if length else text
    return with_marking(marking, text)


def solution_of(rubric=X4):
    return solve(parse_rubric(rubric))


def to_bytes(work):
    return (
        FORMATS["csv"](work) if isinstance(work, list) else work.encode() if isinstance(work, str) else work
    )


def marked(*works, rubric=X4):
    """The assessment of some files, each a grid, a text or bytes."""
    return assess(
        [read_file(f"work{n}", to_bytes(work)) for n, work in enumerate(works)], solution_of(rubric)
    )


def faults(assessment):
    """Each cell that is not correct, with its cause if it has one and its verdict otherwise."""
    return {
        cell.position: str(cell.cause or cell.verdict)
        for cell in assessment.cells
        if cell.verdict != "correct"
    }


def rows_read(work):
    tables = read_file("work", to_bytes(work)).tables
    return [[[cell and cell.text for cell in row] for row in table.rows] for table in tables]


def hand_in(folder, students):
    """Writes each student's works, one or a tuple of several, into a folder of submissions."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    submissions = []
    for n, (student, works) in enumerate(students.items()):
        files = []
        for k, work in enumerate(works if isinstance(works, tuple) else [works]):
            (path := folder / f"{n}-{k}").write_bytes(to_bytes(work))
            files.append(SubmittedFile(f"work{k}", path))
        submissions.append(SentSubmission(Submission(student, tuple(files))))
    return submissions


def graded(folder, students, rubric=X4, roster=(), pdf=False, **workers):
    """Grades a class into `folder`/reports, in this process unless workers are asked for."""
    submissions = hand_in(folder / "handed-in", students)
    with mock.patch.object(grading_run, "run_all", grading_run.run_all if workers else run_here):
        return grading_run.grade_class(
            rubric,
            submissions,
            folder / "reports",
            Ocr.AUTO,
            RunOptions(tuple(roster), pdf=pdf),
            grading_run.Workers(**workers),
        )


def taken_in(*paths, ignore=(), **options):
    """Each student's files with what they hold, and the download."""
    with Listing(ignore) as listing:
        download = take_in(paths, listing, **options)
        return {
            one.id: [file.problem or file.read() for file in one.files] for one, _ in download.submissions
        }, download


def run_here(work, tasks, *_):
    return ((task, work(task)) for task in tasks)


def published(reports):
    """Each student's entry in results.json, once it is seen that the sheet and the pages say the same."""
    students = {one["id"]: one for one in json.loads((reports / "results.json").read_bytes())["students"]}
    rows = list(csv.DictReader(io.StringIO((reports / "grades.csv").read_text(encoding="utf-8-sig"))))
    assert [(row["status"], float(row["score"]) if row["score"] else None) for row in rows] == [
        (one["status"], one["score"]) for one in students.values()
    ]
    for one in students.values():
        if one["report"]:
            page = (reports / one["report"]).read_text(encoding="utf-8")
            shown = (
                ("Not marked yet" if one["files"] else "Not submitted")
                if one["score"] is None
                else f"<strong>{round(one['score'], 2):g}</strong>"
            )
            assert shown in page
            assert page.endswith("</html>")
    return students


def cell_of(student, i, j):
    return next(cell for cell in student["cells"] if (cell["i"], cell["j"]) == (i, j))


def run(*arguments, cwd=None, env=None):
    command = [sys.executable, "-m", "grader", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=env, errors="replace")
