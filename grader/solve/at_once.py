"""A grid whose equations are all solved together. It is shown as drawn, and marked as a single row."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from grader.errors import RubricError
from grader.solve.block import Block, Matrix, Rule, Vector, is_singular
from grader.solve.recurrence import Axis, Drawing, Misconception, Recurrence
from grader.solve.roundings import round_weights

System = tuple[Matrix, Vector]
"""The matrix and the right side."""
Solving = Callable[[System], Recurrence]
"""Gives the method with another system in place of its own."""

_ROUNDED_TO = (3, 4)  # Figures.


def at_once(
    system: System, drawing: Drawing, mistakes: Callable[[Solving], Iterable[Misconception]], **fields: Any
) -> Recurrence:
    """The `fields` are those of the single row."""
    matrix, right = system
    plain = Recurrence(
        known_as=frozenset(),
        rows=Axis("row", "", count=2),
        start=np.zeros(len(right)),
        block=_solving(matrix, right),
        begins=dict.fromkeys(range(len(right)), 1),
        drawing=drawing,
        is_one_row=True,
        **fields,
    )

    rounded = [round_weights(matrix, figures) for figures in _ROUNDED_TO]
    row = replace(
        plain,
        misconceptions=lambda: list(mistakes(lambda other: replace(plain, block=_solving(*other)))),
        roundings=lambda: [
            replace(plain, block=_solving(one, right))
            for one in rounded
            if not np.allclose(one, matrix, 1e-9, 0)
        ],
    )
    values = drawing.of(np.asarray(np.linalg.solve(matrix, right)))
    return Recurrence(
        description=row.description,
        known_as=row.known_as,
        symbol=row.symbol,
        rows=drawing.rows,
        columns=drawing.columns,
        start=values[0],
        block=lambda j: Block.stating(values[j], memory=1),
        stated=[(i, j) for j, i in np.argwhere(~np.isnan(drawing.known)).tolist()],
        exact=None if row.exact is None else drawing.of(row.exact[1]),
        curves=row.curves,
        unrolled=row,
    )


def _solving(matrix: Matrix, right: Vector) -> Callable[[int], Block]:
    if is_singular(matrix):
        raise RubricError("the equations have no single solution")
    block = Block(Rule(matrix, np.zeros_like(matrix)), right)
    return lambda _: block
