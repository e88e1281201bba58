"""The desk and the reports speak of a plate by x and y, and of an iteration up to a student's own stop."""

import pytest

from grader.classroom.desk.evidence import evidence
from grader.compare import Entry, prompts
from grader.errors import GraderError
from grader.results.decisions import table_decision
from tests.compare.test_iterations import UNTIL, newton, table
from tests.compare.test_plates import PLATE, UPRIGHT, drawn
from tests.samples import cell_of


def test_a_node_of_a_plate_is_read_judged_and_traced_by_its_place(office):
    student = office.grade(drawn(UPRIGHT).replace("33.929", "33.9?9"), PLATE)
    assert (student["status"], cell_of(student, 3, 1)["verdict"]) == ("needs_review", "unsure")
    assert "cell (3, 1)" in student["note"]
    student = office.decide("reading", (3, 1), "33.999")
    assert (student["status"], student["score"], cell_of(student, 3, 1)["column"]) == (
        "graded",
        8.89,
        "x = 3",
    )
    assert "Your plate" in office.report and "A red frame shows a slip" in office.report
    traced = evidence(office.result, office.result.cell((2, 2)), office.desk.words)
    assert "U(2,1)" in str(traced.step.lines)
    assert office.decide("verdict", (3, 1), "correct")["score"] == 10


def test_a_plate_can_be_typed_in_with_its_edges(office):
    office.grade("I could not scan it.", PLATE)
    entries = [Entry(i + 1, 3 - y, f"{UPRIGHT[y, i]:.3f}") for y in range(3) for i in range(3)]
    assert (
        office.decide("table", value=table_decision([*entries, Entry(0, 1, "75")], "").value)["score"] == 10
    )


def test_a_row_beyond_the_key_s_last_is_asked_about_and_decided(office):
    rows = table(newton(8, {2: 3}))
    rows[8][1] = rows[8][1][:-2] + "?0"
    assert office.grade(rows, UNTIL)["status"] == "needs_review"
    assert [one.cell.position for one in prompts(office.result.cells, office.result.assessment.key)] == [
        (0, 7)
    ]
    assert office.decide("reading", (0, 7), f"{newton(8, {2: 3})[7]:.6f}")["score"] == 8.75
    assert "The error by iteration" in office.report
    with pytest.raises(GraderError, match="There is no cell"):
        office.decide("reading", (1, 2), "3")
