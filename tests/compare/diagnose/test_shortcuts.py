"""Marks for no work."""

from dataclasses import replace

import pytest

from benchmarks import problems
from benchmarks.problems import PROBLEMS, Problem
from benchmarks.tricks import SAMPLES, tried
from tests.samples import KEY, T, X, as_text, labelled, marked, with_marking


@pytest.mark.parametrize(
    "name", ["heat-x4", "euler", "cylinder-source", "wave", "rk4", "laplace", "newton", "sor"]
)
def test_each_trick_is_held_or_earns_a_third_at_most(name):
    assert [trick for trick, _, share in tried(SAMPLES[name], 0) if share > 0.334] == []


def test_one_value_earns_one_share():
    assert marked("U(1,1) = 0.0128").score == 1
    sine = PROBLEMS["sine, explicit"]
    found = marked(f"U(1,1) = {sine.solve()[1][1]:.4f}", rubric=sine.rubric())
    assert [cell.position for cell in found.cells if cell.verdict == "correct"] == [(1, 1)]


def test_a_level_of_real_work_still_has_level_0_for_nothing():
    assert marked(labelled(KEY[1:2], t=T[1:2])).score == 8


def test_honest_levels_do_not_pay_for_a_line_that_is_copied_down_after_them():
    line = [[X[0], *(f"{float(x) + j % 2 / 1e4:.4f}" for x in X[1:-1]), X[-1]] for j in range(3)]
    assert marked(labelled(KEY[:3] + line)).score == 12


def test_no_weight_is_fitted_with_which_nothing_changes():
    problem = Problem("explicit", "sin(pi*x)")
    found = marked(
        labelled(as_text([problem.start()] * 2), t=["0", "0.08"]), rubric=problem.rubric("levels = [5]")
    )
    assert (found.method_error, found.score) == (None, 0)


@pytest.mark.parametrize(
    "changes", [{"diffusivity": 0.04}, {"in_place": True}, {"initial": "x^2"}, {"initial": "4*x^3"}]
)
def test_a_real_misconception_is_released_as_before(changes):
    found = marked(labelled(as_text(replace(problems.X4, **changes).solve())))
    assert (found.score >= 18, found.concerns) == (True, ())


def test_one_value_that_hardly_moves_after_a_slip_is_carried():
    problem = Problem("explicit", "2", nodes=1, dt=0.1, steps=3, rate="1.088 - y")
    rows = [["t", "y"], ["0", "2"], ["0.1", "1.09"], ["0.2", "1.0898"], ["0.3", "1.0896"]]
    assert [cell.verdict for cell in marked(rows, rubric=problem.rubric()).cells][2:] == ["carried"] * 2


def test_level_0_is_not_free_where_nothing_else_is_marked():
    found = marked(labelled(KEY[1:], t=T[1:]), rubric=with_marking("levels = [0]"))
    assert found.concerns or found.score == 0
