"""Adams's and Milne's schemes, which weigh the slopes of several steps, and how they are started."""

from collections.abc import Sequence
from dataclasses import dataclass

from grader.solve.equations import Equation, Equations
from grader.solve.ode.steps import Ode, Scheme


@dataclass(frozen=True)
class Quadrature:
    """y(j) = y(j - span) + Δt times a weighted mean of slopes."""

    span: int
    weights: tuple[float, ...]
    """Newest first. A corrector's first is that of the predicted point."""


def _over(divisor: float, *weights: float, span: int = 1) -> Quadrature:
    return Quadrature(span, tuple(weight / divisor for weight in weights))


BASHFORTH = {
    1: _over(1, 1),
    2: _over(2, 3, -1),
    3: _over(12, 23, -16, 5),
    4: _over(24, 55, -59, 37, -9),
    5: _over(720, 1901, -2774, 2616, -1274, 251),
}
PAIRS = {
    "adams": ("Adams-Bashforth-Moulton", BASHFORTH[4], _over(24, 9, 19, -5, 1)),
    "milne": ("Milne's method", _over(3, 8, -4, 8, span=4), _over(3, 1, 4, 1, span=2)),
}


def multistep(
    ode: Ode, title: str, predictor: Quadrature, correctors: Sequence[Quadrature], starts: Sequence[Equations]
) -> Scheme:
    """`starts` give the unknowns of each row before its own first, from row 1."""

    def summed(y: str, rule: Quadrature, newest: str = "") -> Equation:
        slopes = [(ode.own("f", y), back) for back in range(1, len(rule.weights) + 1)]
        cited = [(ode.own(newest, y), 0), *slopes] if newest else slopes
        return Equation(
            {(y, rule.span): 1, **{c: ode.dt * w for c, w in zip(cited, rule.weights, strict=False)}}
        )

    stages: dict[str, Equation] = {}
    values = {y: summed(y, predictor) for y in ode.unknowns}
    for n, corrector in enumerate(correctors):
        point, slope = f"corrector{n}" if n else "predictor", "f" + "*" * (n + 1)
        stages |= {ode.own(point, y): value for y, value in values.items()}
        stages |= {ode.own(slope, y): ode.slope(y, 1, ode.at(0, point)) for y in ode.unknowns}
        values = {y: summed(y, corrector, slope) for y in ode.unknowns}
    slopes = {ode.own("f", y): ode.slope(y, 1, ode.at(0)) for y in ode.unknowns}
    initial = {y: Equation(constant=value) for y, value in ode.problem.initial.items()}
    return Scheme(
        title,
        ("multistep", "predictor", "explicit", "implicit", "runge-kutta"),
        values | stages | slopes,
        memory=len(starts) + 1,
        first_rows=[{**row, **slopes} for row in (initial, *starts)],
    )
