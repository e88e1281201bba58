"""Finds the stages that go with an answer, in the other columns of its table or in its lines of working."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.find.attempts import Attempt
from grader.compare.find.columns import bare_name
from grader.compare.find.headings import name_of
from grader.compare.find.patches import Submitted
from grader.compare.find.statements import statements_in
from grader.compare.follow.lapses import own_path
from grader.compare.precision import Precision
from grader.compare.written import Written
from grader.ingest import Reading, Row, is_progression
from grader.solve import Matrix, Position, Solution

_MAX_LINES, _ROWS_COMPARED, _MAX_SHIFT = 120, 60, 4
_ROUNDED = 3  # In allowances: how far rounding may have moved a stage from what we recompute.
_ENOUGH = 0.25  # Of the steps. A slip in one may spoil the later ones.


class _Fit(NamedTuple):
    matches: int
    line: int
    stage: int
    shift: int
    """What is added to a place in the line to give its row."""


def stages_of(
    readings: Mapping[Position, Reading], attempt: Attempt, submitted: Submitted, solution: Solution
) -> dict[Position, Reading]:
    """A whole line is taken for a stage, never one value. Flawless work needs only the marked ones."""
    recurrence, values = solution.recurrence, Written(readings).values(solution.u.shape)
    is_flawless = (Precision.of(solution).agree(values, solution.u) | np.isnan(values)).all()
    if not recurrence.stages or (is_flawless and solution.sought is solution):
        return {}
    with np.errstate(all="ignore"):
        own = np.where(solution.exists, own_path(values, solution), np.nan)
    own[max([solution.last, *(j for _, j in readings)]) + 1 :] = np.nan
    tables = [run.patch.table for run in attempt.runs if run.patch]
    tables += [patch.table for patch in (*statements_in(submitted), *submitted.tables[:_MAX_LINES])]
    views = (
        lines
        for table in {id(one): one for one in tables}.values()
        for lines in (list(zip(*table.rows, strict=True)), table.rows)
    )
    used = set(map(id, readings.values()))
    found = (_in(lines[:_MAX_LINES], used, own, solution) for lines in views)
    return max(found, key=lambda one: one[0], default=(0, {}))[1]


def _in(
    lines: Sequence[Row], used: set[int], own: Matrix, solution: Solution
) -> tuple[int, dict[Position, Reading]]:
    """How many values match, and the stages."""
    names = [bare_name(name_of(line)) for line in lines]
    free = [
        n
        for n, line in enumerate(lines)
        if 2 * len(used.intersection(map(id, line))) <= len(line) // 2 and not is_progression(line)
    ]
    fits: dict[int, _Fit] = {}
    candidates = (fit for n in free for fit in _fits(lines[n], n, own, solution))
    for fit in sorted(
        candidates, key=lambda one: (-one.matches, not _is_named(names[one.line], one.stage, solution))
    ):
        if fit.stage not in fits and all(fit.line != other.line for other in fits.values()):
            fits[fit.stage] = fit
    matches = sum(fit.matches for fit in fits.values())
    # The stages after a slip have wrong values, but stand in line with the others.
    for stage in solution.recurrence.stages if fits else ():
        left = [n for n in free if all(n != fit.line for fit in fits.values())]
        before = fits.get(stage - 1)
        guesses = [n for n in left if _is_named(names[n], stage, solution)]
        guesses += [n for n in left if before and n == before.line + 1]
        if stage not in fits and guesses:
            fits[stage] = _Fit(0, guesses[0], stage, (before or next(iter(fits.values()))).shift)
    return matches, {
        (stage, j): cell
        for stage, fit in fits.items()
        for j, cell in enumerate(lines[fit.line], fit.shift)
        if cell and cell.number and 0 <= j < len(own) and id(cell) not in used and not np.isnan(own[j, stage])
        if (solution.holds((stage, j)) or not cell.doubt) and not cell.text.isidentifier()
    }


def _is_named(name: str, stage: int, solution: Solution) -> bool:
    return name.rstrip("in") == bare_name(solution.recurrence.names[stage]).rstrip("in") != ""


def _fits(line: Row, number: int, own: Matrix, solution: Solution) -> Iterator[_Fit]:
    numbers = {n: cell.number for n, cell in enumerate(line[:_ROWS_COMPARED]) if cell and cell.number}
    if not numbers:
        return
    at, values = np.array(list(numbers)), np.array([number.value for number in numbers.values()])
    digits = np.array([10.0 ** -(one.decimals or 12) * (figures(one) > 1) for one in numbers.values()])
    allowed = np.fmax(_ROUNDED * Precision.of(solution).allowance(values), digits)[:, None]
    stages = list(solution.recurrence.stages)
    needed = np.fmax(1, _ENOUGH * np.count_nonzero(~np.isnan(own[:_ROWS_COMPARED, stages]), axis=0))
    for shift in range(-at[0] - _MAX_SHIFT, -at[0] + _MAX_SHIFT + 1):
        inside = (at + shift >= 0) & (at + shift < len(own))
        near = np.abs(own[at[inside] + shift][:, stages] - values[inside, None]) < allowed[inside]
        matches = near.sum(axis=0)
        yield from (
            _Fit(int(matches[k]), number, stages[k], shift) for k in np.flatnonzero(matches >= needed)
        )
