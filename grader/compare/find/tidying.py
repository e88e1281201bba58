"""Mends an answer that was gathered from several places, by taking nothing that could cost a mark."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.find.attempts import Attempt
from grader.compare.find.runs import Run, is_right
from grader.compare.find.support import support_for
from grader.ingest import Reading
from grader.solve import Position

_MOST, _TELLING = 0.5, 4  # A share of the answer, and figures.


def tidied(
    readings: Mapping[Position, Reading], chosen: Attempt, attempts: Sequence[Attempt]
) -> dict[Position, Reading]:
    """With the right values that agreeing attempts add, and without a wrong start that is none of its own.

    A given value counts only if it stands in the answer's own typed table, or the work goes on from it.
    """
    solution, seed = chosen.solution, chosen.runs[0]
    agreeing = (
        one for one in attempts if one.cells.keys() & readings.keys() and not chosen.disagreements(one.cells)
    )
    added = {at: cell for one in agreeing for at, cell in one.cells.items() if is_right(at, cell, solution)}
    cells = added | dict(readings)
    computed = [at for at in cells if not solution.given[at[::-1]]]
    first = [at for at in computed if at[1] == min(j for _, j in computed)]
    if not all(is_right(at, cells[at], solution) for at in first):
        return cells
    own = seed.cells if seed.patch and (seed.is_labelled or not seed.patch.is_listing) else {}
    return {
        at: cell
        for at, cell in cells.items()
        if not solution.given[at[::-1]] or is_right(at, cell, solution) or (at in own and not cell.evidence)
    }


def with_overlooked(attempt: Attempt, numbers: Sequence[Reading]) -> Attempt:
    """On a page where most of the answer was found, right values for its blanks, too long for chance."""
    cells, solution = attempt.cells, attempt.solution
    pages = {replace(cell.place, box=None) for cell in cells.values() if cell.evidence}
    if not (solution.recurrence.has_lookalikes and pages and _MOST <= attempt.coverage < 1):
        return attempt
    taken = {cell.place for cell in cells.values()}
    spare = [
        c
        for c in numbers
        if c.number and figures(c.number) >= _TELLING and replace(c.place, box=None) in pages
    ]
    found = {}
    for at in ((i, j) for j, i in np.argwhere(solution.marked).tolist() if (i, j) not in cells):
        if cell := next((c for c in spare if c.place not in taken and is_right(at, c, solution)), None):
            found[at] = cell
            taken.add(cell.place)
    return attempt.joined(Run(found, support_for(found, solution, cells), 0)) if found else attempt
