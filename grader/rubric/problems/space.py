"""Problems on a rod or a string, which is cut into nodes: heat, waves and boundary values."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from grader.rubric.fields import Interval, Positive, formula, formula_of, profile
from grader.rubric.formula import Formula
from grader.rubric.problems.base import Problem, ProblemInTime, Schemes
from grader.rubric.sections import Method, Section

MAX_NODES = 1001

Profile = Formula | tuple[float, ...]
"""A formula in x, or a value for each node."""


def nodes_along(span: tuple[float, float], spacing: float | None, key: str = "dx") -> int:
    if spacing is None:
        raise ValueError(f"method.{key}: is missing; give the distance between nodes")
    intervals = (span[1] - span[0]) / spacing
    if intervals > MAX_NODES - 0.5:
        raise ValueError(f"method.{key}: makes more than {MAX_NODES} nodes, which is the limit")
    if abs(intervals - round(intervals)) > 1e-6 * intervals or round(intervals) < 2:
        raise ValueError(
            f"method.{key}: cuts the domain into {intervals:g} parts; it must be a whole number, 2 or more "
            '(a third is written "1/3")'
        )
    return round(intervals) + 1


class End(Section):
    value: Annotated[Formula | None, formula_of("t", "x", key="value")] = None
    gradient: Annotated[Formula | None, formula_of("t", "x", "u", key="gradient")] = None
    stencil: Literal["one-sided", "ghost"] | None = None

    @model_validator(mode="after")
    def _is_fixed_or_derivative(self) -> Self:
        self.needs_one_of("value", "gradient")
        if self.gradient and not self.stencil:
            raise ValueError('a gradient needs stencil = "one-sided" or "ghost"')
        if self.value and self.stencil:
            raise ValueError("a fixed value takes no stencil; remove it")
        return self


class SteadyEnd(End):
    value: Annotated[Formula | None, formula_of("x", key="value")] = None
    gradient: Annotated[Formula | None, formula_of("x", "y", "u", key="gradient")] = None


class BoundaryValueProblem(Problem):
    SCHEMES: ClassVar[Schemes] = {"direct": ("dx",)}

    equation: Literal["bvp"]
    second_derivative: Annotated[Formula, formula_of("x", "y", "dy", key="problem.second_derivative")]
    domain: Interval
    left: SteadyEnd
    right: SteadyEnd
    exact: Annotated[Formula | None, formula_of("x", key="problem.exact")] = None

    def node_count(self, method: Method) -> int:
        return nodes_along(self.domain, method.dx)


class ProblemInSpace(ProblemInTime):
    domain: Interval
    initial: Annotated[Profile, profile("problem.initial")]
    left: End
    right: End

    def node_count(self, method: Method) -> int:
        return nodes_along(self.domain, method.dx)

    def check(self, method: Method) -> None:
        self.node_count(method)
        super().check(method)
        self._check_length("problem.initial", self.initial, method)

    def _check_length(self, key: str, values: Profile, method: Method) -> None:
        if isinstance(values, tuple) and len(values) != self.node_count(method):
            raise ValueError(
                f"{key}: lists {len(values)} values, but there are {self.node_count(method)} "
                "nodes, counting both ends"
            )


class HeatProblem(ProblemInSpace):
    ONE_STEP: ClassVar[tuple[str, ...]] = ("explicit", "implicit", "crank-nicolson")
    SCHEMES: ClassVar[Schemes] = {**dict.fromkeys(ONE_STEP, ()), "dufort-frankel": ("starter",)}
    METHOD_KEYS = (*ProblemInTime.METHOD_KEYS, "dx", "r")

    equation: Literal["heat"]
    geometry: Literal["slab", "cylinder", "sphere"] = "slab"
    diffusivity: Positive
    source: Annotated[Formula, formula_of("x", "t", "u", key="problem.source")] = formula(0)
    corner: Literal["boundary", "initial", "average"] = "boundary"

    def time_step(self, method: Method) -> float:
        if method.r and method.dx:
            return method.r * method.dx * method.dx / self.diffusivity
        return super().time_step(method)

    def check(self, method: Method) -> None:
        super().check(method)
        if self.geometry != "slab" and self.domain[0] < 0:
            raise ValueError(f"problem.domain: the radius of a {self.geometry} cannot be negative")
        if isinstance(method.starter, tuple):
            self._check_length("method.starter", method.starter, method)
        elif method.starter not in (None, *self.ONE_STEP):
            schemes = ", ".join(map(repr, self.ONE_STEP))
            raise ValueError(f"method.starter: must be {schemes} or a list of the values of level 1")


class WaveProblem(ProblemInSpace):
    SCHEMES: ClassVar[Schemes] = {"explicit": ("first_step",)}
    METHOD_KEYS = (*ProblemInTime.METHOD_KEYS, "dx")

    equation: Literal["wave"]
    speed: Positive
    initial_rate: Annotated[Profile, profile("problem.initial_rate")] = formula(0)

    def check(self, method: Method) -> None:
        super().check(method)
        self._check_length("problem.initial_rate", self.initial_rate, method)
