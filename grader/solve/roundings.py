"""A scheme as it is done by students who round its ratio, or each of its weights."""

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context

import numpy as np

from grader.solve.block import Matrix, Rule
from grader.solve.recurrence import Recurrence

_FREE = range(3, 7)  # Figures; fewer than three is charged, and more than six never shows.


def roundings(ratio: float, rule: Rule, build: Callable[[float, int | None], Recurrence]) -> list[Recurrence]:
    """`build` takes a ratio, and the figures to which each weight is rounded."""
    ratios = {_round(ratio, figures, mode) for figures in _FREE for mode in (ROUND_HALF_UP, ROUND_DOWN)}
    found = [build(rounded, None) for rounded in sorted(ratios - {ratio})]
    for figures in _FREE[:2]:
        if not all(np.allclose(m, round_weights(m, figures), 1e-9, 0) for m in (rule.a, rule.b)):
            found.append(build(ratio, figures))
    return found


def round_weights(matrix: Matrix, figures: int) -> Matrix:
    """Each weight to so many figures; one above 1, such as 1 + 2r, keeps as many decimals."""
    rounded = matrix.copy()
    rounded[matrix != 0] = [
        _round(w, figures + max(0, math.floor(math.log10(abs(w))) + 1)) for w in matrix[matrix != 0]
    ]
    return rounded


def _round(number: float, figures: int, mode: str = ROUND_HALF_UP) -> float:
    return float(Context(figures, mode).create_decimal(f"{number:.14g}"))
