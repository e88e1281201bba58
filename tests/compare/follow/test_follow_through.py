from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import problems
from benchmarks.problems import PROBLEMS, Problem
from benchmarks.students import HABITS, work
from tests.samples import (
    CARRIED,
    KEY,
    ROOT,
    X4,
    T,
    as_text,
    changed,
    faults,
    labelled,
    marked,
    with_marking,
)


def solved_with(problem, blunders):
    """The table of a student whose equations at these cells were upset by so much."""
    levels = [problem.start()]
    for j in range(1, problem.steps + 1):
        levels.append(
            problem.advance(levels[-1], j, {i: size for (i, at), size in blunders.items() if at == j})
        )
    return as_text(levels)


def mark(problem, table, levels=None, extra=""):
    levels = levels or range(problem.steps + 1)
    grid = labelled([table[j] for j in levels], problem.x, [problem.t[j] for j in levels])
    return marked(grid, rubric=problem.rubric(extra))


def slips(assessment):
    return [cell.position for cell in assessment.cells if cell.verdict == "slip"]


def test_a_carried_slip_costs_once_and_names_its_origin():
    assessment = marked(labelled(changed({(4, 2): "0.6008", **CARRIED})))
    assert faults(assessment) == {(4, 2): "digit", **dict.fromkeys(CARRIED, "carried")}
    assert {cell.origins for cell in assessment.cells if cell.verdict == "carried"} == {((4, 2),)}
    assert assessment.score == 23


def test_a_miscopy_is_no_origin_of_what_another_slip_carries():
    assessment = marked(labelled(changed({(4, 2): "0.6008", (2, 2): "0.1512", **CARRIED})))
    assert faults(assessment) == {(4, 2): "digit", (2, 2): "copying", **dict.fromkeys(CARRIED, "carried")}
    assert {cell.origins for cell in assessment.cells if cell.verdict == "carried"} == {((4, 2),)}


def test_two_slips_that_meet_are_both_origins():
    cells = mark(problems.X4, solved_with(problems.X4, {(1, 2): 0.04, (3, 2): 0.08})).cells
    assert {cell.position: cell.origins for cell in cells if cell.j == 3 and cell.origins} == {
        (2, 3): ((1, 2), (3, 2)),
        (4, 3): ((3, 2),),
    }


def test_a_slip_is_carried_through_a_missing_level():
    table = changed({(4, 2): "0.6008", **CARRIED})
    assessment = marked(labelled(table[:3] + table[4:], t=T[:3] + T[4:]))
    assert (slips(assessment), assessment.score) == ([(4, 2)], 24 - 1 - 4)


@pytest.mark.parametrize("scheme", ["implicit", "crank-nicolson"])
def test_one_wrong_equation_spoils_a_row_but_costs_one_cell(scheme):
    problem = PROBLEMS[f"x^4, {scheme}"]
    assessment = mark(problem, solved_with(problem, {(2, 3): 0.05}))
    assert slips(assessment) == [(2, 3)]
    assert [cell.origins for cell in assessment.cells if cell.j == 3 and cell.verdict == "carried"] == [
        ((2, 3),)
    ] * 3


def test_a_miscopy_in_a_spoilt_row_does_not_take_its_neighbours_with_it():
    problem = PROBLEMS["sine, implicit"]
    assessment = mark(problem, changed({(4, 2): "0.1234"}, solved_with(problem, {(2, 2): 0.3})))
    assert slips(assessment) == [(2, 2), (4, 2)]
    assert faults(assessment)[4, 2] == "copying"


def test_a_one_sided_end_follows_its_neighbour():
    problem = replace(PROBLEMS["insulated, explicit"], decimals=4)
    [end] = [
        cell for cell in mark(problem, solved_with(problem, {(4, 2): 3})).cells if cell.position == (5, 2)
    ]
    assert (end.verdict, end.origins) == ("carried", ((4, 2),))


@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson"])
@pytest.mark.parametrize("blunders", [{(2, 13): 0.3}, {(1, 18): 0.2, (4, 19): -0.3}], ids=["one", "two"])
def test_an_error_between_the_levels_shown_is_charged_once(scheme, blunders):
    problem = Problem(scheme, "x^4", right=("value", "1"), nodes=11, dx=0.1, dt=0.004, steps=30)
    assessment = mark(problem, solved_with(problem, blunders), [0, 10, 20, 30], "levels = [10, 20, 30]")
    assert [j for _, j in slips(assessment)] == [20] * len(blunders)


def test_a_last_level_of_invented_numbers_is_not_excused_as_one_error():
    assessment = marked(
        labelled([["0", "0.2", "0.21", "0.55", "0.6", "1"]], t=["0.1"]), rubric=with_marking("levels = [5]")
    )
    assert assessment.score == 0


