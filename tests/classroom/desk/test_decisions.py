import hashlib
import shutil
from contextlib import closing
from pathlib import Path
from random import Random

import pytest

from grader.classroom.desk import Desk, StaleError
from grader.classroom.desk.evidence import evidence
from grader.compare import Entry, prompts
from grader.errors import GraderError
from grader.report.wording import Wording
from grader.results.decisions import Decision, Kind, table_decision
from tests.samples import (
    CARRIED,
    KEY,
    ROOT,
    X4,
    cell_of,
    changed,
    labelled,
    published,
    to_bytes,
    with_marking,
)

SLIPPED = labelled(changed({(4, 2): "0.6008", **CARRIED}))
SMUDGED = labelled(changed({(4, 2): "0.6?08", **CARRIED}))
TYPED_OUT = table_decision(
    [Entry(i, j, text) for j, row in enumerate(KEY) for i, text in enumerate(row)], ""
).value


def outcome(student):
    return student["status"], student["score"]


def verdicts(student):
    return {(c["i"], c["j"]): c["verdict"] for c in student["cells"] if c["verdict"] != "correct"}


def test_one_answer_settles_the_cells_that_depend_on_it(office):
    assert outcome(office.grade(SMUDGED)) == ("needs_review", 24)
    [question] = prompts(office.result.cells, office.desk.outcomes.solution)
    assert (question.cell.position, [cell.position for cell in question.unsure]) == ((4, 2), [(4, 2), (3, 3)])
    student = office.decide("reading", (4, 2), "0.6008")
    assert (outcome(student), student["machine_score"]) == (("graded", 23), 24)
    assert verdicts(student) == {(4, 2): "slip", **dict.fromkeys(CARRIED, "carried")}


def test_the_log_says_who_when_before_after_and_on_what(office):
    office.grade(SMUDGED)
    office.decide("reading", (4, 2), "0.6008")
    [made] = office.desk.log()
    assert (made.who, made.decision.why, made.when[:2]) == ("Sample TA", "Seen on the page", "20")
    assert (made.before, made.after, made.score_before, made.score_after) == (
        "0.6?08 (unsure)",
        "0.6008 (slip)",
        24,
        23,
    )
    assert made.decided_on.files == (hashlib.sha256(to_bytes(SMUDGED)).hexdigest(),)


def test_an_illegible_cell_that_is_called_a_slip_costs_once(office):
    office.grade(SMUDGED)
    student = office.decide("verdict", (4, 2), "slip")
    assert (outcome(student), cell_of(student, 3, 3)["origins"]) == (("graded", 23), [[4, 2]])


@pytest.mark.parametrize(
    ("kind", "value", "status"),
    [
        ("reading", "illegible", "graded"),
        ("verdict", "correct", "graded"),
        ("verdict", "unsure", "needs_review"),
    ],
)
def test_what_follows_from_a_cell_that_nobody_can_read_is_not_charged(office, kind, value, status):
    office.grade(SMUDGED, with_marking("credit = { carried = 0.5 }") if status == "graded" else X4)
    assert outcome(office.decide(kind, (4, 2), value)) == (status, 24)


def test_an_illegible_cell_outside_the_marked_levels_is_asked_about_if_it_reaches_them(office):
    assert office.grade(SMUDGED, with_marking("levels = [5]"))["status"] == "needs_review"
    assert outcome(office.decide("reading", (4, 2), "0.6008")) == ("graded", 18)


def test_true_answers_about_a_photo_never_turn_another_doubt_into_a_slip(office, examples):
    office.grade((examples / "handwriting" / "composed" / "squared-sideways.jpg").read_bytes())
    office.decide("reading", (2, 4), "0.2098")
    assert office.decide("reading", (3, 1), "0.2176")["score"] == 23


def test_one_file_in_common_does_not_make_two_classes_one_assignment(office):
    office.grade((SLIPPED, b""))
    office.decide("total", value="3")
    assert office.grade((labelled(KEY), b""), X4.replace("x^4", "x^2"))["decisions"] == []


