"""Each scheme by its name in a rubric, and as one function that can stand in for another."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from grader.solve.equations import Equation, Equations, block_from
from grader.solve.ode.euler import euler
from grader.solve.ode.multistep import BASHFORTH, PAIRS, multistep
from grader.solve.ode.runge_kutta import MIDPOINT, RK4, Tableau, heun, ralston, runge_kutta
from grader.solve.ode.steps import Ode, Scheme
from grader.solve.ode.taylor import taylor
from grader.solve.recurrence import without_noise

Build = Callable[[Ode], Scheme]

_UNSEEN_STAGES = 2  # In units: what rounding them can add to a step.
_TABLEAUX = {"heun": heun(), "midpoint": MIDPOINT, "ralston": ralston(False), "rk4": RK4}
ONE_STEP: dict[str, Build] = {
    "explicit": euler,
    "implicit": partial(euler, is_implicit=True),
    **{name: partial(runge_kutta, tableau=tableau) for name, tableau in _TABLEAUX.items()},
}


def tableaux_of(ode: Ode) -> list[Tableau]:
    """Those that the rubric may mean; none if its scheme is of another kind."""
    method = ode.rubric.method
    if method.tableau:
        title = f"Runge-Kutta with {len(method.tableau.b)} stages"
        return [Tableau(title, ("runge-kutta", "heun"), method.tableau.reaches, method.tableau.b)]
    named = {"heun": [heun(method.corrections)], "ralston": [ralston(False), ralston(True)]}
    return named.get(method.scheme) or list(filter(None, [_TABLEAUX.get(method.scheme)]))


def scheme_of(ode: Ode) -> Scheme:
    """For a rubric that means no tableau."""
    method = ode.rubric.method
    if method.scheme == "taylor":
        return taylor(ode, method.order or 1)
    if method.scheme in PAIRS:
        title, predictor, corrector = PAIRS[method.scheme]
        title += f" with {method.corrections} corrections" if method.corrections > 1 else ""
        return multistep(ode, title, predictor, [corrector] * method.corrections, starts_of(ode))
    if method.order:
        title = f"Adams-Bashforth of order {method.order}"
        return multistep(ode, title, BASHFORTH[method.order], [], starts_of(ode))
    return ONE_STEP[method.scheme](ode)


def starts_of(ode: Ode, instead: str = "") -> list[Equations]:
    problem, method = ode.problem, ode.rubric.method
    rows, starter = range(problem.starting_steps(method)), instead or method.starter or "rk4"
    if starter == "exact" and problem.exact:
        times = (without_noise(problem.start + (n + 1) * ode.rubric.dt) for n in rows)
        return [{y: Equation(constant=exact(t=t)) for y, exact in problem.exact.items()} for t in times]
    if isinstance(starter, str):
        return [stepped(ode, ONE_STEP[starter])] * len(rows)
    lists = problem.starting_values(method) or {}
    return [{y: Equation(constant=values[n]) for y, values in lists.items()} for n in rows]


def stepped(ode: Ode, build: Build, parts: int = 1) -> Equations:
    """The unknowns after a step by a one-step scheme, taken in so many parts, with no column for a stage."""
    small = replace(ode, dt=ode.dt / parts, tick=ode.tick / parts)
    scheme = build(small)
    block = block_from(scheme.equations, list(scheme.equations), 1)

    @lru_cache(maxsize=8)
    def step(t: float, *values: float) -> list[float]:
        row = np.pad(values, (0, len(scheme.equations) - len(values)))
        for n in range(parts):
            row = replace(block, at=without_noise(t + n * small.tick)).advance(row)
        return list(row.tolist())

    def value(i: int, t: float, *values: float) -> float:
        return step(t, *values)[i]

    def written(t: float, *values: str) -> str:
        return f"a step of {scheme.title.removeprefix('The ')} from ({t:g}, {', '.join(values)})"

    old, slack = [(y, 1) for y in ode.unknowns], parts * _UNSEEN_STAGES * max(1, ode.dt)
    return {y: Equation({}, old, partial(value, i), written, slack=slack) for i, y in enumerate(ode.unknowns)}
