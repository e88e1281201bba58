"""The classical Runge-Kutta scheme. Column 0 is y, and the stages k1 to k4 of its step follow."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from grader.rubric import OdeProblem, Rubric
from grader.solve.block import Call, Rule
from grader.solve.ode.series import series
from grader.solve.recurrence import Misconception, Recurrence, without_noise

_STAGES = ("k1", "k2", "k3", "k4")
_STABLE_TO = -2.785


@dataclass(frozen=True)
class _Tableau:
    times: tuple[float, ...] = (0, 0.5, 0.5, 1)
    """How far into the step each stage is taken."""
    reaches: tuple[float, ...] = (0, 0.5, 0.5, 1)
    """How far it follows the stage before it."""
    weights: tuple[float, ...] = (1 / 6, 1 / 3, 1 / 3, 1 / 6)


_EULER = _Tableau((0,) * 4, (0,) * 4, (1, 0, 0, 0))
_MISTAKES = {
    ("wrong_scheme", "Another scheme"): {
        "You used Euler's method, but Runge-Kutta was asked for.": _EULER,
    },
    ("equal_weights", "Equal weights"): {
        "You took the plain mean of the stages. k2 and k3 count twice.": _Tableau(weights=(0.25,) * 4),
    },
    ("wrong_stage", "Stages taken at the wrong place"): {
        "You took a whole step for k2 and k3, which take half a step.": _Tableau((0, 1, 1, 1), (0, 1, 1, 1)),
        "For k2 and k3 you added all of the stage before to y, not half.": _Tableau(reaches=(0, 1, 1, 1)),
        "You took every stage at the old t. It moves on with each stage, as y does.": _Tableau((0,) * 4),
    },
}


def rk4(rubric: Rubric, problem: OdeProblem) -> Recurrence:
    build = partial(_recurrence, rubric, problem)
    misconceptions = [
        Misconception.exactly(name, title, partial(build, tableau), why)
        for (name, title), ways in _MISTAKES.items()
        for why, tableau in ways.items()
    ]
    return replace(build(_Tableau()), misconceptions=lambda: misconceptions)


def _recurrence(rubric: Rubric, problem: OdeProblem, tableau: _Tableau) -> Recurrence:
    # Books write a stage as f or as Δt f. We take the one whose rounding moves y more, and so allow for both.
    dt, size = rubric.dt, 1 + len(_STAGES)
    within, outside = min(dt, 1), max(dt, 1)

    def stage(n: int) -> Call:
        later, reach = tableau.times[n] * dt, tableau.reaches[n] * outside

        def written(t: float, y: str, k: str = "") -> str:
            along = f" + {k}" if reach == 1 else f" + {reach:g} {k}"
            return f"{'Δt ' if dt < 1 else ''}f({t + later:g}, {y}{along if k and reach else ''})"

        def function(t: float, y: float, k: float = 0) -> float:
            return problem.rate(t=without_noise(t + later), y=y + reach * k)

        return Call(((0, 1), (n, 0)) if n else ((0, 1),), function, written, within)

    a, b = np.eye(size), np.zeros((size, size))
    a[0, 1:], b[0, 0] = -outside * np.array(tableau.weights), 1
    rule = Rule(a, b, {n + 1: stage(n) for n in range(len(_STAGES))})
    title = "Fourth-order Runge-Kutta"
    return series(
        rubric, problem, rule, title=title, known_as="runge-kutta", stable_to=_STABLE_TO, stages=_STAGES
    )