def test_of_two_tables_that_disagree_a_person_picks_one(office):
    office.grade((labelled(KEY), labelled(changed({(2, 5): "0.9514"}))))
    [question] = prompts(office.result.cells, solution := office.desk.outcomes.solution)
    assert [found.text for found in question.candidates(solution)] == ["0.2514", "0.9514"]
    student = office.decide("reading", (2, 5), "0.9514")
    assert (outcome(student), cell_of(student, 2, 5)["place"]) == (("graded", 23), "work1, line 7")


def test_a_cell_that_is_found_empty_is_missing_and_no_longer_in_doubt(office):
    office.grade((labelled(changed({(2, 5): ""})), b"%PDF-1.4 cut off"))
    assert verdicts(office.decide("reading", (2, 5), "")) == {(2, 5): "missing"}
    assert outcome(office.student) == ("needs_review", 23)
    assert outcome(office.decide("accept")) == ("graded", 23)


def test_a_forgiven_slip_costs_nothing_through_the_cells_that_carry_it(office):
    assert office.grade(SLIPPED, with_marking("credit = { carried = 0.5 }"))["score"] == 20.5
    assert office.decide("verdict", (4, 2), "correct", "The board had a misprint")["score"] == 24
    assert "The board had a misprint" in office.report
    assert "Sample TA" not in office.report


def test_the_note_on_a_reading_is_for_the_log_only(office):
    office.grade(SMUDGED)
    office.decide("reading", (4, 2), "0.6008", "Dreadful writing")
    assert "Dreadful" not in office.report


def test_adjustments_add_up_and_a_total_replaces_them(office):
    office.grade(SLIPPED)
    scores = [
        office.decide(kind, value=value)["score"]
        for kind, value in (("adjust", "-2"), ("adjust", "-0,5"), ("total", "10"), ("adjust", "20"))
    ]
    assert scores == [21, 20.5, 10, 24]


def test_unreadable_work_is_rescued_by_a_table_or_a_total(office):
    assert outcome(office.grade(b"")) == ("needs_review", None)
    assert outcome(office.decide("total", value="0")) == ("graded", 0)
    office.decide("undo", target=1)
    assert outcome(office.decide("table", value=TYPED_OUT)) == ("graded", 24)


def test_one_value_typed_for_unreadable_work_does_not_make_the_rest_missing(office):
    office.grade("I could not upload my table.")
    assert outcome(office.decide("reading", (1, 1), "0.0128")) == ("needs_review", 24)


def test_undo_is_a_new_entry_and_can_be_undone(office):
    office.grade(KEY)
    office.decide("reading", (2, 5), "0.9")
    office.decide("reading", (2, 5), "0.8")
    written = [cell_of(office.decide("undo", target=n), 2, 5)["written"] for n in (2, 1, 3)]
    assert (written, len(office.desk.log())) == (["0.9", "0.2514", "0.8"], 5)


@pytest.mark.parametrize("seed", range(3))
def test_undoing_every_decision_gives_back_the_machine_s_result(office, seed):
    random, first = Random(seed), office.grade(SMUDGED)
    for _ in range(8):
        cell = random.randint(1, 4), random.randint(0, 5)
        choices = [
            ("reading", cell, "0.3"),
            ("reading", cell, ""),
            ("verdict", cell, "correct"),
            ("verdict", cell, "unsure"),
            ("table", None, TYPED_OUT),
            ("adjust", None, "-1"),
        ]
        assert 0 <= office.decide(*random.choice(choices))["score"] <= 24
    for number in random.sample(range(1, 9), 8):
        office.decide("undo", target=number)
    assert office.student == first


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        (("verdict", (4, 2), "correct", " "), "needs a reason"),
        (("adjust", None, "1", ""), "needs a reason"),
        (("total", None, "25"), "between 0 and 24"),
        (("total", None, "nan"), "not a number of points"),
        (("reading", (4, 2), "six"), "not a number"),
        (("reading", (6, 2), "1"), "i runs from 0 to 5"),
        (("verdict", (4, 2), "wrong"), "not a verdict"),
        (("table", None, "[]"), "no computed value"),
        (("table", None, '[{"i": 1, "j": 1, "text": "o.5"}]'), r'U\(1,1\): "o.5" is not a number'),
        (("undo", None, "", "", 7), "no decision 7"),
    ],
)
def test_a_decision_that_cannot_be_meant_is_refused(office, decision, message):
    office.grade(SLIPPED)
    with pytest.raises(GraderError, match=message):
        office.decide(*decision)
    assert office.desk.log() == []