@pytest.mark.parametrize("habit", HABITS)
def test_rounding_over_a_thousand_hidden_steps_costs_nothing(habit):
    problem = Problem(
        "explicit", "100", ("value", "20"), ("one-sided", "0"), dt=0.001, steps=1000, decimals=2
    )
    assert mark(problem, work(problem, habit, 0, Random(1)).table, [1000], "levels = [1000]").score == 100


@pytest.mark.parametrize(
    ("r", "centre", "free"),
    [(0.167, 0.666, True), (0.166, 0.668, True), (0.167, 0.667, True), (0.17, 0.66, False)],
)
def test_r_rounded_to_three_figures_is_free(r, centre, free):
    levels = [[0, 16, 256, 96, 40, 100]]
    for _ in range(5):
        u = levels[-1]
        levels.append([0, *(round(r * (u[i - 1] + u[i + 1]) + centre * u[i], 4) for i in range(1, 5)), 100])
    rubric = (
        X4.replace("dt = 0.02", 'r = "1/6"')
        .replace('"x^4"', str(levels[0]))
        .replace("value = 1 ", "value = 100 ")
    )
    assert (marked(as_text(levels), rubric=rubric).score == 24) is free


def test_rounding_each_product_is_free():
    rubric = X4.replace("dt = 0.02", "r = 0.25").replace("steps = 5", "steps = 1")
    rubric = rubric.replace('"x^4"', "[0, 0.0002, 0.0001, 0.0002, 0.0004, 1]")
    table = [
        ["0", "0.0002", "0.0001", "0.0002", "0.0004", "1"],
        ["0", "0.0001", "0.0003", "0.0002", "0.2503", "1"],
    ]
    assert marked(labelled(table, t=["0", "0.01"]), rubric=rubric).score == 24


@pytest.mark.parametrize(
    ("text", "verdict"), [("0.11519999999999998", None), ("0.11529", None), ("0.1153", "digit")]
)
def test_a_value_agrees_within_less_than_one_unit(text, verdict):
    assert faults(marked(labelled(changed({(2, 2): text})))).get((2, 2)) == verdict


def test_a_tolerance_widens_agreement():
    assert marked(labelled(changed({(2, 5): "0.2614"})), rubric=with_marking("tolerance = 0.01")).score == 24


def test_an_unreadable_value_is_held_and_so_is_what_may_carry_it():
    assessment = marked(labelled(changed({(4, 2): "0.6oo8", **CARRIED})))
    assert (faults(assessment)[4, 2], faults(assessment)[3, 3], assessment.score) == ("unsure", "unsure", 24)
    assert '"0.6oo8" is not a number' in str(assessment.concerns[0])


def test_doubt_about_a_given_cell_holds_nobody():
    assessment = marked(labelled(changed({(5, 2): "l"})))
    assert (faults(assessment), assessment.concerns, assessment.score) == ({(5, 2): "unsure"}, (), 24)


@settings(max_examples=40)
@given(
    st.dictionaries(
        st.tuples(st.integers(0, 5), st.integers(0, 5)), st.floats(-1e30, 1e30).map(repr) | st.just("")
    )
)
def test_whatever_is_written_the_score_is_in_range_and_origins_are_slips(changes):
    assessment = marked(labelled(changed(changes, KEY)))
    assert assessment.concerns if assessment.score is None else 0 <= assessment.score <= 24
    sources = {cell.position for cell in assessment.cells if cell.verdict in ("slip", "unsure", "missing")}
    for cell in assessment.cells:
        assert bool(cell.origins) == (cell.verdict == "carried") or assessment.method_error
        assert set(cell.origins) <= sources


def test_a_long_gap_does_not_allow_just_anything():
    rod = (ROOT / "rubrics" / "rod-explicit.toml").read_text()
    assert (
        marked(
            [["t", *(str(i / 10) for i in range(11))], ["100", *map(str, range(20, 31))]], rubric=rod
        ).score
        < 2
    )


def test_a_smooth_guess_at_the_last_level_goes_to_a_person():
    problem = Problem("explicit", "sin(pi*x)", nodes=11, dx=0.1, dt=0.004, steps=20)
    guess = [[0.2 * value for value in problem.start()]] * 21
    assert "hardly any value" in str(mark(problem, as_text(guess), [20], "levels = [20]").concerns[0])


def test_a_wrong_last_level_of_a_thousand_is_placed_by_its_time_and_not_its_index():
    problem = Problem("implicit", "100", ("value", "20"), ("one-sided", "0"), 11, 1000, 0.1, 0.03, decimals=2)
    last = [20, *(23 + i * i / 3 for i in range(10))]
    found = marked(
        labelled(as_text([problem.start(), last], 2), problem.x, ["0", "30"]),
        rubric=problem.rubric("levels = [1000]"),
    )
    assert (found.cell((5, 1000)).reading.text, bool(found.concerns)) == ("28.33", True)
