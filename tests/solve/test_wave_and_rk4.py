import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.wave_and_rk4 import RUNGE_KUTTAS, WAVES, Wave
from grader.errors import RubricError
from tests.samples import solution_of


def by_hand(problem):
    levels = [problem.start()]
    for _ in range(problem.steps):
        levels.append(problem.next_level(levels, {}, float))
    return np.array(levels)


@pytest.mark.parametrize("name", WAVES)
def test_the_wave_agrees_with_a_solver_written_node_by_node(name):
    wave = WAVES[name]
    first_step = f'first_step = "{"central" if wave.first_share else "forward"}"'
    assert solution_of(wave.rubric(method=first_step)).answers == pytest.approx(by_hand(wave), abs=1e-9)


def test_with_a_courant_number_of_1_a_standing_wave_is_exact():
    u = solution_of(Wave(initial="sin(pi*x)", speed=2, dt=0.1, steps=12).rubric()).answers
    assert u == pytest.approx(np.outer(np.cos(0.2 * np.pi * np.arange(13)), np.sin(np.linspace(0, np.pi, 6))))


@pytest.mark.parametrize(("first_step", "order"), [("central", 2), ("forward", 1)])
def test_the_wave_s_error_falls_at_the_order_of_its_first_step(first_step, order):
    errors = []
    for n in (40, 80):
        wave = Wave(initial="sin(pi*x)", rate="pi*sin(pi*x)", nodes=n + 1, dt=0.5 / n, steps=n * 4 // 5)
        u = solution_of(wave.rubric(method=f'first_step = "{first_step}"')).answers
        errors.append(abs(u[-1, n // 2] - math.cos(0.4 * math.pi) - math.sin(0.4 * math.pi)))
    assert math.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("name", RUNGE_KUTTAS)
def test_rk4_agrees_with_the_stages_written_out(name):
    assert solution_of(RUNGE_KUTTAS[name].rubric()).answers == pytest.approx(by_hand(RUNGE_KUTTAS[name]))


def test_rk4_gives_the_table_of_burden_and_faires():
    y = solution_of(RUNGE_KUTTAS["linear"].rubric()).answers[[1, 2, 5, 10], 0]
    assert y == pytest.approx([0.8292933, 1.2140762, 2.6408227, 5.3053630], abs=1e-7)


def test_an_unstable_step_is_a_warning():
    assert "Courant number of 1.25" in solution_of(replace(WAVES["plucked"], dt=0.25).rubric()).warnings()[0]
    cooling = RUNGE_KUTTAS["long steps"]
    assert [bool(solution_of(replace(cooling, dt=dt).rubric()).warnings()) for dt in (39, 41)] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("rubric", "message"),
    [
        (WAVES["plucked"].rubric().replace("dt =", "r ="), 'method.r: has no meaning for "wave"'),
        (WAVES["plucked"].rubric().replace('"explicit"', '"rk4"'), "method.scheme: must be 'explicit' for"),
        (WAVES["plucked"].rubric().replace('rate = "0"', "rate = [1, 2]"), "initial_rate: lists 2 values"),
        (replace(RUNGE_KUTTAS["short"], rate="1/(t - 0.05)").rubric(), "problem.rate.*t = 0.05"),
    ],
)
def test_a_wrong_rubric_names_the_key(rubric, message):
    with pytest.raises(RubricError, match=message):
        solution_of(rubric)


def test_a_condition_holds_at_a_stage_that_floats_would_overshoot():
    switched = replace(RUNGE_KUTTAS["short"], rate="1 if t <= 0.3 else 0", initial=0)
    assert solution_of(switched.rubric()).answers[3, 0] == pytest.approx(0.3)
