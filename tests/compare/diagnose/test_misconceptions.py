from dataclasses import replace

import numpy as np
import pytest

from benchmarks import problems
from benchmarks.methods import MISCONCEPTIONS, named
from benchmarks.problems import Problem
from tests.samples import CARRIED, X4, as_text, changed, faults, labelled, marked, with_marking

NOT_SQUARED = as_text(replace(problems.X4, diffusivity=0.2).solve())


def test_a_wrong_r_is_named_with_its_value_and_reason_and_charged_once():
    assessment = marked(labelled(NOT_SQUARED))
    error = assessment.method_error
    assert (error.name, error.value, error.cost, assessment.score) == ("wrong_r", pytest.approx(0.1), 6, 18)
    assert "Δx was not squared" in error.explanation
    assert (set(faults(assessment).values()), assessment.concerns) == ({"carried"}, ())
    assert {cell.position: cell.expected for cell in assessment.cells}[4, 2] == pytest.approx(0.6088)


def test_an_ordinary_slip_on_top_is_still_found():
    assessment = marked(labelled(changed({(2, 5): "-" + NOT_SQUARED[5][2]}, NOT_SQUARED)))
    assert (faults(assessment)[2, 5], assessment.score) == ("sign", 17)


def test_the_rubric_sets_the_charge():
    assert marked(labelled(NOT_SQUARED), rubric=with_marking("method_error = 0.5")).score == 12


def test_a_misconception_never_costs_more_than_its_cells_would_have():
    problem = Problem("explicit", "100", right=("value", "100"))
    table = as_text(replace(problem, corner_is_initial=True).solve())
    assessment = marked(labelled(table, t=problem.t), rubric=problem.rubric())
    assert (assessment.method_error.name, assessment.score) == ("wrong_corner", 95)


def test_an_end_value_is_fitted_where_the_ends_are_not_written():
    table = as_text(replace(problems.X4, right=("value", "0.8")).solve())
    error = marked([row[1:-1] for row in table]).method_error
    assert (error.name, error.value) == ("wrong_boundary", 0.8)


def test_a_usual_wrong_r_is_found_from_the_last_level_alone():
    assessment = marked(labelled(NOT_SQUARED[5:], t=["0.1"]), rubric=with_marking("levels = [5]"))
    assert assessment.method_error.name == "wrong_r"


@pytest.mark.parametrize(
    "table", [changed({(4, 2): "0.6008", **CARRIED}), [["0"] * 6] * 6], ids=["slip", "zeros"]
)
def test_a_slip_or_a_hollow_table_is_no_misconception(table):
    assert marked(labelled(table)).method_error is None


def test_another_start_and_other_ends_are_another_problem():
    table = as_text(Problem("explicit", "sin(pi*x)", dt=0.02).solve())
    assert "another problem" in str(marked(labelled(table), rubric=X4).concerns[0])


@pytest.mark.parametrize("name", MISCONCEPTIONS)
def test_each_misconception_is_named_in_simulated_tables(name):
    assert [*named(name, 0, 5, seed=3), *named(name, 1, 5, seed=3)].count(name) >= 9


def test_none_is_named_in_tables_that_only_have_slips():
    assert set(named(None, 3, 100, seed=3)) == {None}


def test_both_ends_held_at_zero_are_one_mistake():
    problem = Problem("explicit", "100", ("value", "10"), ("value", "50"))
    table = as_text(replace(problem, left=("value", "0"), right=("value", "0")).solve())
    assert marked(labelled(table, t=problem.t), rubric=problem.rubric()).score == 75


@pytest.mark.parametrize("seed", range(3))
def test_an_unstable_scheme_is_no_excuse_for_other_numbers_after_a_gap(seed):
    problem = Problem("implicit", "sin(pi*x)", dt=0.04, steps=50)
    row = ["0", *(f"{value:.4f}" for value in np.random.default_rng(seed).uniform(1, 9, 4)), "0"]
    assessment = marked(labelled([row], t=["2"]), rubric=with_marking("levels = [50]", problem.rubric()))
    assert assessment.method_error is None
    assert assessment.concerns
