"""TOML to a validated Rubric."""

from grader.rubric.formula import Formula, FormulaError, with_earlier
from grader.rubric.load import parse_rubric, rubric_text
from grader.rubric.model import Rubric
from grader.rubric.power_series import PowerSeries
from grader.rubric.problems.iterations import MAX_ITERATIONS, LinearProblem, RecurrenceProblem, RootProblem
from grader.rubric.problems.ode import OdeProblem
from grader.rubric.problems.poisson import Edge, PoissonProblem
from grader.rubric.problems.space import (
    BoundaryValueProblem,
    End,
    HeatProblem,
    ProblemInSpace,
    Profile,
    WaveProblem,
)

__all__ = [
    "MAX_ITERATIONS",
    "BoundaryValueProblem",
    "Edge",
    "End",
    "Formula",
    "FormulaError",
    "HeatProblem",
    "LinearProblem",
    "OdeProblem",
    "PoissonProblem",
    "PowerSeries",
    "ProblemInSpace",
    "Profile",
    "RecurrenceProblem",
    "RootProblem",
    "Rubric",
    "WaveProblem",
    "parse_rubric",
    "rubric_text",
    "with_earlier",
]
