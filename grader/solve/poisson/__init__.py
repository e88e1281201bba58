"""u_xx + u_yy = source on a rectangle, solved at once or by sweeps."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from grader.errors import RubricError
from grader.rubric import PoissonProblem, Rubric
from grader.solve.at_once import System, at_once
from grader.solve.block import Matrix, is_singular
from grader.solve.equations import first_row
from grader.solve.poisson.guess import allows_five_point, five_point
from grader.solve.poisson.misconceptions import catalogue
from grader.solve.poisson.plate import Plate
from grader.solve.recurrence import Axis, Drawing, Misconception, Position, Recurrence
from grader.solve.sweeps import Sweeps


def poisson(rubric: Rubric, problem: PoissonProblem) -> Recurrence:
    plate = Plate(rubric, problem)
    matrix, _ = system = plate.system()
    if is_singular(matrix) or not matrix.diagonal().all():
        raise RubricError(
            "problem.left, right, bottom, top: with these edges the system is singular; give one a value"
        )
    if rubric.method.scheme == "direct":
        return at_once(
            system,
            plate.drawing,
            partial(catalogue, plate),
            description=f"The five-point scheme, solved directly, {_steps(plate)}",
            symbol="U",
            columns=Axis("node", "", count=len(matrix)),
            names=_names(plate.drawing),
            mirror=_mirror(plate.drawing, np.asarray(np.linalg.solve(*system))[None]),
        )
    first, *others = _ways(plate)
    return replace(_swept(plate, system, first), conventions=lambda: _others(plate, system, first, others))


class _Way(NamedTuple):
    """One way to sweep, where the rubric leaves it open."""

    is_five_point: bool
    is_winding: bool
    """Every other row is taken in the opposite direction."""
    across: int
    up: int

    def order(self, drawing: Drawing) -> list[Position]:
        first = min((j for _, j in drawing.places), key=lambda j: self.up * j)
        turned = -1 if self.is_winding else 1
        return sorted(
            drawing.places, key=lambda at: (self.up * at[1], self.across * turned ** (at[1] - first) * at[0])
        )

    def __str__(self) -> str:
        corner = f"{'bottom' if self.up > 0 else 'top'} {'left' if self.across > 0 else 'right'}"
        return f"{'to and fro ' if self.is_winding else ''}from the {corner}"


def _ways(plate: Plate) -> list[_Way]:
    method = plate.rubric.method
    is_open = method.guess is None and allows_five_point(plate)
    guesses = (False, True) if is_open else (method.guess == "five-point",)
    if method.sweep:
        return [_Way(guess, False, 1, 1 if method.sweep == "up" else -1) for guess in guesses]
    ways = [_Way(*way) for way in product(guesses, (False, True), (1, -1), (1, -1))]
    return [way for way in ways if method.scheme != "jacobi" or way.is_five_point or way == ways[0]]


def _others(plate: Plate, system: System, first: _Way, ways: list[_Way]) -> list[Recurrence]:
    """Each that differs, and that meets the rubric's test."""
    found: dict[bytes, Recurrence] = {}
    for way in (first, *ways):
        with suppress(RubricError):
            one = _swept(plate, system, way)
            found.setdefault(one.block(1).rule.a.tobytes() + one.start.tobytes(), one)
    return list(found.values())[1:]


def _swept(plate: Plate, system: System, way: _Way) -> Recurrence:
    method, drawing = plate.rubric.method, plate.drawing
    index = {place: k for k, place in enumerate(drawing.places)}
    sweeps = Sweeps(*system, method.scheme, method.omega or 1, [index[at] for at in way.order(drawing)])
    fields = _start(plate, way)
    start = (
        "the five-point means" if way.is_five_point else "the guess given" if fields["start"].any() else "0"
    )
    direction = "" if method.scheme == "jacobi" else f", {way}"
    recurrence = sweeps.recurrence(
        plate.rubric,
        description=f"{sweeps.title}{direction}, starting with {start}, {_steps(plate)}",
        symbol="U",
        names=_names(drawing),
        drawing=drawing,
        **fields,
    )
    block = recurrence.block(1)
    rows = np.array([recurrence.start, first := block.advance(recurrence.start), block.advance(first)])

    def solving(other: System) -> Recurrence:
        return replace(sweeps, matrix=other[0], right_side=other[1]).on(recurrence)

    def misconceptions() -> Iterator[Misconception]:
        yield from sweeps.misconceptions(recurrence)
        if method.sweep and method.scheme != "jacobi":
            other = way._replace(up=-way.up)
            build = partial(replace(sweeps, order=[index[at] for at in other.order(drawing)]).on, recurrence)
            why = f"You swept {other}, but were asked to sweep {way}."
            yield Misconception.exactly("wrong_order", "The wrong order", build, why)
        yield from catalogue(plate, solving)

    return replace(recurrence, mirror=_mirror(drawing, rows), misconceptions=lambda: list(misconceptions()))


def _start(plate: Plate, way: _Way) -> dict[str, Any]:
    guess, count = plate.rubric.method.guess, len(plate.drawing.places)
    if way.is_five_point:
        block = five_point(plate, way.order(plate.drawing))
        return {"start": first_row(block), "first_block": block, "stated": ()}
    values = guess if isinstance(guess, tuple) else (0,)
    if len(values) not in (1, count):
        raise RubricError(f"method.guess: lists {len(values)} values, but there are {count} unknown nodes")
    return {"start": np.broadcast_to(values, count).astype(float)}


def _steps(plate: Plate) -> str:
    return ", ".join(f"Δ{axis.variable} = {axis.spacing:.4g}" for axis in plate.axes)


def _names(drawing: Drawing) -> tuple[str, ...]:
    return tuple(f"U({i},{j})" for i, j in drawing.places)


def _mirror(drawing: Drawing, rows: Matrix) -> tuple[int, ...]:
    """The first of the plate's symmetries that these values have."""
    right, top = drawing.columns.count - 1, drawing.rows.count - 1
    index = {place: k for k, place in enumerate(drawing.places)}
    for images in zip(
        *(
            ((right - i, j), (i, top - j), (j, i), (top - j, right - i), (right - i, top - j))
            for i, j in index
        ),
        strict=True,
    ):
        mirror = tuple(index[at] for at in images) if set(images) == index.keys() else ()
        if mirror and mirror != tuple(index.values()) and np.allclose(rows, rows[:, mirror], 1e-9, 1e-12):
            return mirror
    return ()
