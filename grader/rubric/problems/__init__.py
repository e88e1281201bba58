"""The keys of each kind of problem, and what it asks of the method."""

from grader.rubric.problems.iterations import LinearProblem, RecurrenceProblem, RootProblem
from grader.rubric.problems.ode import OdeProblem
from grader.rubric.problems.poisson import PoissonProblem
from grader.rubric.problems.space import BoundaryValueProblem, HeatProblem, WaveProblem

AnyProblem = (
    HeatProblem
    | WaveProblem
    | OdeProblem
    | PoissonProblem
    | BoundaryValueProblem
    | RootProblem
    | LinearProblem
    | RecurrenceProblem
)
