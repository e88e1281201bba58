"""A final value may stand anywhere: in a sentence, or in a summary."""

from collections.abc import Iterator

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.find.patches import Submitted
from grader.compare.find.runs import Run
from grader.compare.find.support import support_for
from grader.compare.precision import Precision
from grader.ingest import Table
from grader.solve import Solution

NEAR = 10  # In units of the last place.
MAX_GUESSES = 4
_FEW_NUMBERS = 8


def single_values(submitted: Submitted, solution: Solution) -> Iterator[Run]:
    """Where more is asked for, only if it is about all that was handed in."""
    is_all = len(submitted.numbers) <= _FEW_NUMBERS
    if solution.marked.sum() != 1 and not (is_all and solution.recurrence.is_series):
        return
    j, i = np.argwhere(solution.marked)[-1].tolist()
    precision, right = Precision.of(solution), solution.u[j, i]
    allowed = float(precision.allowance(right))
    misses = {
        round((c.number.value - right) / allowed)
        for c in submitted.numbers
        if c.number and abs(c.number.value - right) < NEAR * allowed
    }
    if len(misses) > MAX_GUESSES:  # Among so many values on either side, one is bound to be right.
        return
    numbers = {cell.number.value: cell.number for cell in submitted.numbers if cell.number}
    telling = [value for value, number in numbers.items() if figures(number) > 2]
    # A wrong value is the answer only if nothing else could be.
    meant, is_wrong = (
        (telling[0], True) if is_all and len(telling) == 1 and 0 not in misses else (right, False)
    )
    for line in submitted.lines:
        for n, cell in enumerate(line):
            if cell.number and abs(cell.number.value - meant) < allowed:
                support = support_for({(i, j): cell}, solution, {})
                labels = {other.number.value for other in line if other.number and other is not cell}
                name = next(
                    (word.text for word in reversed(line[:n]) if len(word.text) > 3 and not word.number), ""
                )
                patch = submitted.patch(Table((line,)), is_listing=True)
                yield Run(
                    {(i, j): cell},
                    support,
                    support.credit,
                    patch,
                    name,
                    solution.recurrence.rows.points[j] in labels,
                    is_shapely=is_wrong and solution.marked.sum() == 1,
                )
