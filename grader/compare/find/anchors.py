"""Where a patch holds values of the answer key. Each suggests a placement, as it would to an examiner."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.precision import Precision
from grader.ingest import Row
from grader.solve import Solution

_MAX_MATCHES = 6  # Of one value. A table that is symmetric, or settles down, has each many times.
_MAX_ANCHORS = 4000
_FOR_A_ONE, _MOST_FIGURES = 0.5, 4  # A value weighs as many as its figures, but a 1 stands on any page.

Vote = TypeVar("Vote", bound=Hashable)


class Anchor(NamedTuple):
    row: int
    column: int
    i: int
    j: int
    weight: float

    @property
    def transposed(self) -> "Anchor":
        return self._replace(row=self.column, column=self.row)


def anchors_in(rows: Sequence[Row], solution: Solution) -> list[Anchor]:
    found = [
        (y, x, cell.number)
        for y, row in enumerate(rows)
        for x, cell in enumerate(row)
        if cell and cell.number and cell.number.value
    ]
    key, levels, nodes = _sorted_key(solution)
    values = np.array([number.value for _, _, number in found])
    allowed = Precision.of(solution).allowance(values)
    starts, middles, ends = (np.searchsorted(key, values + side * allowed).tolist() for side in (-1, 0, 1))
    anchors = []
    for (y, x, number), start, middle, end in zip(found, starts, middles, ends, strict=True):
        matches = range(max(start, middle - _MAX_MATCHES), min(end, middle + _MAX_MATCHES))
        if matches:
            weight = _FOR_A_ONE if number.value == 1 else max(1, min(_MOST_FIGURES, figures(number)))
            anchors += [Anchor(y, x, nodes[k], levels[k], weight) for k in matches]
    return anchors[:: 1 + len(anchors) // _MAX_ANCHORS]


def likeliest(votes: Iterable[tuple[Vote, float]], count: int) -> list[Vote]:
    """Those with the most weight, leaving out any with less than half as much as the first."""
    tally: dict[Vote, float] = defaultdict(float)
    for vote, weight in votes:
        tally[vote] += weight
    ranked = sorted(tally, key=lambda vote: -tally[vote])[:count]
    return [vote for vote in ranked if 2 * tally[vote] >= tally[ranked[0]]]


@lru_cache(maxsize=2)
def _sorted_key(solution: Solution) -> tuple[np.ndarray, list[int], list[int]]:
    """Without the fixed ends, which every question on this grid may share."""
    telling = np.isfinite(solution.u) & solution.recurrence.worked & solution.exists
    if solution.limit is not None:  # Once an iteration has settled, a value says nothing of its row.
        telling &= np.cumsum(Precision.of(solution).agree(solution.u, solution.limit), axis=0) < 2
    levels, nodes = np.nonzero(telling)
    order = np.argsort(solution.u[levels, nodes], kind="stable")
    return solution.u[levels, nodes][order], levels[order].tolist(), nodes[order].tolist()
