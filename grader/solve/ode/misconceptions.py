"""How students get an ODE wrong. Each entry builds the steps that were taken, on the rubric's own columns."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from grader.solve.block import Block
from grader.solve.calculator import calculator_mistakes
from grader.solve.ode.euler import euler
from grader.solve.ode.multistep import BASHFORTH, PAIRS, Quadrature, multistep
from grader.solve.ode.runge_kutta import Tableau, mistakes_in, runge_kutta
from grader.solve.ode.schemes import ONE_STEP, Build, starts_of, stepped
from grader.solve.ode.steps import Ode, Scheme
from grader.solve.ode.table import blocks_of
from grader.solve.ode.taylor import taylor
from grader.solve.recurrence import Misconception, Recurrence, without_noise

_Mistake = tuple[str, str, Callable[[], Scheme], str]

_ANOTHER = "wrong_scheme", "Another scheme"
_OTHER_STEPS = (2, 0.5, 10, 0.1)  # Times the right one.
_CALLED = {
    "explicit": "Euler's method",
    "implicit": "the backward Euler method",
    "heun": "Heun's method",
    "midpoint": "the midpoint method",
    "ralston": "Ralston's method",
    "rk4": "fourth-order Runge-Kutta",
}


def catalogue(ode: Ode, build: Build, tableau: Tableau | None, recurrence: Recurrence) -> list[Misconception]:
    def entry(
        name: str, title: str, scheme: Callable[[], Scheme], why: str, on: Ode, lapse: bool
    ) -> Misconception:
        def changed() -> Recurrence:
            return replace(recurrence, block=blocks_of(on, scheme(), recurrence.names, recurrence.memory))

        return Misconception.exactly(name, title, changed, why, lapse)

    return [
        *_exact_solution(recurrence),
        *(entry(*mistake, ode, False) for mistake in _other_schemes(ode, build)),
        *(entry(*mistake, ode, True) for mistake in _within_the_scheme(ode, tableau)),
        *(
            entry(name, title, partial(build, on), why, on, lapse)
            for name, title, on, why, lapse in _misread(ode, tableau)
        ),
    ]


def _exact_solution(recurrence: Recurrence) -> Iterator[Misconception]:
    if recurrence.exact is not None and not np.isnan(recurrence.exact).any():
        rows = np.pad(recurrence.exact, ((0, 0), (0, len(recurrence.stages))))
        changed = partial(replace, recurrence, block=lambda j: Block.stating(rows[j], recurrence.memory))
        why = "These are the values of the exact solution, but those of the numerical method were asked for."
        yield Misconception.exactly("exact_solution", "The exact solution handed in", changed, why)


def _other_schemes(ode: Ode, build: Build) -> Iterator[_Mistake]:
    own, method = build(ode), ode.rubric.method

    def instead(other: Build, parts: int = 1) -> Scheme:
        stages = own.equations if own.first_rows or ode.rubric.marking.columns else {}
        return replace(own, equations={**stages, **stepped(ode, other, parts)}, first_rows=())

    for name, other in ONE_STEP.items():
        if name != method.scheme:
            why = f"You used {_CALLED[name]}, which is not the scheme that was asked for."
            if name == "rk4" and not ode.problem.exact:
                why = (
                    f"These values come from {_CALLED[name]} or the exact solution, not the scheme asked for."
                )
            yield *_ANOTHER, partial(instead, other), why
    if not own.first_rows:
        why = f"You took steps of {ode.dt / 2:g}, but steps of {ode.dt:g} were asked for."
        yield "wrong_step", "The wrong step size", partial(instead, build, 2), why


def _within_the_scheme(ode: Ode, tableau: Tableau | None) -> Iterator[_Mistake]:
    method = ode.rubric.method
    if tableau:
        for name, title, used, why in mistakes_in(tableau, ode.dt):
            if (used.reaches, used.shares, used.weights) != (
                tableau.reaches,
                tableau.shares,
                tableau.weights,
            ):
                yield name, title, partial(runge_kutta, ode, used), why
    elif method.scheme in ("explicit", "implicit"):
        is_implicit = method.scheme == "implicit"
        taken, right = ("old", "new") if is_implicit else ("new", "old")
        why = f"You took the rate at the {taken} t. This scheme takes it at the {right} one."
        yield "wrong_time", "The rate at the wrong time", partial(euler, ode, is_implicit, True), why
    elif method.scheme == "taylor":
        yield from _in_taylor(ode, method.order or 1)
    else:
        yield from _in_multistep(ode)


def _in_taylor(ode: Ode, order: int) -> Iterator[_Mistake]:
    if order > 1:
        why = "You left out the factorials: the term in Δt² is divided by 2, the next by 6."
        yield "factorials", "The factorials left out", partial(taylor, ode, order, factorials=False), why
        why = (
            "You differentiated the rate as if y were constant. It changes with t, so the chain rule applies."
        )
        yield "chain_rule", "The chain rule left out", partial(taylor, ode, order, chain_rule=False), why
    for terms in range(2, order):
        why = f"You stopped at the term of order {terms}, but order {order} was asked for."
        yield "wrong_order", "Too few terms", partial(taylor, ode, order, terms), why


def _in_multistep(ode: Ode) -> Iterator[_Mistake]:
    method = ode.rubric.method
    _, predictor, corrector = PAIRS.get(method.scheme) or ("", BASHFORTH[method.order or 1], None)
    correctors = [corrector] * method.corrections if corrector else []

    def using(first: Quadrature, then: list[Quadrature], starter: str = "") -> Callable[[], Scheme]:
        return lambda: multistep(ode, "", first, then, starts_of(ode, starter))

    if correctors:
        why = "You stopped at the predictor. Its value has to be put into the corrector."
        yield "no_corrector", "The corrector left out", using(predictor, []), why
    for name, (title, first, then) in PAIRS.items():
        if correctors and name != method.scheme:
            why = f"You used {title}, which is not the scheme that was asked for."
            yield *_ANOTHER, using(first, [then] * len(correctors)), why
    if (backward := replace(predictor, weights=predictor.weights[::-1])) != predictor:
        why = "You gave the slopes their weights in the reverse order. The first weight goes with the newest."
        yield "wrong_weights", "The wrong weights", using(backward, correctors), why
    if isinstance(right := method.starter or "rk4", str):
        for name in (other for other in _CALLED if other != right):
            asked = _CALLED.get(right, "the exact solution")
            why = f"You took the starting values from {_CALLED[name]}, but they should come from {asked}."
            yield "wrong_starter", "The wrong starting values", using(predictor, correctors, name), why


def _misread(ode: Ode, tableau: Tableau | None) -> Iterator[tuple[str, str, Ode, str, bool]]:
    """The scheme is right, but not what it is given. The last says whether it also happens just once."""
    if ode.dt != 1:
        why = "You added the slope without multiplying it by the step size."
        yield "step_left_out", "The step size left out", replace(ode, dt=1), why, True
    for dt in (without_noise(factor * ode.dt) for factor in _OTHER_STEPS):
        why = f"You took steps of {dt:g}, but steps of {ode.dt:g} were asked for."
        yield "wrong_step", "The wrong step size", replace(ode, dt=dt, tick=dt), why, False
    if any("t" in rate.variables for rate in ode.rates.values()):
        why = f"You kept t at {ode.problem.start:g} in the rate. It moves on by Δt with every step."
        yield "time_not_advanced", "t never advanced", replace(ode, tick=0), why, False
        if tableau and 0 < (share := tableau.shares[-1]) < 1:
            why = "You began each step at the t of the last stage. It begins a whole Δt after the one before."
            yield "wrong_time", "The rate at the wrong time", replace(ode, pace=share), why, False
    for name, title, change, why in calculator_mistakes(ode.rates.values()):
        yield name, title, replace(ode, rates={y: change(rate) for y, rate in ode.rates.items()}), why, True
    if len(ode.rates) > 1:
        why = "You used the new value of one unknown in the rate of another. All of them step together."
        for others in ("new", "new backward"):
            yield "in_place", "New values used too soon", replace(ode, others=others), why, True
        why = "Within a step you held the other unknowns at their old values. They move on in each stage too."
        yield "uncoupled", "The other unknowns held still", replace(ode, others="old"), why, True
