"""What the schemes for an ODE have in common: the grid, the start, and the test of stability."""

from contextlib import suppress

import numpy as np

from grader.rubric import FormulaError, OdeProblem, Rubric
from grader.solve.block import NUDGE, Block, Matrix, Rule
from grader.solve.recurrence import Axis, Recurrence


def series(
    rubric: Rubric,
    problem: OdeProblem,
    rule: Rule,
    *,
    title: str,
    known_as: str,
    stable_to: float,
    stages: tuple[str, ...] = (),
) -> Recurrence:
    """Errors grow where dt * d(rate)/dy is below `stable_to`."""
    steps = Axis("step", "t", problem.start, rubric.dt, rubric.steps + 1)
    times, nothing = steps.points.tolist(), np.zeros(1 + len(stages))

    def warnings(u: Matrix) -> list[str]:
        slopes = (_slope(problem, t, y) for t, y in zip(times, u[:-1, 0].tolist(), strict=False))
        is_unstable = any(rubric.dt * slope < stable_to - 1e-6 for slope in slopes)
        return [f"{title} is unstable with dt = {rubric.dt:g}: errors grow."] if is_unstable else []

    return Recurrence(
        description=f"{title} for dy/dt = {problem.rate.text}, Δt = {rubric.dt:g}",
        known_as=frozenset([known_as]),
        symbol="y",
        rows=steps,
        columns=Axis("column", "y"),
        start=np.array([problem.initial, *nothing[1:]]),
        block=lambda j: Block(rule, nothing, times[j - 1]),
        stages=stages,
        exact=np.array([[problem.exact(t=t)] for t in times]) if problem.exact else None,
        warnings=warnings,
    )


def _slope(problem: OdeProblem, t: float, y: float) -> float:
    nudge = NUDGE * abs(y) or NUDGE
    with suppress(FormulaError):
        return (problem.rate(t=t, y=y + nudge) - problem.rate(t=t, y=y)) / nudge
    return 0
