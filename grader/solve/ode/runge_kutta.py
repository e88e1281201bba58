"""Explicit Runge-Kutta schemes, each from its tableau."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from grader.solve.equations import Equation
from grader.solve.ode.steps import Ode, Scheme


@dataclass(frozen=True)
class Tableau:
    title: str
    known_as: tuple[str, ...]
    reaches: tuple[tuple[float, ...], ...]
    """For each stage, how far it follows those before it."""
    weights: tuple[float, ...]
    points: tuple[str, ...] = ()
    """The names of the values of y at which the second stage and later ones are taken, if books give any."""
    times: tuple[float, ...] = ()
    """How far into the step each stage is taken, if not as far as it reaches."""

    @property
    def shares(self) -> tuple[float, ...]:
        return self.times or tuple(map(sum, self.reaches))


def heun(corrections: int = 1) -> Tableau:
    corrected = [(0.5, *[0.0] * n, 0.5) for n in range(corrections)]
    return Tableau(
        "Heun's method" + (f" with {corrections} corrections" if corrections > 1 else ""),
        ("heun", "modified-euler", "runge-kutta", "predictor"),
        ((), (1,), *corrected[:-1]),
        corrected[-1],
        ("predictor", *(f"corrector{n}" for n in range(1, corrections))),
    )


def ralston(quarters: bool) -> Tableau:
    title = f"Ralston's method with its second point at {'3/4' if quarters else '2/3'}"
    reach = 3 / 4 if quarters else 2 / 3
    return Tableau(title, ("runge-kutta",), ((), (reach,)), (1 - 0.5 / reach, 0.5 / reach))


MIDPOINT = Tableau(
    "The midpoint method", ("midpoint", "modified-euler", "runge-kutta"), ((), (0.5,)), (0, 1), ("midpoint",)
)
RK4 = Tableau(
    "Fourth-order Runge-Kutta",
    ("runge-kutta",),
    ((), (0.5,), (0, 0.5), (0, 0, 1)),
    (1 / 6, 1 / 3, 1 / 3, 1 / 6),
)


def runge_kutta(ode: Ode, tableau: Tableau) -> Scheme:
    inside, outside = (ode.dt, 1.0) if ode.stages_hold_dt else (1.0, ode.dt)

    def moved(y: str, reaches: tuple[float, ...]) -> dict[tuple[str, int], float]:
        along = {(ode.own(f"k{n}", y), 0): outside * reach for n, reach in enumerate(reaches, 1) if reach}
        return {(y, 1): 1, **along}

    equations = {y: Equation(moved(y, tableau.weights)) for y in ode.unknowns}
    for n, (reaches, share) in enumerate(zip(tableau.reaches, tableau.shares, strict=True)):
        sums = {y: moved(y, reaches) for y in ode.unknowns}
        name = tableau.points[n - 1] if n and tableau.points else ""
        if name:
            equations |= {ode.own(name, y): Equation(terms) for y, terms in sums.items()}
        point = ode.at(0, name) if name else sums
        equations |= {ode.own(f"k{n + 1}", y): ode.slope(y, share, point, inside) for y in ode.unknowns}
    return Scheme(tableau.title, tableau.known_as, equations)


def mistakes_in(tableau: Tableau, dt: float) -> Iterator[tuple[str, str, Tableau, str]]:
    """Each as its name, its title, the tableau that was used and a sentence."""
    reaches, weights, count = tableau.reaches, tableau.weights, len(tableau.weights)
    place = "wrong_stage", "A stage taken at the wrong place"
    timed = replace(tableau, times=tableau.shares)

    def reaching(factor: float) -> tuple[tuple[float, ...], ...]:
        return tuple(tuple(factor * reach for reach in row) for row in reaches)

    why = "You took the plain mean of the stages, but they do not count equally."
    yield "equal_weights", "Equal weights", replace(tableau, weights=(1 / count,) * count), why
    if short := [f"k{n}" for n, share in enumerate(tableau.shares, 1) if 0 < share < 1]:
        whole = tuple(tuple(reach / (sum(row) or 1) for reach in row) for row in reaches)
        stages = " and ".join(short)
        yield (
            *place,
            replace(tableau, reaches=whole),
            f"You took a whole step for {stages}, not a part of one.",
        )
        why = f"For {stages} you added all of the stage before to y, not a part of it."
        yield *place, replace(timed, reaches=whole), why
    why = "You took every stage at the old t. It moves on with each stage, as y does."
    yield *place, replace(tableau, times=(0,) * count), why
    for n in range(1, count):
        still = (*reaches[:n], (0,) * n, *reaches[n + 1 :])
        yield (
            *place,
            replace(timed, reaches=still),
            f"k{n + 1} used the old y, which should have been moved on.",
        )
        if count > 2:
            times = (*tableau.shares[:n], 0, *tableau.shares[n + 1 :])
            yield (
                *place,
                replace(tableau, times=times),
                f"k{n + 1} used the old t, which should have moved on.",
            )
        if n > 1:
            first = (*reaches[:n], (sum(reaches[n]), *[0] * (n - 1)), *reaches[n + 1 :])
            yield *place, replace(timed, reaches=first), f"k{n + 1} was worked out from k1, not from k{n}."
    why = "Every stage used the old y. It moves on with each stage, as t does."
    yield *place, replace(timed, reaches=reaching(0)), why
    step = "step_left_out", "The step size left out"
    why = "Inside the stages you added the slope to y without multiplying it by the step size."
    yield *step, replace(timed, reaches=reaching(1 / dt)), why
    why = "Your stages hold the step size already, and you multiplied them by it again."
    again = "step_twice", "The step size used twice"
    yield *again, replace(tableau, weights=tuple(dt * weight for weight in weights)), why
    yield *again, replace(timed, reaches=reaching(dt)), why
    least = min(abs(weight) for weight in weights if weight) if any(weights) else 1
    why = f"You did not divide the weighted sum of the stages by {1 / least:.4g}."
    yield (
        "wrong_weights",
        "The wrong weights",
        replace(tableau, weights=tuple(w / least for w in weights)),
        why,
    )
