"""Euler's method: y(j) = y(j-1) + Δt f, with f taken at the old point, or if it is implicit at the new."""

from grader.solve.ode.steps import Ode, Scheme


def euler(ode: Ode, is_implicit: bool = False, at_the_other_time: bool = False) -> Scheme:
    share, point = float(is_implicit != at_the_other_time), ode.at(int(not is_implicit))
    equations = {y: ode.slope(y, share, point, ode.dt, {(y, 1): 1}) for y in ode.unknowns}
    if is_implicit:
        return Scheme("Backward Euler", ("implicit",), equations)
    return Scheme("Forward Euler", ("explicit",), equations)
