"""dy/dt = rate(t, y), as a table of one column."""

from grader.rubric import OdeProblem, Rubric
from grader.solve.ode.euler import euler
from grader.solve.ode.runge_kutta import rk4
from grader.solve.recurrence import Recurrence

_SCHEMES = {"explicit": euler, "rk4": rk4}


def ode(rubric: Rubric, problem: OdeProblem) -> Recurrence:
    return _SCHEMES[rubric.method.scheme](rubric, problem)
