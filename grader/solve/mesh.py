"""The nodes of a rod or a string, and what its two ends do to the equations of a level."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from grader.errors import RubricError
from grader.rubric import End, Formula, FormulaError, ProblemInSpace, Profile, Rubric
from grader.solve.block import NEGLIGIBLE, Matrix, Rule, Vector
from grader.solve.recurrence import Axis
from grader.solve.roundings import round_weights

CACHED_WEIGHTS = 4_000_000
"""A scheme whose matrices change with time keeps no more entries of them than this."""
_PROBES = (-731.0, 2.5, 977.0)  # Values of u, of both signs, at which a formula must stay on its line.


def linear_terms(function: Callable[[float], float], fault: str) -> tuple[float, float]:
    """The constant and the slope of a function that has to be linear."""
    constant = function(0)
    slope = function(1) - constant
    for u in _PROBES:
        try:
            actual = function(u)
        except RubricError:
            actual = math.nan
        if not math.isclose(actual, constant + slope * u, rel_tol=1e-9, abs_tol=1e-9 * abs(constant)):
            raise RubricError(fault)
    return constant, slope


def ends_of(left: End, right: End, nodes: Axis) -> tuple["Boundary", "Boundary"]:
    last = nodes.count - 1
    return (
        Boundary("left", left, 0, 1, nodes.first),
        Boundary("right", right, last, last - 1, nodes.points.item(last)),
    )


@dataclass(frozen=True)
class Boundary:
    side: str
    condition: End
    node: int
    inner: int
    x: float

    @property
    def is_fixed(self) -> bool:
        return self.condition.value is not None

    @property
    def is_ghost(self) -> bool:
        return self.condition.stencil == "ghost"

    @property
    def outward(self) -> int:
        return self.node - self.inner

    def value(self, t: float) -> float:
        return self._evaluate(self.condition.value, t=t)

    def gradient(self, t: float) -> tuple[float, float]:
        """The constant and the slope in du/dx = constant + slope * u."""
        fault = f'problem.{self.side}.gradient: must be linear in u, like "-2*(u - 20)"'
        return linear_terms(lambda u: self._evaluate(self.condition.gradient, t=t, u=u, y=u), fault)

    def _evaluate(self, formula: Formula | None, **values: float) -> float:
        assert formula is not None
        try:
            return formula(x=self.x, **values)
        except FormulaError as error:
            raise RubricError(f"problem.{self.side}.{error}") from None


class Mesh:
    def __init__(self, rubric: Rubric, problem: ProblemInSpace, curvature: int = 0) -> None:
        """`curvature` is the m of u_xx + m/x u_x."""
        (left, right), count = problem.domain, rubric.node_count
        self.dx, self._curvature, self._initial = (right - left) / (count - 1), curvature, problem.initial
        self.nodes = Axis("node", "x", left, self.dx, count)
        self.levels = Axis("level", "t", 0, rubric.dt, rubric.steps + 1)
        self.ends = ends_of(problem.left, problem.right, self.nodes)
        self.fixed = tuple(end.node for end in self.ends if end.is_fixed)
        self.governed = ~np.isin(np.arange(count), [end.node for end in self.ends if not end.is_ghost])
        """The nodes at which the differential equation is applied."""
        self.mirror = tuple(reversed(range(count)))

    @property
    def varies_in_time(self) -> bool:
        formulas = (end.condition.value or end.condition.gradient for end in self.ends)
        return any(formula and "t" in formula.variables for formula in formulas)

    @property
    def start_formula(self) -> str:
        return self._initial.text if isinstance(self._initial, Formula) and self._initial.variables else ""

    def value_of(self, profile: Profile, node: int) -> float:
        return profile[node] if isinstance(profile, tuple) else profile(x=self.nodes.points.item(node))

    def first_level(self, corner: str = "boundary") -> tuple[Vector, Mapping[int, Sequence[float]]]:
        """Level 0, and the values that books give to each fixed end of it."""
        initial, nodes = self._initial, range(self.nodes.count)
        start = np.array([0.0 if node in self.fixed else self.value_of(initial, node) for node in nodes])
        corners = {}
        for end in self.ends:
            if end.is_fixed:
                value = end.value(0)
                inside = value if corner == "boundary" else self.value_of(initial, end.node)
                with suppress(FormulaError):  # sin(x)/x needs no value at an end that is fixed.
                    inside = self.value_of(initial, end.node)
                choices = {"boundary": value, "initial": inside, "average": (value + inside) / 2}
                start[end.node] = choices[corner]
                corners[end.node] = tuple(choices.values())
        return start, corners

    def second_difference(self) -> Matrix:
        """dx^2 (u_xx + m/x u_x), but for the `ghost_terms`."""
        x, m = self.nodes.points, self._curvature
        matrix = np.zeros((len(x), len(x)))
        for i in range(1, len(x) - 1):
            skew = m * self.dx / (2 * x[i]) if m else 0
            matrix[i, i - 1 : i + 2] = 1 - skew, -2, 1 + skew
        for end in self.ends:
            if end.is_ghost:
                matrix[end.node, [end.node, end.inner]] = np.array([-2, 2]) * self._axis_factor(end)
        return matrix

    def ghost_terms(self, t: float) -> Matrix:
        """What the gradients at ghost ends add to it: by node, a constant and a weight of its own value."""
        terms = np.zeros((2, self.nodes.count))
        for end in self.ends:
            if end.is_ghost:
                curvature = self._curvature * self.dx / end.x if end.x else 0
                per_unit = self.dx * (2 * end.outward * self._axis_factor(end) + curvature)
                terms[:, end.node] = per_unit * np.array(end.gradient(t))
        return terms

    def held_terms(self, t: float) -> Matrix:
        """The same two for the equations of the other ends, which hold on the new level alone."""
        terms = np.zeros((2, self.nodes.count))
        for end in self.ends:
            if end.is_fixed:
                terms[0, end.node] = end.value(t)
            elif not end.is_ghost:
                terms[:, end.node] = end.outward * self.dx * np.array(end.gradient(t))
        return terms

    def closed(self, a: Matrix, b: Matrix, held: Vector, figures: int | None) -> Rule:
        """The rule with those ends' equations put in, and perhaps with its weights rounded."""
        a, b = a.copy(), np.where(np.abs(b) < NEGLIGIBLE, 0, b)
        for end in self.ends:
            if not end.is_ghost:
                b[end.node], a[end.node, end.node] = 0, 1 - held[end.node]
                a[end.node, end.inner] = 0 if end.is_fixed else -1
        rule = Rule(round_weights(a, figures), round_weights(b, figures)) if figures else Rule(a, b)
        with suppress(np.linalg.LinAlgError):
            if np.abs(rule.inverse).max() < 1 / NEGLIGIBLE and np.abs(rule.a.diagonal()).min() > NEGLIGIBLE:
                return rule
        raise RubricError(
            "problem.left, problem.right: with these gradients and this dx, a level has no single solution; "
            "check their signs, as a gradient is du/dx toward larger x at both ends"
        )

    def _axis_factor(self, end: Boundary) -> int:
        return self._curvature + 1 if end.x == 0 else 1
