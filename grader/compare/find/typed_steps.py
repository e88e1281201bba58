"""Typed working as runs: the results of successive steps."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from grader.compare.find.attempts import Attempt
from grader.compare.find.runs import Run
from grader.compare.find.support import FAIRLY, support_for
from grader.compare.working import Step
from grader.ingest import Reading
from grader.solve import Position, Solution


def step_runs(files: Sequence[Sequence[Step]], solution: Solution) -> dict[Run, list[Step]]:
    """Each time that the working goes through the grid, with its steps."""
    runs = {}
    for steps in (part for whole in files for part in _passes(whole)):
        cells = {s.cell: found for s in steps if (found := s.result) and not solution.given[s.cell[::-1]]}
        support = support_for(cells, solution, {})
        runs[Run(cells, support, support.credit + len(cells), is_labelled=True)] = steps
    return runs


def with_steps(
    attempt: Attempt, worked: Mapping[Run, list[Step]]
) -> tuple[dict[Position, Reading], list[Step]]:
    """A cell that the table lacks takes the result of its step. Level 0 is taken whole or not at all."""
    own = [run for run in worked if run in attempt.runs or _leads_to(run, attempt, is_only=len(worked) == 1)]
    taken = {cell.place for cell in attempt.cells.values() if cell.place.box}
    results = {
        p: cell for run in own for p, cell in run.cells.items() if cell.place not in taken
    } | attempt.cells
    first = {(i, 0) for i in np.flatnonzero(attempt.solution.marked[0]).tolist()}
    in_a_table = any(run.patch and first & run.cells.keys() for run in attempt.runs)
    if not in_a_table and not first <= results.keys():
        results = {position: cell for position, cell in results.items() if position not in first}
    return results, [step for run in own for step in worked[run]]


def _leads_to(run: Run, attempt: Attempt, is_only: bool) -> bool:
    """Whether this is the attempt's own working, and not another method's or another question's."""
    shared = [position for position in run.cells if position[1] and position in attempt.cells]
    agreeing = len(shared) - sum(j > 0 for _, j in attempt.disagreements(run.cells))
    return 3 * agreeing >= len(shared) > 0 or run.support.share >= FAIRLY or (is_only and len(shared) < 3)


def _passes(steps: Sequence[Step]) -> Iterator[list[Step]]:
    """Working that goes back to the first step, from further on than a correction would, starts anew."""
    part: list[Step] = []
    for step in steps:
        done = [earlier.cell for earlier in part if earlier.cell[1]] if step.cell[1] <= 1 else []
        if done and done[-1][1] > 1 and (step.cell == done[0] or step.cell[1] == 0):
            yield part
            part = []
        part.append(step)
    if part:
        yield part
