"""Simulated students on each family of methods, and the misconceptions of each."""

import math
from functools import partial
from itertools import product
from random import Random

import pytest

from benchmarks.families import forms, iterations, odes
from benchmarks.families.course import FAMILIES, graded
from benchmarks.families.grids import PLATES, SMALL, SQUARE, SWEEPS, Plate
from benchmarks.families.odes import GROWTH, RICCATI, SPRING, Ode
from benchmarks.families.pen import Pen
from tests.samples import marked, sample


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("has_a_slip", [False, True])
def test_simulated_students_are_charged_for_their_own_slips_alone(family, has_a_slip):
    assert [student.who for student in graded(family, has_a_slip, range(5), 7) if not student.is_fair] == []


def stepped(step, ode=GROWTH):
    """Work in which `step` takes f, t and the old values to the new."""

    def work(pen):
        y = ode.begin(pen)
        for j in range(1, ode.steps + 1):
            y = ode.answers(pen, j, step(lambda t, *y: ode.f(t, y), (j - 1) * ode.h, *y))

    return work


EULER = GROWTH.question('scheme = "explicit"', odes.euler)
SINE = Ode({"y": "sin(40*t) + y"}, (1,), 0.2, 6)
LINEAR, ROOTS = iterations.LINEAR, iterations.ROOTS


@pytest.mark.parametrize(
    ("name", "asked", "work"),
    [
        ("wrong_scheme", odes.ONE_STEP["heun"], partial(odes.euler, GROWTH)),
        ("wrong_scheme", odes.ONE_STEP["implicit"], partial(odes.euler, RICCATI)),
        ("wrong_scheme", odes.MULTISTEP["adams"], partial(odes.predictor_corrector, GROWTH)),
        ("wrong_step", EULER, partial(odes.euler, Ode(GROWTH.rates, (0.5,), 0.1, 8))),
        ("step_left_out", EULER, stepped(lambda f, t, y: [y + f(t, y)[0]])),
        ("wrong_time", EULER, stepped(lambda f, t, y: [y + 0.2 * f(t + 0.2, y)[0]])),
        ("time_not_advanced", EULER, stepped(lambda f, t, y: [y + 0.2 * f(0, y)[0]])),
        (
            "degrees",
            SINE.question('scheme = "explicit"', odes.euler),
            stepped(lambda f, t, y: [y + 0.2 * (math.sin(math.radians(40 * t)) + y)], SINE),
        ),
        ("wrong_stage", odes.ONE_STEP["midpoint"], partial(odes.runge_kutta, [[1]], [0, 1], RICCATI)),
        (
            "equal_weights",
            odes.ONE_STEP["ralston 2/3"],
            partial(odes.runge_kutta, [[2 / 3]], [0.5, 0.5], GROWTH),
        ),
        (
            "in_place",
            odes.SYSTEMS["euler"],
            stepped(lambda f, t, y, z: [y + 0.2 * z, z + 0.2 * f(t, y + 0.2 * z, z)[1]], SPRING),
        ),
        (
            "no_corrector",
            odes.MULTISTEP["milne"],
            partial(odes.multistep, (4, [8 / 3, -4 / 3, 8 / 3]), None, GROWTH),
        ),
        ("wrong_scheme", LINEAR["gauss-seidel"], LINEAR["jacobi"].work),
        ("in_place", LINEAR["jacobi"], partial(LINEAR["sor"].work.func, *LINEAR["sor"].work.args[:2], 1, 5)),
        (
            "wrong_omega",
            LINEAR["sor"],
            partial(LINEAR["sor"].work.func, *LINEAR["sor"].work.args[:2], 1.4, 5),
        ),
        ("wrong_scheme", SWEEPS["gauss-seidel"], partial(SQUARE.swept, None, 3)),
        (
            "wrong_scheme",
            ROOTS["bisection"],
            partial(iterations.bracketing, "x^3 - 2*x - 5", (2, 3), 8, False),
        ),
        (
            "fixed_slope",
            ROOTS["newton"],
            partial(iterations.newton, "x^3 - 2*x - 5", lambda _: 34.75, 3.5, 5),
        ),
    ],
)
def test_a_misconception_is_named_and_charged_once(name, asked, work):
    work(pen := Pen(asked.decimals, "round", Random(0)))
    found = marked(forms.bare(asked, pen.entries, Random(0)), rubric=asked.text)
    assert (found.method_error.name, found.concerns) == (name, ())
    assert 75 <= found.score < 100


def test_a_plate_solved_with_the_wrong_sign_of_its_source_is_one_misconception():
    wrong = Plate(4, 4, SQUARE.edges, "9*x").question()
    wrong.work(pen := Pen(3, "round", Random(0)))
    for form, seed in product((forms.drawn, forms.listed), range(3)):
        found = marked(form(wrong, pen.entries, Random(seed)), rubric=PLATES["three by three"].text)
        assert (found.method_error.name, found.score, found.concerns) == ("wrong_source", 75, ())


def test_converged_sweeps_answer_a_plate_for_which_no_solver_is_named():
    SMALL.swept(1, 14, pen := Pen(3, "round", Random(3)))
    for form in (forms.answers_alone, forms.drawn, forms.lines_of_working):
        found = marked(form(SWEEPS["jacobi"], pen.entries, Random(0)), rubric=PLATES["two by two"].text)
        assert (found.score, found.concerns) == (100, ())


def test_the_exact_solution_is_no_answer():
    rows = [["t", "y"], *([f"{j / 5}", f"{(j / 5 + 1) ** 2 - math.exp(j / 5) / 2:.4f}"] for j in range(7))]
    assert marked(rows, rubric=sample("heun")).method_error.name == "exact_solution"


def test_another_scheme_among_other_work_may_answer_another_part():
    odes.euler(GROWTH, pen := Pen(4, "round", Random(0)))
    work = forms.answers_alone(EULER, pen.entries, Random(1))
    found = marked(
        work, "Question 2\n\n3.1416 2.7183 1.4142\n1.7321 2.2361 2.6458", rubric=odes.ONE_STEP["heun"].text
    )
    assert "may answer another question" in str(found.concerns[0])
