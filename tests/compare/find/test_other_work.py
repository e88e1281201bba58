"""The answer is found among other questions, methods and columns, and only whole runs are chosen."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import problems
from benchmarks.finding import found_in_class, tally
from benchmarks.formats import FORMATS
from tests.samples import CARRIED, KEY, T, X, as_text, changed, faults, labelled, marked

# Burden and Faires, y' = y - t^2 + 1 from y(0) = 0.5 with h = 0.2.
RUBRIC = """
title = "Euler"
[problem]
equation = "ode"
rate = "y - t^2 + 1"
initial = 0.5
[method]
scheme = "explicit"
dt = 0.2
steps = 5
[marking]
points = 10
"""
TIMES = ["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]
EULER = ["0.5000", "0.8000", "1.1520", "1.5504", "1.9885", "2.4582"]
HEUN = ["0.5000", "0.8260", "1.2069", "1.6372", "2.1102", "2.6177"]
EXACT = ["0.5000", "0.8293", "1.2141", "1.6489", "2.1272", "2.6409"]
SLIPPED = [*EULER[:3], "1.5054", "1.9345", "2.3934"]
FROM_ONE = ["1.0000", "1.4000", "1.8720", "2.4144", "3.0253", "3.7023"]
ONE_SLIP = {(0, 3): "transposition", (0, 4): "carried", (0, 5): "carried"}


def columns(*values, header=None):
    rows = zip(TIMES, *values, strict=True)
    return "\n".join("  ".join(row) for row in [*([header] if header else []), *rows]) + "\n"


def text(grid):
    return FORMATS["csv"](grid).decode()


FORMS = {
    "beside the exact solution": lambda y: columns(EXACT, y, header=("t", "exact", "w")),
    "between unheaded columns": lambda y: columns(HEUN, y, EXACT),
    "after another method": lambda y: f"Heun\n{columns(HEUN)}\nEuler\n{columns(y)}",
    "after another start": lambda y: f"{columns(FROM_ONE)}\n{columns(y)}",
    "one value a line": lambda y: "\n\n".join("\n".join(one) for one in (FROM_ONE, y, HEUN)),
    "named values": lambda y: "\n".join(
        f"t = {t}\ny = {v}\nerror = 0.0{n}31" for n, (t, v) in enumerate(zip(TIMES, y, strict=True))
    ),
    "sentences": lambda y: "\n".join(f"At t={t} we get {v} now." for t, v in zip(TIMES, y, strict=True)),
    "a wrapped list": lambda y: f"[{', '.join(HEUN)}]\nand\n[{', '.join(y[:4])},\n {', '.join(y[4:])}]",
    "an R vector": lambda y: (
        f"> a\n[1] {' '.join(HEUN)}\n> b\n [1] {' '.join(y[:4])}\n [5] {' '.join(y[4:])}\n"
    ),
    "after a list on its line": lambda y: f"[{', '.join(HEUN)}] {' '.join(y)}",
    "beside the textbook's": lambda y: columns(y, EULER, header=("t", "Mine", "Textbook")),
    "pairs": lambda y: str([(float(t), float(v)) for t, v in zip(TIMES, y, strict=True)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_flawless_answer_earns_full_marks(form):
    assessment = marked(FORMS[form](EULER), rubric=RUBRIC)
    assert (assessment.score, assessment.concerns) == (10, ())


@pytest.mark.parametrize("form", FORMS)
def test_a_slip_is_charged_once(form):
    assessment = marked(FORMS[form](SLIPPED), rubric=RUBRIC)
    assert (faults(assessment), assessment.score, assessment.concerns) == (ONE_SLIP, 8, ())


def test_a_slip_is_found_though_the_right_value_stands_elsewhere():
    assessment = marked(f"Some guesses: 1.5504 or 7.25\n\n{columns(SLIPPED)}", rubric=RUBRIC)
    assert (assessment.cell((0, 3)).verdict, assessment.score < 10) == ("slip", True)


def test_a_slip_in_the_first_step_does_not_lose_the_run():
    carried = ["0.5000", "0.9000", "1.2720", "1.6944", "2.1613", "2.6655"]
    assessment = marked(columns(HEUN, carried, EXACT), rubric=RUBRIC)
    assert (assessment.cell((0, 1)).verdict, assessment.score, assessment.concerns) == ("slip", 8, ())


def test_other_work_alone_gets_no_score_and_is_offered_to_a_person():
    assessment = marked(f"Heun's method\n{columns(HEUN)}\nExact solution\n{columns(EXACT)}", rubric=RUBRIC)
    assert assessment.score is None
    assert "5 steps" in str(assessment.concerns[0])
    assert {one.cells[0, 5].text for one in assessment.answer.candidates} == {HEUN[5], EXACT[5]}


@pytest.mark.parametrize(
    "tenths", [[*range(11)] * 2, [*range(7), *range(8, 12)], [*range(6), 8, 7, 8, 9, 10]]
)
def test_times_that_resemble_the_answer_are_not_marked_as_it(tenths):
    nearly_t = RUBRIC.replace("y - t^2 + 1", "1 + y/t + (y/t)^2").replace(
        "initial = 0.5", "initial = 0\nstart = 1"
    )
    rubric = nearly_t.replace("dt = 0.2", "dt = 0.1").replace("steps = 5", "steps = 10")
    work = "\n".join(f"{k / 10:.3f}  {2 * 1.1**n:.5f}" for n, k in enumerate(tenths))
    assessment = marked(work, rubric=rubric)
    assert assessment.concerns
    assert sum(cell.verdict in ("correct", "carried") for cell in assessment.cells if cell.j) < 2


def test_a_few_values_that_nothing_explains_are_not_released():
    assert "another problem" in str(marked("t y\n0.2 7.3125\n0.4 3.9871\n", rubric=RUBRIC).concerns[0])


def test_the_run_under_the_right_heading_is_offered_first_though_nothing_explains_it():
    rubric = problems.X4.rubric().replace("[marking]", "[marking]\nlevels = [5]")
    levels = {"Richardson": "0.9049 0.1514 0.7454 0.2079", "Explicit": "0.1149 0.2814 0.4054 0.7779"}
    levels |= {"Crank-Nicolson": " ".join(KEY[4][1:5]), "Implicit": "0.1249 0.2914 0.4154 0.7879"}
    work = "\n\n".join(f"{name} method at t = 0.1\n0 {row} 1" for name, row in levels.items())
    assessment = marked(work, rubric=rubric)
    assert assessment.concerns
    assert assessment.answer.candidates[0].cells[1, 5].text == "0.1149"


def test_a_poor_run_from_the_right_start_beats_a_sound_one_from_another():
    wild = ["0.5000", "0.8000", "1.1520", "9.5504", "3.1415", "2.7182"]
    assert marked(columns(FROM_ONE, wild), rubric=RUBRIC).cell((0, 1)).reading.text == "0.8000"


def test_two_attempts_conflict_only_if_they_differ():
    assert marked(f"{columns(EULER)}\nAgain\n{columns(EULER)}", rubric=RUBRIC).concerns == ()
    torn = marked(f"{columns(EULER)}\nAgain\n{columns(SLIPPED)}", rubric=RUBRIC)
    assert (torn.score, torn.is_to_be_chosen, len(torn.answer.candidates)) == (10, True, 2)
    [note] = map(str, torn.concerns)
    assert note.startswith("cell (0, 3) and 2 more: two tables disagree: 1.5504")


def test_a_nearby_scheme_lends_no_digits_to_an_answer_without_trailing_zeros():
    other = changed({(2, 3): "0.1744", (3, 3): "0.3624"})[3]
    assessment = marked(text(labelled(KEY)) + "\nt = 0.06\n" + text([X, other]))
    assert (assessment.score, assessment.cell((2, 3)).reading.text) == (24, "0.174")


@pytest.mark.parametrize(("table", "score", "is_held"), [(KEY, 24, False), (changed(CARRIED), 23, True)])
def test_only_a_loss_waits_for_what_went_unread(table, score, is_held):
    assessment = marked(text(labelled(table)) + "\n![my second try](https://example.invalid/table.png)\n")
    assert (assessment.score, bool(assessment.concerns)) == (score, is_held)


@settings(max_examples=15)
@given(st.permutations(range(4)), st.booleans())
def test_the_order_of_the_tables_changes_no_verdict(order, is_labelled):
    others = [{"scheme": "implicit"}, {"scheme": "crank-nicolson"}, {"initial": "x^2"}]
    tables = [changed({(4, 2): "0.6008", **CARRIED})]
    tables += [as_text(replace(problems.X4, **other).solve()) for other in others]
    assessment = marked(
        "\n".join(text(labelled(tables[n], X, T) if is_labelled else tables[n]) for n in order)
    )
    assert faults(assessment) == {(4, 2): "digit", **dict.fromkeys(CARRIED, "carried")}
    assert assessment.concerns == ()


def test_planted_slips_are_found_among_other_answers_on_the_same_grid():
    total = sum(map(tally, found_in_class(students=60, seed=11)), Counter())
    assert total["exact"] >= 57
    assert total["hidden"] == total["invented"] == 0


def test_a_misconceived_table_that_is_pasted_twice_is_one_answer():
    table = text(labelled(as_text(replace(problems.X4, diffusivity=0.8).solve())))
    assessment = marked(f"Question 1\n{table}\nQuestion 2\n{table}", rubric=problems.X4.rubric())
    assert (assessment.method_error.name, assessment.score, assessment.concerns) == ("wrong_r", 75, ())


def test_a_misconceived_table_is_found_with_time_running_up_and_no_labels_on_its_nodes():
    problem = problems.Problem(
        "crank-nicolson",
        "50 - 20*x^2",
        ("ghost", "0"),
        ("ghost", "-u"),
        dt=0.015,
        geometry="sphere",
        decimals=3,
    )
    levels = as_text(replace(problem, scheme="implicit").solve(), 3)
    rows = [[str(t), *level] for t, level in zip(problem.t, levels, strict=True)]
    assessment = marked(rows[:0:-1], rubric=problem.rubric())
    assert (assessment.method_error.name, assessment.concerns) == ("wrong_scheme", ())


def test_a_value_in_an_accountants_brackets_is_not_charged_for_its_sign():
    rubric = RUBRIC.replace("y - t^2 + 1", "-0.6172")
    falling = ["0.5000", "0.3766", "0.2531", "0.1297", "0.0062", "(0.1172)"]
    assessment = marked(columns(falling), rubric=rubric)
    assert (assessment.score, assessment.cell((0, 5)).verdict) == (10, "unsure")


@pytest.mark.parametrize(("slip", "score"), [(0, 100), (0.9, 95)])
def test_the_right_hand_sides_of_implicit_steps_are_no_second_attempt(slip, score):
    rod = problems.Problem("implicit", "20", ("value", "100"), ("value", "50"), dt=0.0125, decimals=2)
    matrix = 1.625 * np.eye(4) - 0.3125 * (np.eye(4, k=1) + np.eye(4, k=-1))

    def typeset(values):
        rows = ("&".join(f"{value:.6g}" for value in np.atleast_1d(row)) for row in values)
        return r"\begin{bmatrix}" + r"\\".join(rows) + r"\end{bmatrix}"

    work, level = "", np.full(4, 20.0)
    for j in range(1, 6):
        right = level + 0.3125 * np.array([100, 0, 0, 50])
        level = np.linalg.solve(matrix, right).round(2) + [0, slip * (j == 3), 0, 0]
        work += f"$${typeset(matrix)} T = {typeset(right.round(2))}$$\n\n$$T = {typeset(level)}$$\n\n"
    assessment = marked(work, rubric=rod.rubric())
    assert (assessment.score, assessment.concerns) == (score, ())


def test_a_short_answer_to_another_question_is_held():
    # One step in four happens to follow from the one before.
    other = ["0.5000", "0.8000", "1.3170", "1.4463", "2.7719"]
    rows = "\n".join(f"{t}  {y}" for t, y in zip(TIMES, other, strict=False))
    assert marked(rows, rubric=RUBRIC.replace("steps = 5", "steps = 4")).concerns


def test_one_right_value_in_a_large_table_of_other_work_is_held():
    rows = [[f"{value:.4f}" for value in row] for row in np.random.default_rng(1).uniform(3, 9, (2, 12))]
    rows[0][2], rows[1][2] = EULER[:2]
    assert "only 20% of the answer was found" in str(marked(rows, rubric=RUBRIC).concerns[0])


@pytest.mark.parametrize("has_labels", [True, False])
def test_a_rate_taken_at_the_new_time_is_not_made_right_by_moving_the_values_one_step_on(has_labels):
    values = [1.0]
    for j in range(1, 21):
        values.append(values[-1] * (1 + 0.03125 * np.cos(1 + j / 32)))
    rubric = RUBRIC.replace("y - t^2 + 1", "y*cos(t)").replace("initial = 0.5", "initial = 1\nstart = 1")
    rubric = rubric.replace("dt = 0.2", "dt = 0.03125").replace("steps = 5", "steps = 20")
    rows = [[str(1 + j / 32) for j in range(21)]] * has_labels + [[f"{value:.12g}" for value in values]]
    found = marked(rows, rubric=rubric)
    assert (found.method_error.name, found.concerns) == ("wrong_time", ())
