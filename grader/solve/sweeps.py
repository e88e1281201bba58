"""Jacobi, Gauss-Seidel and SOR on a linear system: a row for each sweep, and a column for each unknown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from grader.errors import RubricError
from grader.rubric import LinearProblem, Rubric
from grader.solve.block import NEGLIGIBLE, Block, Matrix, Rule, Vector, is_singular
from grader.solve.iteration import ended
from grader.solve.recurrence import Axis, Misconception, Recurrence
from grader.solve.roundings import round_weights

TITLES = {"jacobi": "Jacobi", "gauss-seidel": "Gauss-Seidel", "sor": "SOR"}
_ROUNDED_TO = (3, 4)  # Figures.


def linear(rubric: Rubric, problem: LinearProblem) -> Recurrence:
    matrix, method, size = np.array(problem.matrix), rubric.method, len(problem.matrix)
    if is_singular(matrix):
        raise RubricError("problem.matrix: is singular, so the system has no single solution; check its rows")
    sweeps = Sweeps(matrix, np.array(problem.right_side), method.scheme, method.omega or 1, range(size))
    recurrence = sweeps.recurrence(
        rubric,
        description=f"{sweeps.title} on {size} equations",
        symbol="x",
        start=np.broadcast_to(problem.initial, size).astype(float),
        names=tuple(f"x{n + 1}" for n in range(size)),
    )
    why = "You worked out the unknowns from the last to the first. Take them in the order of the equations."
    backward = replace(sweeps, order=range(size - 1, -1, -1))
    wrong_order = Misconception.exactly(
        "wrong_order", "The wrong order", partial(backward.on, recurrence), why
    )
    return replace(recurrence, misconceptions=lambda: [*sweeps.misconceptions(recurrence), wrong_order])


@dataclass(frozen=True)
class Sweeps:
    """As the rubric sets them, or as a student has changed them."""

    matrix: Matrix
    right_side: Vector
    scheme: str
    omega: float
    order: Sequence[int]
    """In which the unknowns are worked out."""
    figures: int | None = None
    """Each weight is rounded to so many."""
    relaxes_last: bool = False

    @property
    def title(self) -> str:
        return TITLES[self.scheme] + (f" with ω = {self.omega:g}" if self.scheme == "sor" else "")

    def block(self) -> Block:
        diagonal, identity = self.matrix.diagonal(), np.eye(len(self.matrix))
        weights, constants = identity - self.matrix / diagonal[:, None], self.right_side / diagonal
        if self.figures:
            weights = round_weights(weights, self.figures)
        turn = np.argsort(self.order)
        new = weights * (turn[None, :] < turn[:, None]) * (self.scheme != "jacobi")
        a = identity - (1 if self.relaxes_last else self.omega) * new
        b = (1 - self.omega) * (a if self.relaxes_last else identity) + self.omega * (weights - new)
        return Block(Rule(a, b), self.omega * constants)

    def on(self, recurrence: Recurrence) -> Recurrence:
        block = self.block()
        return replace(recurrence, block=lambda _: block)

    def recurrence(self, rubric: Rubric, **fields: Any) -> Recurrence:
        block = self.block()
        recurrence = Recurrence(
            known_as=frozenset([self.scheme, *["gauss-seidel"] * (self.scheme == "sor")]),
            rows=Axis("sweep", ""),
            columns=Axis("unknown", "", count=len(self.matrix)),
            block=lambda _: block,
            is_iteration=True,
            warnings=lambda _: self._warnings(block.rule),
            if_unsolvable="method.steps: the values overflow at sweep {}; make the diagonal dominant",
            **fields,
        )
        recurrence = ended(recurrence, rubric, letters=("x", "u"))
        rounded = (replace(self, figures=figures).on(recurrence) for figures in _ROUNDED_TO)
        others = [one for one in rounded if not _is_the_same(one.block(1).rule, block.rule)]
        return replace(recurrence, roundings=lambda: others)

    def misconceptions(self, recurrence: Recurrence) -> Iterator[Misconception]:
        def changed(name: str, title: str, why: str, **changes: Any) -> Misconception:
            build = partial(replace(self, **changes).on, recurrence)
            return Misconception.exactly(name, title, build, why, can_be_a_lapse=True)

        if self.scheme == "jacobi":
            why = "You used each new value at once, as Gauss-Seidel does. Jacobi uses only the last sweep's."
            yield changed("in_place", "New values used too soon", why, scheme="gauss-seidel")
        else:
            why = "You used only the last sweep's values, as Jacobi does. Use each new value at once."
            yield changed("wrong_scheme", "Old values used", why, scheme="jacobi")
        if self.scheme == "sor":
            why = f"You left out the relaxation with ω = {self.omega:g}, which makes it Gauss-Seidel."
            yield changed("wrong_omega", "The wrong ω", why, omega=1)
            why = "You relaxed the values after the whole sweep. Relax each one before the next uses it."
            yield changed("late_relaxation", "Relaxed too late", why, relaxes_last=True)
            yield Misconception(
                "wrong_omega",
                "The wrong ω",
                lambda omega: replace(self, omega=omega).on(recurrence),
                lambda omega: f"You used ω = {omega:.4g}, but ω = {self.omega:g} was asked for.",
                self.omega,
                lowest=0.1,
            )
        why = "You moved the other unknowns to the right side without changing their signs."
        unmoved = 2 * np.diag(self.matrix.diagonal()) - self.matrix
        yield changed("wrong_sign", "Signs not changed", why, matrix=unmoved)

    def _warnings(self, rule: Rule) -> list[str]:
        if rule.growth < 1 - NEGLIGIBLE:
            return []
        remedy = (
            "Take an omega below 2." if self.omega >= 2 else "A dominant diagonal would make it converge."
        )
        return [f"{self.title} diverges: each sweep multiplies the error by {rule.growth:.3g}. {remedy}"]


def _is_the_same(one: Rule, other: Rule) -> bool:
    return np.allclose(one.a, other.a, 1e-9, 0) and np.allclose(one.b, other.b, 1e-9, 0)
