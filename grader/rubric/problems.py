"""The keys of each kind of problem, and what it asks of the method."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from grader.rubric.fields import Interval, Number, Positive, formula, formula_of, profile
from grader.rubric.formula import Formula
from grader.rubric.sections import Method, Section

MAX_NODES = 1001

Profile = Formula | tuple[float, ...]
"""A formula in x, or a value for each node."""

_IN_EVERY_METHOD = {"scheme", "dt", "steps", "end_time"}


class Problem(Section):
    SCHEMES: ClassVar[tuple[str, ...]]
    METHOD_KEYS: ClassVar[tuple[str, ...]] = ()
    """Those that it takes besides the scheme and the steps."""

    equation: str

    @property
    def first_time(self) -> float:
        return 0

    def time_step(self, method: Method) -> float:
        return method.dt or 0

    def node_count(self, method: Method) -> int:
        return 1

    def check(self, method: Method) -> None:
        if method.scheme not in self.SCHEMES:
            schemes = " or ".join(map(repr, self.SCHEMES))
            raise ValueError(f'method.scheme: must be {schemes} for "{self.equation}", not {method.scheme!r}')
        if others := sorted(method.model_fields_set - {*_IN_EVERY_METHOD, *self.METHOD_KEYS}):
            keys = ", ".join(("dt", *self.METHOD_KEYS))
            raise ValueError(f'method.{others[0]}: has no meaning for "{self.equation}", which takes {keys}')


class End(Section):
    value: Annotated[Formula | None, formula_of("t", "x", key="value")] = None
    gradient: Annotated[Formula | None, formula_of("t", "x", "u", key="gradient")] = None
    stencil: Literal["one-sided", "ghost"] | None = None

    @model_validator(mode="after")
    def _is_fixed_or_derivative(self) -> Self:
        self._needs_one_of("value", "gradient")
        if self.gradient and not self.stencil:
            raise ValueError('a gradient needs stencil = "one-sided" or "ghost"')
        if self.value and self.stencil:
            raise ValueError("a fixed value takes no stencil; remove it")
        return self


class ProblemInSpace(Problem):
    """On a rod or a string, which is cut into nodes."""

    domain: Interval
    initial: Annotated[Profile, profile("problem.initial")]
    left: End
    right: End

    def node_count(self, method: Method) -> int:
        return round(self._intervals(method)) + 1

    def check(self, method: Method) -> None:
        super().check(method)
        intervals = self._intervals(method)
        if intervals > MAX_NODES - 0.5:
            raise ValueError(f"method.dx: makes more than {MAX_NODES} nodes, which is the limit")
        if abs(intervals - round(intervals)) > 1e-6 * intervals or round(intervals) < 2:
            raise ValueError(
                f"method.dx: cuts the domain into {intervals:g} parts; it must be a whole number, 2 or more "
                '(a third is written "1/3")'
            )
        self._check_length("initial", self.initial, method)

    def _intervals(self, method: Method) -> float:
        if method.dx is None:
            raise ValueError("method.dx: is missing; give the distance between nodes")
        return (self.domain[1] - self.domain[0]) / method.dx

    def _check_length(self, key: str, values: Profile, method: Method) -> None:
        if isinstance(values, tuple) and len(values) != self.node_count(method):
            raise ValueError(
                f"problem.{key}: lists {len(values)} values, but there are {self.node_count(method)} "
                "nodes, counting both ends"
            )


class HeatProblem(ProblemInSpace):
    SCHEMES = ("explicit", "implicit", "crank-nicolson")
    METHOD_KEYS = ("dx", "r")

    equation: Literal["heat"]
    geometry: Literal["slab", "cylinder", "sphere"] = "slab"
    diffusivity: Positive
    source: Annotated[Formula, formula_of("x", "t", key="problem.source")] = formula(0)
    corner: Literal["boundary", "initial", "average"] = "boundary"

    def time_step(self, method: Method) -> float:
        if method.r and method.dx:
            return method.r * method.dx * method.dx / self.diffusivity
        return super().time_step(method)

    def check(self, method: Method) -> None:
        super().check(method)
        if self.geometry != "slab" and self.domain[0] < 0:
            raise ValueError(f"problem.domain: the radius of a {self.geometry} cannot be negative")


class WaveProblem(ProblemInSpace):
    SCHEMES = ("explicit",)
    METHOD_KEYS = ("dx", "first_step")

    equation: Literal["wave"]
    speed: Positive
    initial_rate: Annotated[Profile, profile("problem.initial_rate")] = formula(0)

    def check(self, method: Method) -> None:
        super().check(method)
        self._check_length("initial_rate", self.initial_rate, method)


class OdeProblem(Problem):
    SCHEMES = ("explicit", "rk4")

    equation: Literal["ode"]
    rate: Annotated[Formula, formula_of("t", "y", key="problem.rate")]
    initial: Number
    start: Number = 0
    exact: Annotated[Formula | None, formula_of("t", key="problem.exact")] = None

    @property
    def first_time(self) -> float:
        return self.start


AnyProblem = HeatProblem | WaveProblem | OdeProblem
