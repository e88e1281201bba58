"""The answer key. Each method is a module that builds a `Recurrence`, and nothing else knows it by name."""

from functools import lru_cache

from grader.errors import RubricError
from grader.rubric import (
    BoundaryValueProblem,
    HeatProblem,
    LinearProblem,
    OdeProblem,
    PoissonProblem,
    RecurrenceProblem,
    RootProblem,
    Rubric,
    WaveProblem,
    parse_rubric,
)
from grader.solve.block import Block, Mask, Matrix, Rule, Vector
from grader.solve.boundary_value import boundary_value
from grader.solve.heat import heat
from grader.solve.names import methods_named
from grader.solve.ode import ode
from grader.solve.poisson import poisson
from grader.solve.recurrence import Axis, Drawing, Misconception, Position, Recurrence
from grader.solve.roots import root
from grader.solve.rules import rules
from grader.solve.solution import Solution, columns_named
from grader.solve.sweeps import linear
from grader.solve.wave import wave

__all__ = [
    "Axis",
    "Block",
    "Drawing",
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
        case PoissonProblem():
            return poisson(rubric, problem)
        case BoundaryValueProblem():
            return boundary_value(rubric, problem)
        case RootProblem():
            return root(rubric, problem)
        case LinearProblem():
            return linear(rubric, problem)
        case RecurrenceProblem():
            return rules(rubric, problem)


def solve(rubric: Rubric) -> Solution:
    solution = Solution.of(rubric, _recurrence_of(rubric))
    _check_what_is_marked(solution)
    return solution


def _check_what_is_marked(solution: Solution) -> None:
    rules, names = solution.rubric.marking, solution.recurrence.names
    keys = {"levels": rules.numbered_levels, "nodes": rules.nodes or ()}
    for (key, chosen), count in zip(keys.items(), solution.answers.shape, strict=True):
        for index in chosen:
            if not 0 <= index < count:
                raise RubricError(f"marking.{key}: {index} is not among the {key}, 0 to {count - 1}")
    if rules.columns and (rules.nodes or not names):
        raise RubricError(
            "marking.columns: " + ("is given with nodes; keep one" if names else "use nodes here")
        )
    for name in rules.columns or ():
        if not columns_named(name, names):
            raise RubricError(f'marking.columns: there is no column "{name}"; they are {", ".join(names)}')
    if not solution.marked.any():
        raise RubricError("marking.levels, marking.nodes: select no cell that a student has to compute")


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
        u[:, : recurrence.exact.shape[1]] = recurrence.exact
        return Solution(rubric, recurrence, u)
    if not rubric.dt:
        return None
    method = {"dt": rubric.dt / 2, "r": None, "steps": 2 * rubric.steps, "end_time": None, "starter": None}
    halved = Rubric.model_construct(problem=rubric.problem, method=rubric.method.model_copy(update=method))
    try:
        return Solution(rubric, recurrence, solve(halved).u[::2])
    except RubricError:  # A formula may have no value between the rows.
        return None
