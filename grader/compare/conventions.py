"""Which of a method's conventions a piece of work is worth marking against."""

from collections.abc import Sequence

import numpy as np

from grader.compare.corrections import Entry
from grader.compare.precision import Precision
from grader.ingest import Document, Place, reading
from grader.solve import Solution

_FEW, _NEARLY = 4, 0.5


def likely_conventions(
    documents: Sequence[Document], solution: Solution, entered: Sequence[Entry] | None
) -> Sequence[Solution]:
    """The key, and its other conventions. Of many, as for the corners of a plate, those that it shows most of."""
    keys = [solution, *solution.conventions]
    if len(keys) <= _FEW:
        return keys
    cells = [cell for document in documents for line in document.lines for cell in line]
    cells += filter(None, (reading(entry.text, Place("")) for entry in entered or ()))
    numbers = np.unique([np.inf, *(cell.number.value for cell in cells if cell.number)])

    def shown(key: Solution) -> int:
        values = np.unique(key.answers[:4])
        allowed = Precision.of(key).allowance(values)
        return int((numbers[np.searchsorted(numbers, values - 2 * allowed)] < values + 2 * allowed).sum())

    counts = {key: shown(key) for key in keys}
    likeliest = sorted(keys, key=lambda key: -counts[key])[:_FEW]
    return [key for key in likeliest if counts[key] >= _NEARLY * counts[likeliest[0]]]
