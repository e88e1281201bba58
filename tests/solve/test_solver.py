import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import problems
from benchmarks.problems import PROBLEMS, Problem
from grader.errors import RubricError
from tests.samples import KEY, X4, solution_of

SCHEMES = ("explicit", "implicit", "crank-nicolson")


def solved(problem):
    return solution_of(problem.rubric())


def test_the_x4_problem_gives_the_table_worked_by_hand():
    assert solution_of().u == pytest.approx(np.array(KEY, dtype=float))


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_matrices_agree_with_a_solver_written_node_by_node(name):
    assert solved(PROBLEMS[name]).u == pytest.approx(np.array(PROBLEMS[name].solve()), rel=1e-9, abs=1e-10)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(("m", "geometry"), list(enumerate(["slab", "cylinder", "sphere"])))
def test_a_quadratic_that_warms_steadily_is_reproduced_exactly(scheme, m, geometry):
    rate = 2 * (m + 1) + 3  # u = x^2 + rate * t, with a source of 3.
    convective = ("ghost", f"2 - 4*(u - 1 - {rate}*t)")
    solution = solved(
        Problem(scheme, "x^2", ("ghost", "0"), convective, geometry=geometry, source="3", dt=0.002)
    )
    assert solution.u == pytest.approx(
        solution.recurrence.columns.points**2 + rate * solution.recurrence.rows.points[:, None]
    )


def order(errors):
    return math.log2(errors[0] / errors[1])


J0_ROOT = 2.404825557695773
J0 = " + ".join(f"({(-1) ** k / math.factorial(k) ** 2})*({J0_ROOT}*x/2)^{2 * k}" for k in range(12))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("geometry", "mode", "decay", "left", "expected"),
    [
        ("slab", "sin(pi*x)", math.pi**2, ("value", "0"), 2),
        ("slab", "cos(pi*x/2)", math.pi**2 / 4, ("ghost", "0"), 2),
        ("slab", "cos(pi*x/2)", math.pi**2 / 4, ("one-sided", "0"), 1),
        ("cylinder", J0, J0_ROOT**2, ("ghost", "0"), 2),
        ("sphere", "sin(pi*x)/(pi*x) if x > 0 else 1", math.pi**2, ("ghost", "0"), 2),
    ],
    ids=["fixed", "ghost", "one-sided", "cylinder", "sphere"],
)
def test_the_error_falls_with_dx_at_the_order_of_the_stencil(scheme, geometry, mode, decay, left, expected):
    errors = []
    for n in (16, 32):
        problem = Problem(
            scheme, mode, left, nodes=n + 1, dx=1 / n, dt=0.125 / n**2, steps=n * n // 2, geometry=geometry
        )
        u = solved(problem).u
        errors.append(np.abs(u[-1] - u[0] * math.exp(-decay / 16)).max())
    assert order(errors) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(("scheme", "expected"), [("explicit", 1), ("implicit", 1), ("crank-nicolson", 2)])
def test_the_error_falls_with_dt_at_the_order_of_the_scheme(scheme, expected):
    errors = []
    for steps in (20, 40):  # u = x^2 exp(t) is quadratic in x, so only the time step errs.
        problem = Problem(
            scheme, "x^2", right=("value", "exp(t)"), source="(x^2 - 2)*exp(t)", dt=0.2 / steps, steps=steps
        )
        solution = solved(problem)
        errors.append(np.abs(solution.u[-1] - solution.recurrence.columns.points**2 * math.exp(0.2)).max())
    assert order(errors) == pytest.approx(expected, abs=0.1)


def test_forward_euler_takes_the_rate_at_the_old_point_and_is_first_order():
    euler = PROBLEMS["linear Euler"]
    assert solved(euler).u[:3, 0] == pytest.approx([1, 0.8, 0.65])
    exact = 1 / 2 - 1 / 4 + 5 / 4 * math.exp(-2)
    errors = [abs(solved(replace(euler, dt=1 / n, steps=n)).u[-1, 0] - exact) for n in (50, 100)]
    assert order(errors) == pytest.approx(1, abs=0.05)


LATE_START = """
title = "Burden and Faires, exercise 5.2.5a"
problem = { equation = "ode", rate = "y/t - (y/t)^2", initial = 1, start = 1 }
method = { scheme = "explicit", dt = 0.1, end_time = 2 }
"""


def test_an_ode_may_start_at_any_time():
    solution = solution_of(LATE_START)
    assert solution.recurrence.rows.points[[0, -1]].tolist() == [1, 2]
    assert solution.u[[2, 10], 0] == pytest.approx([1.0082645, 1.1706516], abs=1e-7)


def test_an_end_before_the_start_is_refused():
    with pytest.raises(RubricError, match="end_time: must be greater than 3"):
        solution_of(LATE_START.replace("start = 1", "start = 3"))


@pytest.mark.parametrize(("corner", "value"), [("boundary", 0), ("initial", 100), ("average", 50)])
def test_the_corner_is_the_rubric_s_choice(corner, value):
    u = solution_of(X4.replace('"x^4"', f'100\ncorner = "{corner}"')).u
    assert (u[0, 0], u[1, 0], u[1, 1]) == (value, 0, (value + 100) / 2)


def test_a_condition_holds_at_a_node_that_floats_would_overshoot():
    assert solution_of(X4.replace("x^4", "1 if x <= 0.6 else 0")).u[0, 3] == 1


def test_an_unstable_r_is_a_warning_even_when_the_values_overflow():
    warnings = solved(replace(problems.X4, dt=0.2, steps=400)).warnings()
    assert "unstable with r = 5" in warnings[0]
    assert "overflow" in warnings[1]
    assert solved(replace(problems.X4, scheme="implicit", dt=0.2)).warnings() == []
