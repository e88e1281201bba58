"""The class's figures: how the scores fall, where slips start, and what causes them."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from grader.compare import Verdict
from grader.report.wording import CAUSE_NAMES, METHOD_NAMES, Wording, counted, marks
from grader.result import Result, Status
from grader.solve import Solution

_BINS = 10
_MAX_LINES = 16  # Of the heat map each way; a larger grid shows the lines with most slips.
_FEWEST_TO_WARN = 3


@dataclass(frozen=True)
class Overview:
    averages: dict[str, float]
    scores: list[tuple[str, int]]
    nodes: list[int]
    heat: list[tuple[int, list[int]]]
    """For each level, how many students have a slip that starts at each node."""
    causes: list[tuple[str, int]]
    misconceptions: list[tuple[str, int]]
    warnings: list[str]


def overview(results: Sequence[Result], solution: Solution) -> Overview:
    points = solution.rubric.marking.points
    graded = pd.Series([result.score for result in results if result.status is Status.GRADED], dtype=float)
    bins = (graded / points * _BINS + 1e-9).astype(int).clip(upper=_BINS - 1).value_counts()
    slips = pd.DataFrame(
        [
            (r.id, cell.i, cell.j, CAUSE_NAMES[cell.cause])
            for r in results
            for cell in r.having(Verdict.SLIP)
            if cell.cause
        ],
        columns=["student", "i", "j", "cause"],
    )
    levels, nodes = (_lines(slips[axis], count) for axis, count in zip("ji", solution.u.shape, strict=True))
    heat = slips.groupby(["j", "i"]).size()
    errors = [error for result in results if (error := result.assessment.method_error)]
    return Overview(
        {"Mean": graded.mean(), "Median": graded.median()} if len(graded) else {},
        [
            (f"{marks(points * n / _BINS)} to {marks(points * (n + 1) / _BINS)}", int(bins.get(n, 0)))
            for n in reversed(range(_BINS))
        ],
        nodes,
        [(j, [int(heat.get((j, i), 0)) for i in nodes]) for j in levels] if len(slips) else [],
        _commonest(slips.drop_duplicates(["student", "cause"])["cause"]),
        _commonest(pd.Series([METHOD_NAMES[error.name] for error in errors], dtype=str)),
        rubric_warnings(results, solution),
    )


def _lines(indices: pd.Series, count: int) -> list[int]:
    return (
        list(range(count))
        if count <= _MAX_LINES
        else sorted(map(int, indices.value_counts().index[:_MAX_LINES]))
    )


def _commonest(names: pd.Series) -> list[tuple[str, int]]:
    return [(str(name), int(count)) for name, count in names.value_counts().items()]


def rubric_warnings(results: Sequence[Result], solution: Solution) -> list[str]:
    """If most of a class errs in the same way, it is more likely the rubric that does."""
    words = Wording(solution)
    ways = [way for result in results for way in _ways(result, words)]
    counts = pd.Series(ways, dtype=str).value_counts()
    common = counts[(counts > len(results) / 2) & (counts >= _FEWEST_TO_WARN)]
    return [
        f"The rubric may be wrong: {count} of {counted(len(results), 'student')} {way}. "
        "Check it before you release the marks."
        for way, count in common.head(3).items()
    ]


def _ways(result: Result, words: Wording) -> set[str]:
    ways = {
        f"have {words.value(cell.reading.number.value)} at {words.name(cell.position)}"
        for cell in result.having(Verdict.SLIP)
        if cell.reading and cell.reading.number
    }
    if error := result.assessment.method_error:
        ways.add(f'have the same misconception ("{error.explanation}")')
    if result.note and ("fits the rubric" in result.note or "another problem" in result.note):
        ways.add("have a table that does not fit it")
    return ways
