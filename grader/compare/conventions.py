"""Which of a method's conventions a piece of work is worth marking against."""

from collections.abc import Sequence

import numpy as np

from grader.compare.corrections import Entry
from grader.compare.precision import Precision
from grader.ingest import Document, Place, reading
from grader.solve import Solution

_MAX_TRIED = 4


def likely_conventions(
    documents: Sequence[Document], solution: Solution, entered: Sequence[Entry] | None
) -> Sequence[Solution]:
    """Where there are many, as for the corners from which a plate is swept: those whose first rows it shows."""
    if len(solution.conventions) <= _MAX_TRIED:
        return solution.conventions
    cells = [cell for document in documents for line in document.lines for cell in line]
    cells += filter(None, (reading(entry.text, Place("")) for entry in entered or ()))
    numbers = np.unique([np.inf, *(cell.number.value for cell in cells if cell.number)])

    def shown(key: Solution) -> int:
        values = np.unique(key.answers[:4])
        allowed = Precision.of(key).allowance(values)
        return int((numbers[np.searchsorted(numbers, values - 2 * allowed)] < values + 2 * allowed).sum())

    return sorted(solution.conventions, key=lambda key: -shown(key))[:_MAX_TRIED]
