"""Poisson's equation on a rectangle, which is Laplace's when there is no source."""

import math
from typing import Annotated, ClassVar, Literal

from pydantic import PlainValidator

from grader.rubric.fields import formula, formula_of, interval
from grader.rubric.formula import Formula
from grader.rubric.problems.base import Problem, Schemes
from grader.rubric.problems.iterations import SWEEPS, check_length
from grader.rubric.problems.space import End, nodes_along
from grader.rubric.sections import Method

MAX_PLATE = 625
"""Nodes, counting those on the edges."""

_Span = tuple[float, float]


def _rectangle(value: object) -> tuple[_Span, _Span]:
    if not (isinstance(value, list) and len(value) == 2 and all(isinstance(span, list) for span in value)):
        raise ValueError("must be the ends in x and then in y, such as [[0, 1], [0, 2]]")
    return interval(value[0]), interval(value[1])


class Edge(End):
    value: Annotated[Formula | None, formula_of("x", "y", key="value")] = None
    gradient: Annotated[Formula | None, formula_of("x", "y", "u", key="gradient")] = None


class PoissonProblem(Problem):
    SCHEMES: ClassVar[Schemes] = {
        "direct": (),
        **{scheme: (*keys, "steps", "until", "guess", "sweep") for scheme, keys in SWEEPS.items()},
    }
    METHOD_KEYS = ("dx", "dy")

    equation: Literal["poisson"]
    domain: Annotated[tuple[_Span, _Span], PlainValidator(_rectangle)]
    source: Annotated[Formula, formula_of("x", "y", key="problem.source")] = formula(0)
    left: Edge
    right: Edge
    bottom: Edge
    top: Edge

    def shape(self, method: Method) -> tuple[int, int]:
        """How many nodes lie along x, and along y."""
        across = nodes_along(self.domain[0], method.dx)
        return across, nodes_along(self.domain[1], method.dy or method.dx, "dy" if method.dy else "dx")

    def check(self, method: Method) -> None:
        if math.prod(self.shape(method)) > MAX_PLATE:
            raise ValueError(f"method.dx: makes more than {MAX_PLATE} nodes, which is the limit")
        if method.scheme != "direct":
            check_length(method)
