"""The reference table. Each kind of problem is one module that provides a `Scheme`."""

from functools import lru_cache

from grader.rubric import HeatProblem, Rubric, parse_rubric
from grader.solve.euler import Euler
from grader.solve.heat import Heat
from grader.solve.scheme import Mask, Matrix, Misconception, Scheme, Step, System, Vector
from grader.solve.solution import Solution

__all__ = [
    "Mask",
    "Matrix",
    "Misconception",
    "Scheme",
    "Solution",
    "Step",
    "System",
    "Vector",
    "solution_of",
    "solve",
]


def solve(rubric: Rubric) -> Solution:
    problem = rubric.problem
    scheme = Heat.of(rubric, problem) if isinstance(problem, HeatProblem) else Euler(rubric, problem)
    return Solution.of(rubric, scheme)


@lru_cache(maxsize=2)
def solution_of(rubric: str) -> Solution:
    """From the text of a rubric."""
    return solve(parse_rubric(rubric))
