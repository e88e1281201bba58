"""Taylor's method. Its stages are the derivatives at the old point, which are worked out from the rate."""

import math
from functools import lru_cache, partial

from grader.rubric import PowerSeries
from grader.solve.equations import Equation
from grader.solve.ode.steps import Ode, Scheme


def taylor(ode: Ode, order: int, terms: int = 0, factorials: bool = True, chain_rule: bool = True) -> Scheme:
    """The last three are a student's: how many terms were kept, and what was remembered."""
    unknowns = ode.unknowns

    @lru_cache(maxsize=8)
    def expanded(t: float, *values: float) -> dict[str, PowerSeries]:
        """Each pass through the equation gives the series of the solution one more term."""
        start = dict(zip(unknowns, values, strict=True))
        series = {y: PowerSeries((value,)) for y, value in start.items()}
        for known in range(1, order + 1):
            time = PowerSeries((t, 1.0, *[0.0] * order)[:known])
            at = {"t": time, **{y: series[y] if chain_rule else start[y] for y in unknowns}}
            series = {y: ode.rates[y].expanded(time, at).integral(start[y]) for y in unknowns}
        return series

    def derivative(y: str, n: int, t: float, *values: float) -> float:
        return expanded(t, *values)[y].terms[n] * math.factorial(n)

    def written(name: str, t: float, *values: str) -> str:
        return f"{name}({t:g}, {', '.join(values)})"

    def weight(n: int) -> float:
        return ode.dt**n / (math.factorial(n) if factorials else 1)

    kept, old = range(1, (terms or order) + 1), [(y, 1) for y in unknowns]
    equations = {y: Equation({(y, 1): 1, **{(y + "'" * n, 0): weight(n) for n in kept}}) for y in unknowns}
    for n, y in ((n, y) for n in range(1, order + 1) for y in unknowns):
        name = ode.own("f" + "'" * (n - 1), y)
        equations[y + "'" * n] = Equation({}, old, partial(derivative, y, n), partial(written, name))
    return Scheme(f"Taylor's method of order {order}", ("taylor",), equations)
