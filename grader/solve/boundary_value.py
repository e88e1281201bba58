"""y'' = p y' + q y + r between two ends, by central differences."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from grader.errors import RubricError
from grader.rubric import BoundaryValueProblem, Rubric
from grader.solve.at_once import Solving, System, at_once
from grader.solve.block import NEGLIGIBLE, is_singular
from grader.solve.calculator import calculator_mistakes
from grader.solve.mesh import ends_of, linear_terms
from grader.solve.recurrence import Axis, Drawing, Misconception, Recurrence

_NOT_LINEAR = 'problem.second_derivative: must be linear in y and dy, like "3*dy - x*y + 1"'


def boundary_value(rubric: Rubric, problem: BoundaryValueProblem) -> Recurrence:
    (left, right), count = problem.domain, rubric.node_count
    nodes = Axis("node", "x", left, (right - left) / (count - 1), count)
    differences = _Differences(problem, nodes)
    matrix, sums = system = differences.system()
    if is_singular(matrix) or np.abs(matrix.diagonal()).min() < NEGLIGIBLE:
        raise RubricError(
            "problem.left, problem.right: with these ends and this dx the system is singular; "
            "fix the value at one end, or take another dx"
        )
    fixed = tuple(end.node for end in ends_of(problem.left, problem.right, nodes) if end.is_fixed)
    known = np.where(np.isin(range(count), fixed), sums, np.nan)[None]
    exact = problem.exact
    return at_once(
        system,
        Drawing(nodes, Axis("row", ""), [(i, 0) for i in range(count)], known),
        partial(_catalogue, differences),
        description=f"Central differences for y″ = {problem.second_derivative.text}, Δx = {nodes.spacing:g}",
        symbol="y",
        columns=nodes,
        fixed_columns=fixed,
        mirror=tuple(reversed(range(count))),
        exact=np.array([np.zeros(count), [exact(x=x) for x in nodes.points.tolist()]]) if exact else None,
        curves={0: lambda x: exact(x=x)} if exact else {},
    )


@dataclass(frozen=True)
class _Differences:
    """As the rubric sets them, or as a student has changed them."""

    problem: BoundaryValueProblem
    nodes: Axis
    first: tuple[float, float, float] = (-0.5, 0, 0.5)
    """The weights of Δx y'."""
    power: int = 2
    """Of Δx in the second difference."""
    constant: float = 1
    """Multiplies the term without y."""
    ends: float = 1
    """Multiplies a fixed end's value, where it is moved to the right side."""

    def but(self, **changes: Any) -> System:
        return replace(self, **changes).system()

    def system(self) -> System:
        count, dx = self.nodes.count, self.nodes.spacing
        ends = ends_of(self.problem.left, self.problem.right, self.nodes)
        weights, sums = np.zeros((count, count + 2)), np.zeros(count)  # With a ghost node on either side.
        for i in sorted(set(range(count)) - {end.node for end in ends if not end.is_ghost}):
            p, q, r = np.array(self._terms(self.nodes.points.item(i))) * dx**self.power
            weights[i, i : i + 3] = np.array([1, -2 - q, 1]) - p * np.array(self.first) / dx
            sums[i] = self.constant * r
        matrix = weights[:, 1:-1]
        for end in ends:
            i = end.node
            if end.is_fixed:
                matrix[:, i] *= self.ends
                matrix[i, i], sums[i] = 1, end.value(0)
                continue
            constant, slope = end.outward * dx * np.array(end.gradient(0))
            if end.is_ghost:
                ghost = weights[i, 1 + i + end.outward]
                matrix[i, [end.inner, i]] += ghost, 2 * ghost * slope
                sums[i] -= 2 * ghost * constant
            else:
                matrix[i, [end.inner, i]], sums[i] = (-1, 1 - slope), constant
        return np.where(np.abs(matrix) < NEGLIGIBLE, 0, matrix), sums

    def _terms(self, x: float) -> tuple[float, float, float]:
        """p, q and r."""
        formula = partial(self.problem.second_derivative, x=x)
        r, q = linear_terms(lambda y: formula(y=y, dy=0), _NOT_LINEAR)
        _, p = linear_terms(lambda dy: formula(y=0, dy=dy), _NOT_LINEAR)
        linear_terms(lambda both: formula(y=both, dy=both), _NOT_LINEAR)
        return p, q, r


def _catalogue(right: _Differences, solving: Solving) -> Iterator[Misconception]:
    def solved(system: Callable[[], System]) -> Recurrence:
        return solving(system())

    for name, title, system, why in _mistakes(right):
        yield Misconception.exactly(name, title, partial(solved, system), why)


def _mistakes(right: _Differences) -> Iterator[tuple[str, str, Callable[[], System], str]]:
    problem, but = right.problem, partial(partial, right.but)
    for power, how in ((1, "by Δx, not by Δx²"), (0, "by nothing, not by Δx²")):
        yield "wrong_step", "Δx² left out", but(power=power), f"You divided the second difference {how}."
    first = "wrong_difference", "The wrong first difference"
    why = "For y′ you divided the central difference by Δx. It spans two intervals, so divide by 2Δx."
    yield *first, but(first=(-1, 0, 1)), why
    for name, weights in (("forward", (0, -1, 1)), ("backward", (-1, 1, 0))):
        yield *first, but(first=weights), f"For y′ you took a {name} difference, not the central one."
    yield *first, but(first=(0.5, 0, -0.5)), "You gave the term in y′ the wrong sign."
    source = "wrong_source", "The wrong right side"
    yield *source, but(constant=-1), "You gave the term without y the wrong sign."
    yield *source, but(constant=right.nodes.spacing**-2), "You did not multiply the term without y by Δx²."
    ends = "wrong_boundary", "The wrong end condition"
    yield (
        *ends,
        but(ends=-1),
        "You moved the values at the ends to the right side without changing their signs.",
    )
    yield *ends, but(ends=0), "You left the values at the ends out of the equations next to them."
    for side in ("left", "right"):
        if (end := getattr(problem, side)).stencil:
            other = "ghost" if end.stencil == "one-sided" else "one-sided"
            changed = problem.model_copy(update={side: end.model_copy(update={"stencil": other})})
            yield *ends, but(problem=changed), f"You used a {other} difference at the {side} end."
    for name, title, change, why in calculator_mistakes([formula := problem.second_derivative]):
        yield name, title, but(problem=problem.model_copy(update={"second_derivative": change(formula)})), why
