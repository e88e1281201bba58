"""The same marking serves a method with two levels of memory, and one with stages."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.wave_and_rk4 import RUNGE_KUTTAS, WAVES, graded, is_exact
from grader.compare.follow.allowances import mark
from grader.compare.written import Written
from grader.ingest import Place, reading
from grader.solve import Block, Rule, Solution
from grader.solve.block import Call
from tests.samples import as_text, changed, faults, marked, solution_of

PLUCKED, LINEAR = WAVES["plucked"], RUNGE_KUTTAS["linear"]


def worked(problem, blunders=()):
    levels = [problem.start()]
    for j in range(1, problem.steps + 1):
        levels.append(problem.next_level(levels, {i: by for i, at, by in blunders if at == j}, float))
    return as_text(levels)


def handed_in(problem, table, levels=None):
    head = ["t", *(f"x={x}" if len(problem.x) > 1 else "y" for x in problem.x)]
    return [head, *([str(problem.t[j]), *table[j]] for j in levels or range(len(table)))]


@pytest.mark.parametrize("problems", [WAVES, RUNGE_KUTTAS], ids=["wave", "rk4"])
@pytest.mark.parametrize("slips", [0, 1])
def test_simulated_students_are_charged_for_their_own_slips_alone(problems, slips):
    assert [
        who for who, planted, found in graded(problems, slips, 30, 7) if not is_exact(planted, found)
    ] == []


def test_a_miscopy_on_a_string_is_not_charged_again_two_levels_later():
    found = marked(handed_in(PLUCKED, changed({(2, 2): "0.9999"}, worked(PLUCKED))), rubric=PLUCKED.rubric())
    assert faults(found) == {(2, 2): "copying"}


@pytest.mark.parametrize("problem", [PLUCKED, RUNGE_KUTTAS["decay"]], ids=["wave", "rk4"])
def test_a_slip_in_a_level_that_is_not_shown_is_charged_once(problem):
    problem, levels = replace(problem, steps=16, decimals=4), [0, 1, 8, 16]
    table = worked(problem, [(problem.computed[0], 3, 0.4)])
    found = marked(handed_in(problem, table, levels), rubric=problem.rubric(f"levels = {levels}"))
    assert [cell.j for cell in found.cells if cell.cost] == [8]


@pytest.mark.parametrize(
    ("rule", "error", "score"), [("", None, 100), ('first_step = "central"', "wrong_first_step", 83.33)]
)
def test_either_first_step_is_right_unless_the_rubric_names_one(rule, error, score):
    """It never costs more than the four cells of level 1, out of 24."""
    wave = replace(PLUCKED, first_share=0)
    found = marked(handed_in(wave, worked(wave)), rubric=wave.rubric(method=rule))
    assert (found.method_error and found.method_error.name, found.score) == (error, score)
    assert error or "forward first step" in found.key.recurrence.description


@pytest.mark.parametrize(
    ("problem", "change", "name"),
    [
        (PLUCKED, {"power": 1}, "wrong_courant"),
        (PLUCKED, {"before_last": 0}, "level_left_out"),
        (PLUCKED, {"first_share": 1}, "wrong_first_step"),
        (LINEAR, {"weights": (1, 0, 0, 0)}, "wrong_scheme"),
        (replace(LINEAR, dt=0.5, steps=6), {"weights": (1, 1, 1, 1)}, "equal_weights"),
    ],
)
def test_a_misconception_is_named_and_charged_once(problem, change, name):
    found = marked(handed_in(problem, worked(replace(problem, **change))), rubric=problem.rubric())
    assert (found.method_error.name, found.concerns) == (name, ())
    assert found.score >= 75


@pytest.mark.parametrize(("sign", "is_right"), [("-", True), ("+", False)])
def test_a_general_formula_may_span_three_levels(sign, is_right):
    rule = f"U_{{i,j+1}} = 2(1 - r^2) U_{{i,j}} + r^2 (U_{{i-1,j}} + U_{{i+1,j}}) {sign} U_{{i,j-1}}"
    working = marked(rule, handed_in(PLUCKED, worked(PLUCKED)), rubric=PLUCKED.rubric()).working
    assert (bool(working.right_formula), bool(working.faults)) == (is_right, not is_right)


def test_a_stage_that_is_written_is_checked():
    """By hand, k1 to k4 are 0.3, 0.328, 0.3308 and 0.35816. Here k2 is 0.382, and the rest follows it."""
    texts = {(1, 1): "0.3", (2, 1): "0.382", (3, 1): "0.3362", (4, 1): "0.3592", (0, 1): "0.8493"}
    written = Written({cell: reading(text, Place("work")) for cell, text in texts.items()})
    cells = mark(written, solution_of(replace(LINEAR, steps=1).rubric()))
    assert [cells[i, 1].cause or cells[i, 1].verdict for i in (1, 2, 3, 4, 0)] == [
        "correct",
        "transposition",
        *["carried"] * 3,
    ]


def test_a_student_whose_own_path_blows_up_is_told_the_right_value():
    problem = replace(RUNGE_KUTTAS["logistic"], steps=16)
    table = changed({(0, 1): "-45.0800"}, worked(problem))
    last = marked(
        handed_in(problem, changed({(0, 16): "1.5"}, table), [0, 1, 16]),
        rubric=problem.rubric("levels = [1, 16]"),
    ).cell((0, 16))
    assert last.target == pytest.approx(float(table[16][0]), abs=1e-3)


def test_euler_is_named_even_where_the_stages_of_rk4_would_have_no_value():
    problem = replace(RUNGE_KUTTAS["short"], rate="-sqrt(y)", dt=0.5)
    found = marked(handed_in(problem, [["1"], ["0.5"], ["0.1464"], ["-0.0449"]]), rubric=problem.rubric())
    assert found.method_error.name == "wrong_scheme"


def test_many_miscopies_in_one_level_of_a_string_blame_no_later_cell():
    wave = replace(PLUCKED, nodes=21, dt=0.025)
    table = worked(wave)
    wrong = {(i, 2): f"{float(table[2][i]) + 0.01 * i:.4f}" for i in range(1, 20, 2)}
    assert set(faults(marked(handed_in(wave, changed(wrong, table)), rubric=wave.rubric()))) == set(wrong)


@pytest.mark.parametrize(("levels", "at", "by"), [([3, 6, 9], 4, 0.03), ([2, 4, 6, 8, 10], 3, 0.3)])
def test_an_unseen_slip_is_charged_once_under_a_two_step_method_that_is_not_linear(levels, at, by):
    """Adams-Bashforth for dy/dt = -2 t y^2, from y = 1 at t = -0.2 and at 0."""

    def change(t, y, before):
        return -0.2 * (3 * t * y * y - (t - 0.2) * (before or 1) ** 2)

    key = solution_of(replace(LINEAR, initial=1).rubric(f"levels = {levels}"))
    rule = Rule(np.eye(1), np.array([[0.0, 1.0]]), {0: Call(((0, 1), (0, 2)), change, str)})
    method = replace(
        key.recurrence,
        start=np.ones(1),
        names=("y",),
        stages=(),
        misconceptions=tuple,
        memory=2,
        block=lambda j: Block(rule, np.zeros(1), j / 5 - 0.2),
    )
    y = [0, 1]
    for j in range(1, 11):
        y.append(y[-1] + change(j / 5 - 0.2, y[-1], y[-2]) + by * (j == at))
    written = Written({(0, j): reading(f"{y[j + 1]:.4f}", Place("work")) for j in levels})
    verdicts = [cell.verdict for cell in mark(written, Solution.of(key.rubric, method)).values()]
    assert verdicts.count("slip") == 1


@pytest.mark.parametrize(("inside", "outside"), [(0.2, 1), (1, 0.2)], ids=["k = h f", "k = f"])
@pytest.mark.parametrize("slip", [0, 1, 3, 5])
def test_typed_runge_kutta_working_is_marked_by_its_results(inside, outside, slip):
    y, lines = 0.5, []
    for j in range(1, 6):
        k = [0]
        for part in (0, 0.5, 0.5, 1):
            t = 0.2 * (j - 1 + part)
            k.append(round(inside * (y + part * outside * k[-1] - t * t + 1), 4))
            lines.append(f"k{len(k) - 1} = {k[-1]}")
        new = round(y + outside * (k[1] + 2 * k[2] + 2 * k[3] + k[4]) / 6 + 0.037 * (j == slip), 4)
        lines.append(f"y{j} = {y} + {outside}/6*({k[1]} + 2*{k[2]} + 2*{k[3]} + {k[4]}) = {new}")
        y = new
    found, planted = (
        marked("\n".join(lines), rubric=replace(LINEAR, steps=5).rubric()),
        {(0, slip)} - {(0, 0)},
    )
    assert is_exact(planted, found)
    assert {fault.cell for fault in found.working.faults} == planted
