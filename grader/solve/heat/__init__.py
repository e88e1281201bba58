"""The heat equation in a slab, cylinder or sphere, by the explicit, implicit or Crank-Nicolson scheme."""

from dataclasses import replace
from functools import partial

from grader.rubric import HeatProblem, Rubric
from grader.solve.heat.misconceptions import catalogue
from grader.solve.heat.scheme import Heat
from grader.solve.recurrence import Recurrence


def heat(rubric: Rubric, problem: HeatProblem) -> Recurrence:
    scheme = Heat.as_set(rubric, problem)
    return replace(scheme.recurrence, misconceptions=partial(catalogue, scheme))
