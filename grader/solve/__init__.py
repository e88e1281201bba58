"""The answer key. Each method is a module that builds a `Recurrence`, and nothing else knows it by name."""

from functools import lru_cache

from grader.errors import RubricError
from grader.rubric import HeatProblem, OdeProblem, Rubric, WaveProblem, parse_rubric
from grader.solve.block import Block, Mask, Matrix, Rule, Vector
from grader.solve.heat import heat
from grader.solve.names import methods_named
from grader.solve.ode import ode
from grader.solve.recurrence import Axis, Misconception, Position, Recurrence
from grader.solve.solution import Solution
from grader.solve.wave import wave

__all__ = [
    "Axis",
    "Block",
    "Mask",
    "Matrix",
    "Misconception",
    "Position",
    "Recurrence",
    "Rule",
    "Solution",
    "Vector",
    "methods_named",
    "nearer_the_truth",
    "solution_of",
    "solve",
]


def _recurrence_of(rubric: Rubric) -> Recurrence:
    match problem := rubric.problem:
        case HeatProblem():
            return heat(rubric, problem)
        case WaveProblem():
            return wave(rubric, problem)
        case OdeProblem():
            return ode(rubric, problem)


def solve(rubric: Rubric) -> Solution:
    return Solution.of(rubric, _recurrence_of(rubric))


@lru_cache(maxsize=2)
def solution_of(rubric: str) -> Solution:
    """From the text of a rubric."""
    return solve(parse_rubric(rubric))


@lru_cache(maxsize=2)
def nearer_the_truth(solution: Solution) -> Solution | None:
    """On the same grid: the exact solution, or failing that the method's own with half the step."""
    rubric, recurrence = solution.rubric, solution.recurrence
    if recurrence.exact is not None:
        u = solution.u.copy()
        u[:, : recurrence.columns.count] = recurrence.exact
        return Solution(rubric, recurrence, u)
    method = {"dt": rubric.dt / 2, "r": None, "steps": 2 * rubric.steps, "end_time": None}
    halved = Rubric.model_construct(problem=rubric.problem, method=rubric.method.model_copy(update=method))
    try:
        return Solution(rubric, recurrence, solve(halved).u[::2])
    except RubricError:  # A formula may have no value between the rows.
        return None