def test_a_decision_survives_regrading_and_a_change_of_comments(office):
    office.grade(SMUDGED)
    decided = office.decide("reading", (4, 2), "0.6008")
    assert office.grade(SMUDGED) == office.grade(SMUDGED, f"# A comment\n{X4}") == decided


def test_under_a_changed_rubric_it_still_applies_and_is_flagged_until_confirmed(office):
    office.grade(SMUDGED)
    office.decide("reading", (4, 2), "0.6008")
    student = office.grade(SMUDGED, X4.replace("points = 24", "points = 48"))
    assert (outcome(student), student["flagged"]) == (("needs_review", 46), [1])
    assert "rubric has changed" in student["note"]
    assert outcome(office.decide("confirm", target=1)) == ("graded", 46)


def test_a_reading_of_a_replaced_file_is_flagged_and_costs_nothing(office):
    office.grade(SMUDGED)
    office.decide("reading", (4, 2), "0.6008")
    assert outcome(office.grade((SMUDGED, "A second file"))) == ("needs_review", 23)
    student = office.grade(labelled(KEY))
    assert (outcome(student), student["flagged"], student["decisions"]) == (("needs_review", 24), [1], [])
    assert outcome(office.decide("undo", target=1)) == ("graded", 24)


def test_another_assignment_in_the_same_folder_is_kept_apart(office):
    office.grade(SLIPPED)
    decided = office.decide("total", value="3")
    other = office.grade("t,y\n0,1\n0.1,0.8", (ROOT / "rubrics" / "euler.toml").read_text(encoding="utf-8"))
    assert (other["decisions"], other["flagged"], office.desk.log()) == ([], [], [])
    assert other["ref"] != decided["ref"]
    assert "another assignment" in office.notices[0]
    assert office.grade(SLIPPED) == decided


def test_a_save_on_what_is_no_longer_there_is_refused_with_the_newer_decision(office):
    office.grade(SMUDGED)
    seen = office.desk.revision(office.desk.case("a"))
    office.decide("reading", (4, 2), "0.6008")
    with pytest.raises(StaleError) as refusal:
        office.desk.decide("a", [Decision(Kind.READING, (4, 2), "0.6088")], "Second TA", seen)
    assert (
        [made.decision.value for made in refusal.value.newer]
        == [made.decision.value for made in office.desk.log()]
        == ["0.6008"]
    )


def test_a_moved_folder_still_has_its_evidence(office, tmp_path):
    office.grade(SLIPPED)
    shutil.copytree(office.reports, moved := tmp_path / "else where")
    shutil.rmtree(tmp_path / "handed-in")
    with closing(Desk(moved)) as desk:
        desk.decide("a", [Decision(Kind.READING, (2, 5), "0.9")], "TA")
    assert published(moved)["a"]["score"] == 22


def test_a_sheet_that_cannot_be_replaced_loses_no_decision(office, monkeypatch):
    def refuse(self, target):
        raise PermissionError(13, "Permission denied", str(self), None, str(target))

    office.grade(SLIPPED)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        assert office.decide("total", value="3")["score"] == 23
    assert "grades.csv: cannot be written" in office.desk.trouble
    Desk(office.reports).close()
    assert office.student["score"] == 3


def test_the_evidence_on_a_carried_cell_has_its_sum_inputs_and_the_cells_it_feeds(office):
    office.grade(SLIPPED, X4.replace("withhold_reference = false", "withhold_reference = true"))
    found = evidence(
        office.result, office.result.cell((3, 3)), Wording(office.desk.outcomes.solution, for_staff=True)
    )
    assert [right for _, right in found.step.lines[1:]] == ["0.5 × 0.1152 + 0.5 × 0.6008", "0.3580"]
    assert dict(found.facts)["Reference"] == "0.3620"
    assert {title: [cell.position for cell in cells] for title, cells in found.related} == {
        "Computed from": [(2, 2), (4, 2)],
        "Feeds": [(2, 4), (4, 4)],
    }
    assert "comes from U(4,2)" in found.rule
