"""Which of a method's conventions a piece of work is worth marking against."""

from collections.abc import Sequence

import numpy as np

from grader.compare.corrections import Entry
from grader.compare.precision import Precision
from grader.ingest import Document, Place, reading
from grader.solve import Solution

_FEW = 4


def likely_conventions(
    documents: Sequence[Document], solution: Solution, entered: Sequence[Entry] | None
) -> Sequence[Solution]:
    """The key and its conventions. Of many, as for the corners of a plate, those that it shows most of."""
    keys = [solution, *solution.conventions]
    if len(keys) <= _FEW:
        return keys
    cells = [cell for document in documents for line in document.lines for cell in line]
    cells += filter(None, (reading(entry.text, Place("")) for entry in entered or ()))
    numbers = np.unique([np.inf, *(cell.number.value for cell in cells if cell.number)])

    def shown(key: Solution) -> int:
        values = np.unique(key.u[key.marked] if key.levels else key.answers[:4])
        allowed = Precision.of(key).allowance(values)
        return int((numbers[np.searchsorted(numbers, values - 2 * allowed)] < values + 2 * allowed).sum())

    counts = {key: shown(key) for key in keys}
    likeliest = sorted(keys, key=lambda key: -counts[key])[:_FEW]
    return [key for key in likeliest if counts[key] > counts[likeliest[0]] - _FEW]


def is_settled_by(tried: Solution, score: float | None, key: Solution) -> bool:
    """With the same answers, a convention can only explain a loss better."""
    is_the_same = tried.u.shape == key.u.shape and np.allclose(
        tried.u[:, tried.columns], key.u[:, key.columns], equal_nan=True
    )
    if score is None:
        return is_the_same and not key.recurrence.remembered_stages.any()
    return is_the_same and score == key.rubric.marking.points
