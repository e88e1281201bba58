"""Whole classes on the x^4 problem, written to a folder, for the benchmarks that time commands."""

import subprocess
import sys
from itertools import count, islice
from pathlib import Path
from random import Random

from benchmarks.formats import FORMATS
from benchmarks.pages.compose import compose, problem_of
from benchmarks.problems import PROBLEMS, Problem
from benchmarks.students import HABITS, work

_NAME = "x^4, r = 1/2"
X4 = PROBLEMS[_NAME]
RUBRIC = X4.rubric()
_SEED = 31


def write_typed(folder: Path, students: int, problem: Problem = X4, smudged: float = 0) -> None:
    """Labelled CSV files with 0 to 3 slips each. A `smudged` share has an illegible cell."""
    folder.mkdir(exist_ok=True)
    for student in range(students):
        random = Random(f"{_SEED}/{student}")
        table = work(problem, random.choice(HABITS), random.randrange(4), random).table
        if random.random() < smudged:
            table[random.randint(1, problem.steps)][random.choice(problem.computed)] = "0.#"
        rows = [
            ["t", *(f"{x:g}" for x in problem.x)],
            *([f"{t:g}", *row] for t, row in zip(problem.t, table, strict=True)),
        ]
        (folder / f"typed-{student:05}.csv").write_bytes(FORMATS["csv"](rows))


def write_photos(folder: Path, students: int) -> None:
    folder.mkdir(exist_ok=True)
    for number in islice((n for n in count() if problem_of(Random(f"{_SEED}/{n}")) == _NAME), students):
        (folder / f"photo-{number:05}.jpg").write_bytes(compose(_SEED, number).data)


def grader(*arguments: str, cwd: Path) -> None:
    subprocess.run([sys.executable, "-m", "grader", *arguments], cwd=cwd, check=True, capture_output=True)
