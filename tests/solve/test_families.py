"""Each solver against something outside it: a method written out by hand, a book, or an exact solution."""

import math
from random import Random

import numpy as np
import pytest

from benchmarks.families.course import FAMILIES
from benchmarks.families.pen import Pen
from tests.samples import sample, solution_of

QUESTIONS = {
    f"{family}: {name}": one for family, (named, _) in FAMILIES.items() for name, one in named.items()
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_key_or_a_convention_is_what_the_method_gives_when_it_is_written_out(name):
    question = QUESTIONS[name]
    question.work(pen := Pen(10, "keep", Random(1)))
    key = solution_of(question.text)
    cells = {(entry.j, entry.i): float(entry.text) for entry in pen.entries if entry.i is not None}
    if question.is_at_once:
        cells = {question.places[i][::-1]: value for (_, i), value in cells.items()}
    assert any(
        one.answers.shape[0] - 1 - question.is_at_once * (one.last > 0) == max(cells)[0]
        and [one.answers[at] for at in cells] == pytest.approx(list(cells.values()), abs=1e-8)
        for one in (key, *key.conventions)
    )


def ode(method, steps, problem='rate = "y*cos(t)"\ninitial = 1\nexact = "exp(sin(t))"'):
    return solution_of(
        f'[problem]\nequation = "ode"\n{problem}\n[method]\n{method}\ndt = "1/{steps}"\nend_time = 1'
    )


ORDERS = {
    'scheme = "explicit"': 1,
    'scheme = "implicit"': 1,
    'scheme = "heun"': 2,
    'scheme = "heun"\ncorrections = 3': 2,
    'scheme = "midpoint"': 2,
    'scheme = "ralston"': 2,
    'scheme = "rk4"': 4,
    'scheme = "runge-kutta"\ntableau = { a = [[0, 0, 0], [0.5, 0, 0], [-1, 2, 0]], b = ["1/6", "2/3", "1/6"] }': 3,
    'scheme = "adams"': 4,
    'scheme = "adams"\nstarter = "exact"\ncorrections = 2': 4,
    'scheme = "milne"': 4,
    **{f'scheme = "taylor"\norder = {n}': n for n in (1, 2, 3, 5)},
    **{f'scheme = "adams-bashforth"\norder = {n}': n for n in (2, 3, 4, 5)},
}
CIRCLE = 'rate = { x = "-y", y = "x" }\ninitial = { y = 0, x = 1 }\nexact = { x = "cos(t)", y = "sin(t)" }'


@pytest.mark.parametrize("method", ORDERS)
def test_the_error_of_a_scheme_falls_at_its_order(method):
    one, system = (
        [np.abs(ode(method, steps, *problem).answers[-1] - exact).max() for steps in (64, 128)]
        for problem, exact in (((), math.exp(math.sin(1))), ([CIRCLE], [math.cos(1), math.sin(1)]))
    )
    assert [math.log2(errors[0] / errors[1]) for errors in (one, system)] == pytest.approx(
        [ORDERS[method]] * 2, abs=0.45
    )


def test_taylor_s_method_gives_the_table_of_burden_and_faires():
    problem = 'rate = "y - t^2 + 1"\ninitial = 0.5'
    found = [ode(f'scheme = "taylor"\norder = {n}', 5, problem).answers[[1, 5], 0] for n in (2, 4)]
    assert np.ravel(found) == pytest.approx([0.83, 2.648646, 0.8293, 2.640874], abs=1e-6)


@pytest.mark.parametrize("starter", ["[1.1, 1.2, 1.3]", "[1, 1.1, 1.2, 1.3]", "{ y = [1.1, 1.2, 1.3] }"])
def test_listed_starting_values_are_given_and_not_marked(starter):
    key = ode(f'scheme = "milne"\nstarter = {starter}', 5)
    assert (key.answers[:4, 0].tolist(), np.argwhere(key.marked).tolist()) == (
        [1, 1.1, 1.2, 1.3],
        [[4, 0], [5, 0]],
    )


def test_the_plate_of_chapra_and_canale():
    swept = solution_of(sample("liebmann").replace('"gauss-seidel"', '"sor"\nomega = 1.5')).answers
    assert swept[1, :3] == pytest.approx([28.125, 10.54688, 22.70508], abs=1e-5)
    assert swept[2, [0, 8]] == pytest.approx([32.51953, 67.68736], abs=1e-5)
    # The centre of a square is the mean of its four edges.
    assert solution_of(sample("laplace")).answers[2, 2] == pytest.approx(56.25)


@pytest.mark.parametrize(
    ("exact", "source", "along_x", "along_y", "stencil"),
    [
        ("x^2 + 3*y^2 + x*y", 8, "2*x + y", "6*y + x", "ghost"),
        ("2*x - y + x*y", 0, "2 + y", "x - 1", "one-sided"),
    ],
)
@pytest.mark.parametrize("free", [("left", "bottom"), ("right", "top"), ("left", "right", "top")])
def test_a_plate_is_exact_where_its_differences_are(exact, source, along_x, along_y, stencil, free):
    def edge(side):
        gradient = f"{along_x if side in ('left', 'right') else along_y} + 0.3*(u - ({exact}))"
        return (
            f'{{ gradient = "{gradient}", stencil = "{stencil}" }}'
            if side in free
            else f'{{ value = "{exact}" }}'
        )

    edges = "\n".join(f"{side} = {edge(side)}" for side in ("left", "right", "bottom", "top"))
    key = solution_of(
        f'[problem]\nequation = "poisson"\ndomain = [[1, 2], [-1, 1]]\nsource = {source}\n{edges}\n'
        '[method]\nscheme = "direct"\ndx = 0.25\ndy = 0.4'
    )
    x, y = np.meshgrid(np.linspace(1, 2, 5), np.linspace(-1, 1, 6))
    assert key.answers == pytest.approx(eval(exact.replace("^", "**"), {"x": x, "y": y}))


@pytest.mark.parametrize(
    ("intervals", "first"),
    [
        (4, [42.1875, 32.8125, 32.8125, 63.28125, 56.25, 52.34375, 79.6875, 76.5625, 70.3125]),
        (3, [28.125, 19.53125, 50.78125, 55.078125]),
    ],
)
def test_the_five_point_guess_takes_standard_and_diagonal_means(intervals, first):
    """Worked by hand. A corner counts as the mean of its edges, and with four nodes one is taken as 0."""
    rubric = (
        sample("liebmann").replace("guess = 0", 'guess = "five-point"').replace("0, 4]", f"0, {intervals}]")
    )
    assert solution_of(rubric).answers[0] == pytest.approx(first)


@pytest.mark.parametrize(("stencil", "order"), [("ghost", 2), ("one-sided", 1)])
def test_a_boundary_value_problem_converges_at_the_order_of_its_end(stencil, order):
    errors = [
        solution_of(
            '[problem]\nequation = "bvp"\nsecond_derivative = "x*dy + 4*y - 2*x*exp(2*x)"\ndomain = [0, 1]\n'
            f'left = {{ gradient = "2*y", stencil = "{stencil}" }}\nright = {{ value = "exp(2)" }}\n'
            f'[method]\nscheme = "direct"\ndx = "1/{n}"'
        ).answers[0, 0]
        - 1
        for n in (100, 200)
    ]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson", "dufort-frankel"])
def test_a_source_in_u_makes_a_sine_decay_as_it_should(scheme):
    errors = [
        solution_of(
            '[problem]\nequation = "heat"\ndiffusivity = 1\ndomain = [0, 1]\ninitial = "sin(pi*x)"\n'
            'source = "-3*u"\nleft = { value = 0 }\nright = { value = 0 }\n'
            f'[method]\nscheme = "{scheme}"\ndx = "1/{n}"\nr = 0.4\nend_time = 0.1'
        ).answers[-1, n // 2]
        - math.exp(-0.1 * (math.pi**2 + 3))
        for n in (20, 40)
    ]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("name", ["bisection", "newton", "secant"])
def test_a_search_ends_at_the_root_of_wallis_s_cubic(name):
    rubric = sample(name, length="until = 1e-9")
    assert solution_of(rubric).answers[-1, 0] == pytest.approx(2.0945514815, abs=1e-8)


@pytest.mark.parametrize("name", ["jacobi", "gauss-seidel", "sor"])
def test_sweeps_end_at_the_solution(name):
    solved = np.linalg.solve([[10, -1, 2], [-1, 11, -3], [2, -4, 7]], [6.3, 25, -11])
    assert solution_of(sample(name, length="until = 1e-10")).answers[-1] == pytest.approx(solved)


@pytest.mark.parametrize(
    ("until", "rows"),
    [
        ("0.1", 4),
        ('"abs(f(x)) < 0.01"', 5),
        ('"(b - a)/2 < 0.01"', 7),
        ('"n >= 3"', 3),
        ('"abs(x - x[-2]) < 0.2"', 4),
    ],
)
def test_an_iteration_stops_at_the_first_row_that_meets_its_test(until, rows):
    """The midpoints are 2.5, 2.25, 2.125, 2.0625 and 2.09375, where f is -0.0089."""
    assert solution_of(sample("bisection", length=f"until = {until}")).last == rows


def test_a_column_begins_where_what_it_cites_has_a_value():
    key = solution_of(
        '[problem]\nequation = "recurrence"\ninitial = { F = [1, 1] }\n'
        '[problem.rule]\ne = "F/F[-1]"\nF = "F[-1] + F[-2]"\n[method]\nsteps = 3'
    )
    assert np.nan_to_num(key.answers.T) == pytest.approx(np.array([[0, 1, 2, 1.5, 5 / 3], [1, 1, 2, 3, 5]]))
    assert np.argwhere(key.marked).tolist() == [[2, 1], [3, 1], [4, 1]]
