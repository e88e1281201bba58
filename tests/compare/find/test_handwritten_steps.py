"""Handwritten lines of working, whose labels could not be read, on made-up readings."""

import random

import pytest

from grader.compare import assess
from grader.ingest import Document, Place, Reading, reading
from tests.samples import CARRIED, KEY, changed, faults, sample, solution_of

EULER = """
title = "Euler"
[problem]
equation = "ode"
rate = "t + y"
initial = 1
[method]
scheme = "explicit"
dt = 0.1
steps = 5
[marking]
points = 10
decimals = 4
"""
RIGHT = ["1.1", "1.22", "1.362", "1.5282", "1.721"]


def page_of(lines):
    """The last number of a line with an equals sign is its result."""
    rows = []
    for y, line in enumerate(lines):
        places = (
            Place("page", box=(90 * x, 40 * y, 90 * x + 12 * len(text), 40 * y + 20))
            for x, text in enumerate(line.split())
        )
        rows.append(
            tuple(
                reading(text, at) or Reading(text, at) for text, at in zip(line.split(), places, strict=True)
            )
        )
    results = tuple(row[-1] for row, line in zip(rows, lines, strict=True) if "=" in line and row[-1].number)
    return Document((), working=results, lines=tuple(rows))


def euler_lines(values):
    return [
        f"y= {old} + 0.1 ( {n / 10} + {old} )= {new}"
        for n, (old, new) in enumerate(zip(["1", *values], values, strict=False))
    ]


def heat_lines(table):
    return [
        f"U= 0.5 ( {table[j - 1][i - 1]} + {table[j - 1][i + 1]} )= {table[j][i]}"
        for j in range(1, 6)
        for i in range(1, 5)
    ]


def marked(lines, *rubric):
    return assess([page_of(lines)], solution_of(*rubric))


def test_the_results_of_the_steps_are_the_answer():
    found = marked(["h= 0.1", *euler_lines(RIGHT), "exact = 1.7974", "error = 0.0764"], EULER)
    assert (found.score, found.concerns) == (10, ())
    assert [cell.reading.text for cell in found.cells if cell.position[1]] == RIGHT


def test_a_slip_in_a_step_costs_once():
    found = marked(euler_lines(["1.1", "1.22", "1.382", "1.5502", "1.7452"]), EULER)
    assert (faults(found), found.score, found.concerns) == (
        {(0, 3): "digit", (0, 4): "carried", (0, 5): "carried"},
        8,
        (),
    )


def test_the_slopes_between_the_steps_are_not_taken_for_them():
    slopes = ["f= 1", "f= 1.2", "f= 1.42", "f= 1.662", "f= 1.9282"]
    found = marked([line for pair in zip(slopes, euler_lines(RIGHT), strict=True) for line in pair], EULER)
    assert (found.score, found.concerns) == (10, ())


def test_an_illegible_result_is_taken_from_where_it_is_used_again():
    lines = euler_lines(RIGHT)
    lines[3] = lines[3].replace("1.5282", "l.SZ#")
    found = marked(lines, EULER)
    assert (found.score, found.concerns) == (10, ())


def test_a_last_step_that_was_not_found_is_held_and_not_charged():
    found = marked([*euler_lines(RIGHT)[:-1], "error = 0.0554"], EULER)
    assert found.concerns
    assert not any(cell.cost for cell in found.cells)


def test_the_steps_of_another_problem_earn_nothing():
    found = marked(euler_lines(["0.9", "0.83", "0.787", "0.7683", "0.7715"]), EULER)
    assert found.concerns
    assert not any(cell.verdict == "correct" and cell.position[1] for cell in found.cells)


def test_heat_steps_are_placed_by_their_order():
    found = marked(heat_lines(changed({(4, 2): "0.6008", **CARRIED})))
    assert (faults(found), found.concerns) == ({(4, 2): "digit", **dict.fromkeys(CARRIED, "carried")}, ())


@pytest.mark.parametrize("seed", range(20))
def test_lost_lines_and_other_sums_never_cost_a_mark(seed):
    chance = random.Random(seed)
    lines = [line for line in heat_lines(KEY) if chance.random() > 0.15]
    for _ in range(chance.randrange(6)):
        lines.insert(chance.randrange(len(lines)), f"e= {chance.random():.4f}")
    assert [cell.position for cell in marked(lines).cells if cell.cost] == []


def test_a_column_is_followed_down_a_page_past_a_value_that_was_struck_out():
    """Bisection of x^3 - 9x + 1 from 2 and 3, whose first midpoint is a slip."""
    rows = ["2 3 1.5", "? 3 2.25", "2.25 3 2.625", "a b 2.8125", "2.625 ? 2.84375", "? ? 2.90625"]
    rows += ["2.90625 3 2.953125", "? 2.953125 2.9296875"]
    rubric = sample("bisection", length="steps = 7").replace("2*x - 5", "9*x + 1")
    found = assess([page_of(rows)], solution_of(rubric))
    assert [cell.reading.text for cell in found.cells][3:5] == ["2.8125", "2.90625"]
    assert [cell.j for cell in found.cells if cell.verdict not in ("correct", "carried")] == [1]


def test_steps_that_stand_side_by_side_put_each_unknown_on_its_own_line():
    rubric = EULER.replace('"t + y"', '{ y = "z", z = "-3*y" }').replace(
        "initial = 1", "initial = { y = 2, z = 1 }"
    )
    lines = ["y= 2.1", "y= 2.14", "y= 2.117", "z= 0.4", "z= -0.23", "z= -0.872"]
    found = assess([page_of(lines)], solution_of(rubric.replace("steps = 5", "steps = 3")))
    assert (found.score, found.concerns) == (10, ())


def test_a_nearly_right_result_of_a_later_question_does_not_hide_a_slip():
    """The second step of the midpoint method gives 2.4058, and the student has 0.09."""
    rubric = '[problem]\nequation = "ode"\nrate = "t^2/y"\ninitial = 2\n'
    rubric += '[method]\nscheme = "midpoint"\ndt = 0.7\nsteps = 2\n[marking]\npoints = 10\ndecimals = 3\n'
    later = [f"k= {n}.37" for n in range(11, 19)]
    found = marked(["y= 2 + 0.7 ( 0.06125 )= 2.043", "y= 0.043 + 0.047 = 0.09", *later, "y= 2.407"], rubric)
    assert found.concerns or found.score < 10
