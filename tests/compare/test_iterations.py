"""Roots of x^3 - 2x - 5, worked out here, in the forms that they are written in."""

import pytest

from grader.report.wording import Wording
from tests.samples import faults, marked, sample, solution_of

UNTIL, FIVE_STEPS, BISECTION = sample("newton"), sample("newton", length="steps = 5"), sample("bisection")


def f(x):
    return x**3 - 2 * x - 5


def newton(steps, blunders=()):
    """From 4. The change falls below 1e-4 at step 6."""
    x = [4.0]
    for j in range(1, steps + 1):
        x.append(x[-1] - f(x[-1]) / (3 * x[-1] ** 2 - 2) + dict(blunders).get(j, 0))
    return x


def bisection(wrong_at=None):
    a, b = 2, 3
    for j in range(1, 9):
        yield j, a, b, (c := (a + b) / 2), f(c)
        a, b = (a, c) if (f(c) > 0) != (j == wrong_at) else (c, b)


def table(values, first=0):
    return [["n", "x"], *([str(j), f"{x:.6f}"] for j, x in enumerate(values, first))]


def charged(found):
    assert found.concerns == ()
    return {cell.j: str(cell.cause or cell.verdict) for cell in found.cells if cell.cost}, found.score


@pytest.mark.parametrize(
    ("values", "losses", "score"),
    [
        (newton(6), {}, 10),
        ([*newton(6), 2.094551, 7.5], {}, 10),
        (newton(5), {6: "missing"}, 8.33),
        (newton(4), {5: "missing"}, 8),
        (newton(1), dict.fromkeys(range(2, 7), "missing"), 1.67),
        (newton(8, {2: 3}), {2: "digit"}, 8.75),
        (newton(6, {2: 3}), {2: "digit", 7: "missing"}, 7.14),
    ],
    ids=[
        "as the key",
        "extra rows",
        "one short",
        "two short",
        "given up",
        "longer after a slip",
        "short of that",
    ],
)
def test_a_student_stops_where_their_own_values_meet_the_test(values, losses, score):
    assert charged(marked(table(values), rubric=UNTIL)) == (losses, score)


def test_an_iteration_forgets_a_slip_which_still_costs_its_share():
    found = marked(table(newton(5, {1: -0.6})), rubric=FIVE_STEPS)
    assert [str(cell.verdict) for cell in found.cells][1:] == ["slip", *["carried"] * 3, "correct"]
    assert found.score == 8


@pytest.mark.parametrize("rubric", [UNTIL, FIVE_STEPS])
def test_a_calculator_s_root_in_every_row_is_hollow(rubric):
    found = marked(table([4, *[2.094551] * 6]), rubric=rubric)
    assert (found.hollow, found.score) == (True, 0)


@pytest.mark.parametrize("text", ["The root is 2.094551.", "x = 2.094551", "2.094551"])
def test_a_final_value_alone_earns_one_share_unless_it_is_all_that_is_asked(text):
    assert marked(text, rubric=UNTIL).score == 1.67
    assert marked(text, rubric=sample("newton", 'levels = "last"')).score == 10
    assert faults(marked(text.replace("94", "49"), rubric=sample("newton", 'levels = "last"'))) == {
        (0, 6): "transposition"
    }


def test_a_final_value_may_be_labelled_by_its_time():
    found = marked("y(1) = 2.640823", rubric=sample("rk4", 'levels = "last"'))
    assert ([cell.position for cell in found.cells], found.score) == ([(0, 5)], 10)


def test_a_miscopy_beside_its_own_right_copy_is_no_second_attempt():
    x = [f"{value:.6f}" for value in newton(5)]
    rows = [["n", "x_n", "x_(n+1)"], *([str(j), x[j], "2.131223" if j == 1 else x[j + 1]] for j in range(5))]
    assert charged(marked(rows, rubric=FIVE_STEPS)) == ({2: "copying"}, 9)


