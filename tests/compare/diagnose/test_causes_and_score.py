from dataclasses import replace

import pytest

from benchmarks import problems
from benchmarks.problems import PROBLEMS, Problem
from tests.samples import CARRIED, KEY, X4, T, X, as_text, changed, faults, labelled, marked, with_marking


@pytest.mark.parametrize(
    ("text", "cause", "score"),
    [
        ("0.25", "precision", 23.5),
        ("0.3", "arithmetic", 23),
        ("-0.2514", "sign", 23),
        ("2.514", "decimal_point", 23),
        ("0.0251", "decimal_point", 23),
        ("0.2154", "transposition", 23),
        ("0.2574", "digit", 23),
        ("0.384", "wrong_neighbour", 23),  # (0.087 + 0.681) / 2
        ("0.2079", "dropped_term", 23),  # 0.4158 / 2
        ("0.3777", "arithmetic", 23),
    ],
)
def test_the_first_cause_that_fits_is_named(text, cause, score):
    assessment = marked(labelled(changed({(2, 5): text})))
    assert (faults(assessment), assessment.score) == ({(2, 5): cause}, score)


def test_the_right_value_in_the_working_makes_a_slip_a_miscopy():
    table = labelled(changed({(2, 5): "0.2574"}))
    assert faults(marked(table, "$U_{2,5} = 0.5(0.087) + 0.5(0.4158) = 0.2514$")) == {(2, 5): "copying"}
    assert faults(marked(table, "$U_{2,5} = 0.5(0.087) + 0.5(0.4158) = 0.2574$")) == {(2, 5): "digit"}


@pytest.mark.parametrize(
    "keep", [float, lambda value: round(value, 2)], ids=["in the calculator", "each step"]
)
def test_a_habit_of_too_few_digits_costs_a_tenth(keep):
    assessment = marked(labelled(as_text(problems.X4.solve(keep), 2)))
    assert set(faults(assessment).values()) <= {"precision", "carried"}
    assert (assessment.score, assessment.concerns) == (21.6, ())


def test_the_rubric_sets_the_credit():
    rubric = with_marking("credit = { carried = 0.8, copying = 0 }")
    assert (
        marked(labelled(changed({(4, 2): "0.6008", (1, 1): "0.0182", **CARRIED})), rubric=rubric).score == 21
    )


def test_a_slip_in_a_fixed_end_costs_one_share():
    assert marked(labelled(changed({(5, 5): "0.5"}))).score == 23


def test_level_0_may_be_left_out_whole_but_not_in_part():
    assert marked(labelled(KEY[1:], t=T[1:])).score == 24
    assert marked(labelled(changed({(2, 0): ""}))).score == 23


def test_a_slip_outside_the_marked_levels_costs_only_if_it_reaches_them():
    rubric = with_marking("levels = [5]")
    assert marked(labelled(changed({(4, 2): "0.6008"})), rubric=rubric).score == 24
    assert marked(labelled(changed({(4, 2): "0.6008", **CARRIED})), rubric=rubric).score == 18


@pytest.mark.parametrize("scheme", ["explicit", "crank-nicolson"])
@pytest.mark.parametrize("nodes", [slice(None), slice(5), slice(4, None)], ids=["whole", "left", "right"])
def test_a_mirrored_slip_costs_once_and_half_a_table_nothing(scheme, nodes):
    problem = PROBLEMS[f"sine, {scheme}"]
    levels = [problem.start()]
    for j in range(1, 6):
        levels.append(problem.advance(levels[-1], j, {2: 0.05, 6: 0.05} if j == 2 else {}))
    grid = labelled([row[nodes] for row in as_text(levels)], problem.x[nodes], problem.t)
    assessment = marked(grid, rubric=problem.rubric())
    [slip] = [cell for cell in assessment.cells if cell.verdict == "slip"]
    assert {cell.origins for cell in assessment.cells if cell.verdict == "carried"} == {(slip.position,)}
    assert (slip.position, assessment.score) == ((6 if nodes.start else 2, 2), round(100 - 100 / 42, 2))


def test_either_value_may_stand_in_a_corner_that_was_not_computed_with():
    problem = Problem("explicit", "100", right=("value", "50"))
    table = changed({(0, 0): "100", (5, 0): "100"}, as_text(problem.solve()))
    assert marked(labelled(table, t=problem.t), rubric=problem.rubric()).score == 100


@pytest.mark.parametrize(
    "row", [["0"] * 6, ["1"] * 6, X, ["0"] * 5 + ["1"]], ids=["zeros", "ones", "line", "ends"]
)
@pytest.mark.parametrize("first", [0, 1], ids=["with level 0", "without"])
@pytest.mark.parametrize("labels", [True, False])
def test_hollow_work_scores_under_a_tenth(row, first, labels):
    table = [row] * (6 - first)
    assessment = marked(labelled(table, t=T[first:]) if labels else table)
    assert assessment.score < 2.4
    assert faults(assessment)[2, 4] == "repeated"


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("value", ["0", "1", "line"])
def test_hollow_work_scores_under_a_tenth_in_every_scheme(name, value):
    problem = PROBLEMS[name]
    row = [str(x) if value == "line" else value for x in problem.x]
    grid = labelled([row] * len(problem.t), problem.x, problem.t)
    assert marked(grid[problem.nodes == 1 :], rubric=problem.rubric()).score < 10


def test_zeros_earn_nothing_where_the_heat_has_not_yet_arrived():
    problem = replace(problems.X4, initial="0", nodes=11, dx=0.1, dt=0.005, steps=3)
    assert (
        marked(labelled([["0"] * 10 + ["1"]] * 4, problem.x, problem.t), rubric=problem.rubric()).score == 0
    )


def test_a_table_that_has_reached_its_steady_state_is_not_hollow():
    problem = replace(problems.X4, dt=0.016, steps=120)
    table = as_text(problem.solve(lambda value: round(value, 4)))
    assert table[-1] == table[-2]
    assert marked(labelled(table, t=problem.t), rubric=problem.rubric()).score == 100
    assert (
        marked(labelled(table[-1:], t=problem.t[-1:]), rubric=problem.rubric("levels = [120]")).score == 100
    )


def test_a_table_for_another_problem_needs_review():
    other = Problem("implicit", "sin(pi*x)", dt=0.05)
    assert "another problem" in str(marked(labelled(as_text(other.solve())), rubric=X4).concerns[0])


def test_two_decimals_shown_as_four_are_still_one_habit():
    assert (
        marked(labelled(as_text([[round(v, 2) for v in level] for level in problems.X4.solve()]))).score
        == 21.6
    )


def test_one_changing_column_does_not_rescue_a_table_of_zeros():
    assert marked(labelled([["0", "0", "0", "0", f"0.0{j}17", "1"] for j in range(6)])).score < 2.4
