"""Liebmann's first values: from the coarsest mesh to the finest, each node as the mean of four known ones."""

import math

from grader.errors import RubricError
from grader.solve.block import Block
from grader.solve.equations import Equation, block_from
from grader.solve.poisson.plate import SIDES, Plate
from grader.solve.recurrence import Position

_STANDARD, _DIAGONAL = tuple(SIDES.values()), ((-1, -1), (-1, 1), (1, -1), (1, 1))


def allows_five_point(plate: Plate) -> bool:
    x, y = plate.axes
    return math.isclose(x.spacing, y.spacing) and len(plate.drawing.places) == (x.count - 2) * (y.count - 2)


def five_point(plate: Plate, order: list[Position]) -> Block:
    """Where no mean has all four, books take a diagonal one with 0 for the unknown, and go on in `order`."""
    if not allows_five_point(plate):
        raise RubricError('method.guess: "five-point" needs dx = dy and a value on every edge; give numbers')
    known, done = plate.drawing.known, dict[Position, Equation]()

    def around(place: Position, stencil: tuple[Position, ...], span: int) -> list[Position]:
        return [(place[0] + span * di, place[1] + span * dj) for di, dj in stencil]

    def is_known(at: Position) -> bool:
        is_inside = 0 <= at[1] < known.shape[0] and 0 <= at[0] < known.shape[1]
        return is_inside and (at in done or not math.isnan(known[at[::-1]]))

    def take(place: Position, stencil: tuple[Position, ...], span: int) -> None:
        four = around(place, stencil, span)
        edges = sum(known[at[::-1]] for at in four if is_known(at) and at not in done)
        source = plate.source_at(place) * span**2 * (2 if stencil is _DIAGONAL else 1)
        done[place] = Equation(
            {(str(at), 0): 0.25 for at in four if at in done}, constant=(edges - source) / 4
        )

    for span in range(min(known.shape) // 2, 0, -1):
        for stencil in (_STANDARD, _DIAGONAL, _STANDARD):
            for place in [p for p in order if p not in done and all(map(is_known, around(p, stencil, span)))]:
                take(place, stencil, span)
    for place in order:
        if place not in done:
            take(place, _STANDARD if done else _DIAGONAL, 1)
    return block_from({str(at): one for at, one in done.items()}, list(map(str, plate.drawing.places)), 1)
