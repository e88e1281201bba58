"""Forward Euler: y(j) = y(j-1) + Δt f(t, y(j-1))."""

import numpy as np

from grader.rubric import OdeProblem, Rubric
from grader.solve.block import Call, Rule
from grader.solve.ode.series import series
from grader.solve.recurrence import Recurrence


def euler(rubric: Rubric, problem: OdeProblem) -> Recurrence:
    change = Call(
        inputs=((0, 1),),
        function=lambda t, y: problem.rate(t=t, y=y),
        written=lambda t, y: f"Δt f({t:g}, {y})",
        factor=rubric.dt,
    )
    rule = Rule(a=np.ones((1, 1)), b=np.ones((1, 1)), calls={0: change})
    return series(rubric, problem, rule, title="Forward Euler", known_as="explicit", stable_to=-2)
