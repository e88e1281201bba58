"""RK4 on y' = y - t^2 + 1 with its stages written, each in the row of the step before."""

from random import Random

import pytest

from benchmarks.families.forms import answers_alone
from benchmarks.families.odes import SYSTEMS
from benchmarks.families.pen import Pen
from grader.report.wording import Wording
from tests.samples import faults, marked, sample

RK4 = sample("rk4")


def worked(inside, second=lambda j, y, k1, right: right, shown=lambda j, n, k: f"{k:.6f}"):
    """Each k is `inside` times f. `second` gives the y at which k2 is taken."""
    y, outside, rows = 0.5, 0.2 / inside, [["t", "y", "k1", "k2", "k3", "k4"]]
    for j in range(5):
        t, k, texts = j / 5, [], []
        for n, part in enumerate((0, 0.5, 0.5, 1)):
            at = y + part * outside * (k or [0])[-1]
            slope = (second(j, y, k[0], at) if n == 1 else at) - (t + part / 5) ** 2 + 1
            k.append(float(text := shown(j, n, inside * slope)))
            texts.append(text)
        rows.append([f"{t:g}", f"{y:.6f}", *texts])
        y = round(y + outside * (k[0] + 2 * k[1] + 2 * k[2] + k[3]) / 6, 6)
    return [*rows, ["1", f"{y:.6f}", "", "", "", ""]]


def told(found):
    [slip] = (cell for cell in found.cells if cell.cost)
    return slip.position, found.score, Wording(found.method).cause(slip)


@pytest.mark.parametrize("inside", [0.2, 1], ids=["k = h f", "k = f"])
def test_the_report_names_the_stage_in_which_a_slip_starts(inside):
    where, score, why = told(
        marked(worked(inside, lambda j, y, k1, right: y if j == 2 else right), rubric=RK4)
    )
    assert (where, score) == ((0, 3), 8)
    assert "starts in k2" in why and "k2 used the old y" in why
    where, score, why = told(
        marked(worked(inside, shown=lambda j, n, k: f"{k + 0.1 * ((j, n) == (0, 2)):.6f}"), rubric=RK4)
    )
    assert (where, score) == ((0, 1), 8)
    assert "starts in k3" in why and "One digit" in why


def test_a_lapse_is_named_where_no_stage_is_written():
    rows = [row[:2] for row in worked(1, lambda j, y, k1, right: y if j == 2 else right)]
    assert "k2 used the old y" in told(marked(rows, rubric=RK4))[2]


def test_stages_kept_to_fewer_decimals_cost_nothing():
    assert marked(worked(0.2, shown=lambda j, n, k: f"{k:.4f}"), rubric=RK4).score == 10


def test_a_stage_that_is_only_miscopied_costs_nothing_unless_it_is_marked():
    rows = worked(1)
    rows[2][3] = "9.123456"
    assert (faults(found := marked(rows, rubric=RK4)), found.score) == ({}, 10)
    found = marked(rows, rubric=sample("rk4", 'columns = ["y", "k2"]'))
    assert (faults(found), found.score) == ({(2, 2): "copying"}, 9.5)


def test_marked_stages_that_are_not_written_are_missing():
    found = marked([row[:2] for row in worked(1)], rubric=sample("rk4", 'columns = ["y", "k2"]'))
    assert (faults(found), found.score) == ({(2, j): "missing" for j in range(1, 6)}, 5)


def test_a_slip_is_not_hidden_by_the_exact_column_beside_it():
    burden = [0.5, 0.8292933, 1.2410762, 1.6489220, 2.1272027, 2.6408227]  # The third should be 1.2140762.
    near = [0.5, 0.8292938, 1.2140767, 1.6489225, 2.1272032, 2.6408232]
    rows = [[f"{j / 5}", f"{burden[j]:.7f}", f"{near[j]:.7f}"] for j in range(6)]
    assert faults(marked([["t", "y_n", "Y(t)"], *rows], rubric=RK4)) == {(0, 2): "copying"}


@pytest.mark.parametrize("at", [2, 5])
def test_an_unwritten_stage_that_spoils_both_unknowns_is_charged_once(at):
    pen = Pen(5, "round", Random(2), slip=10 * (at - 1) + 5)  # k3 of z, as a step has ten entries.
    SYSTEMS["rk4"].work(pen)
    found = marked(answers_alone(SYSTEMS["rk4"], pen.entries, Random(0)), rubric=SYSTEMS["rk4"].text)
    assert (pen.planted.name, [cell.j for cell in found.cells if cell.cost]) == ("l3", [at])


def test_a_wrong_last_row_of_new_values_beside_old_ones_is_a_slip_and_no_blank():
    """Euler on y' = z, z' = -3y."""
    rubric = (
        '[problem]\nequation = "ode"\nrate = { y = "z", z = "-3*y" }\ninitial = { y = 2, z = 1 }\n'
        '[method]\nscheme = "explicit"\ndt = 0.1\nsteps = 5\n[marking]\ndecimals = 5\n'
    )
    y, z, rows = 2, 1, [["n", "y_n", "z_n", "y_(n+1)", "z_(n+1)"]]
    for n in range(5):
        new = (y + z / 10, z - 0.3 * y) if n < 4 else (0.19041, -7.3)
        rows.append([str(n), *(f"{value:.5f}" for value in (y, z, *new))])
        y, z = new
    found = marked(rows, rubric=rubric)
    assert [(cell.position, cell.verdict) for cell in found.cells if cell.cost] == [
        ((0, 5), "slip"),
        ((1, 5), "slip"),
    ]


def test_a_list_whose_start_was_passed_over_is_not_charged_twice():
    """Milne's method on the same problem, with a wrong sign that was never used."""
    values = "0.50000 -0.82929 1.21407 1.64891 2.12720 2.64082 3.17990 3.73235 4.28343"
    rubric = '[problem]\nequation = "ode"\nrate = "y - t^2 + 1"\ninitial = 0.5\n'
    rubric += '[method]\nscheme = "milne"\ndt = 0.2\nsteps = 8\n[marking]\ndecimals = 5\n'
    found = marked([[value] for value in values.split()], rubric=rubric)
    assert [cell.position for cell in found.cells if cell.cost] == ([] if found.concerns else [(0, 1)])
