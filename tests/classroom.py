"""The x^4 problem as it comes out by hand, and short ways to hand work in."""

import subprocess
import sys
from pathlib import Path

from benchmarks.formats import FORMATS
from grader.compare import assess
from grader.ingest import read_file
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


def run(*arguments, cwd=None, env=None):
    command = [sys.executable, "-m", "grader", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=env, errors="replace")
