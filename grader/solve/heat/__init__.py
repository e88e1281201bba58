"""The heat equation in a slab, cylinder or sphere."""

from dataclasses import replace
from functools import partial

from grader.rubric import HeatProblem, Rubric
from grader.solve.heat.dufort_frankel import dufort_frankel
from grader.solve.heat.misconceptions import catalogue
from grader.solve.heat.scheme import Heat
from grader.solve.recurrence import Recurrence


def heat(rubric: Rubric, problem: HeatProblem) -> Recurrence:
    if rubric.method.scheme == "dufort-frankel":
        return dufort_frankel(rubric, problem)
    scheme = Heat.as_set(rubric, problem, rubric.method.scheme)
    return replace(scheme.recurrence, misconceptions=partial(catalogue, scheme))