@pytest.mark.parametrize("wrong_at", [2, 4, 5])
@pytest.mark.parametrize("has_brackets", [False, True])
def test_a_bracket_kept_on_the_wrong_side_is_one_slip(wrong_at, has_brackets):
    rows = [
        [str(j), *(f"{v:.4f}" for v in (row if has_brackets else row[2:3]))]
        for j, *row in bisection(wrong_at)
    ]
    found = marked(rows, rubric=BISECTION)
    assert charged(found) == ({wrong_at + 1: "arithmetic"}, 8.75)
    assert "wrong part of the bracket" in Wording(solution_of(BISECTION)).cause(found.cell((0, wrong_at + 1)))


def test_a_short_wide_table_is_read_down_and_not_across():
    rows = [
        [str(j), *(f"{v:.4f}" for v in (a, b, c, f(a), f(b), fc, b - a))] for j, a, b, c, fc in bisection()
    ]
    found = marked(rows[:3], rubric=sample("bisection", length="steps = 3"))
    assert ([cell.reading.text for cell in found.cells], found.concerns) == (
        ["2.5000", "2.2500", "2.1250"],
        (),
    )


@pytest.mark.parametrize("heading", ["Newton's law of cooling", "Estimates and error", "Bisection"])
def test_another_question_and_the_words_over_a_table_do_not_hide_it(heading):
    other = [["n", "x"], *([str(j), f"{c - 1:.4f}"] for j, _, _, c, _ in bisection())]
    own = "".join(f"{j}  {a:.4f}  {b:.4f}  {c:.4f}\n" for j, a, b, c, _ in bisection())
    assert charged(marked(other, f"{heading}\n{own}", rubric=BISECTION)) == ({}, 10)


@pytest.mark.parametrize("steps", [3, 4, 5])
def test_iterations_may_run_across_the_page(steps):
    rows = [[str(j), *(f"{v:.4f}" for v in row)] for j, *row in bisection()][:steps]
    across = [list(line) for line in zip(["n", "a", "b", "c", "f(c)"], *rows, strict=True)]
    assert charged(marked(across, rubric=sample("bisection", length=f"steps = {steps}"))) == ({}, 10)


def test_a_slip_in_the_first_iteration_does_not_move_the_table_down():
    a, b, midpoints = 2, 3, []
    for j in range(7):
        midpoints.append(c := (a + b) / 2 + 0.031 * (j == 0))
        a, b = (a, c) if f(c) > 0 else (c, b)
    found = marked(table(midpoints, 1), rubric=sample("bisection", length="until = 0.01"))
    assert list(charged(found)[0]) == [1]


def test_a_slip_is_found_in_a_table_that_is_given_up_after_it():
    assert charged(marked(table(newton(2, {2: 0.01})), rubric=UNTIL))[0][2] == "digit"


@pytest.mark.parametrize("slip", [0, -0.4])
def test_newton_s_table_needs_no_f_at_its_last_estimate(slip):
    x = newton(4, {1: slip})
    rows = [[str(j), *(f"{v:.6f}" for v in (x[j], f(x[j]), 3 * x[j] ** 2 - 2, x[j + 1]))] for j in range(4)]
    rubric = sample("newton", 'columns = ["x", "f", "df"]', "steps = 4")
    found = marked([["n", "x_n", "f", "f'", "x_(n+1)"], *rows], rubric=rubric)
    assert list(charged(found)[0]) == [1] * bool(slip)


@pytest.mark.parametrize(
    "text",
    [
        "First try: 2.094551. That was wrong.\nFinal answer: x_6 = 2.125000",
        " ".join(f"2.0945{n}" for n in range(10, 99)),
    ],
    ids=["withdrawn", "guesses"],
)
def test_a_right_value_among_other_final_values_is_held(text):
    assert marked(text, rubric=sample("newton", 'levels = "last"')).concerns


def test_a_final_value_at_a_time_that_is_not_whole_earns_its_share():
    found = marked("y(1.2) = 3.1496", rubric=sample("heun"))
    assert (found.score, found.concerns) == (1.67, ())
