"""An export changes our own cells, and destroys nothing that staff have put in the sheet."""

import re
from contextlib import closing

import pytest

from grader.classroom.desk import Desk
from grader.errors import GraderError
from grader.lms.comments import Comment
from tests.lms.downloads import DOWNLOADS, RIGHT, SHEETS, SLIPPED, column_in, rows_in, worksheet

TITLE = "Heat equation, explicit scheme"
CANVAS = {"sampleann_1_91_a.csv": RIGHT, "samplebob_2_92_a.csv": SLIPPED}
MOODLE = {
    "Ann Sample_1_assignsubmission_file/a.csv": RIGHT,
    "Bob Sample_2_assignsubmission_file/a.csv": SLIPPED,
}
ANN = (1, "Ann Sample")


def canvas_sheet(title=TITLE, most="24.00", grade="", note=""):
    return [
        ["Student", "ID", "SIS User ID", "Section", "Notes", f"{title} (7)"],
        ["    Points Possible", "", "", "", "", most],
        ["Sample, Ann", "1", "001", "A", note, grade],
        ["Sample, Bob", "2", "002", "A", "", ""],
    ]


@pytest.mark.parametrize(
    ("sheet", "cause", "mark"),
    [
        (canvas_sheet("Quiz"), "no column is called", "24.00"),
        (canvas_sheet(most="12.00"), "is out of 12, and the rubric out of 24", "12.00"),
    ],
)
def test_the_only_column_is_not_filled_unasked_if_its_title_or_maximum_differs(
    instructor, sheet, cause, mark
):
    instructor.grade(CANVAS)
    with pytest.raises(GraderError, match=f"{cause}.*--column"):
        instructor.export("canvas", sheet)
    assert not (instructor.reports / "export" / "canvas-grades.csv").exists()
    assert rows_in(instructor.export("canvas", sheet, "--column", sheet[0][5])["grades"])[2][5] == mark


@pytest.mark.parametrize(("title", "wanted"), [("HW 10", "HW 1"), ("HW 11", "HW 1.1")])
def test_a_column_is_not_named_by_part_of_its_number(instructor, title, wanted):
    instructor.grade(CANVAS)
    with pytest.raises(GraderError, match="no column is called"):
        instructor.export("canvas", canvas_sheet(title), "--column", wanted)


@pytest.mark.parametrize("grade", ["EX", "ex", "N/A"])
def test_an_excused_student_stays_excused(instructor, grade):
    instructor.grade(CANVAS)
    files = instructor.export("canvas", canvas_sheet(grade=grade))
    assert [row[5] for row in rows_in(files["grades"])[2:]] == [grade, "23.00"]
    assert f'the sheet has "{grade}" for them' in instructor.said
    assert [row[2] for row in rows_in(files["mail-merge"])[1:]] == ["2"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_cells_that_are_not_ours_go_back_as_they_came(instructor, encoding):
    instructor.grade(CANVAS)
    note = '=1+1 @\xa0"x", \u200cy\r\nz\u2028\u3000王 '
    sheet = canvas_sheet(note=note)
    rows = rows_in(instructor.export("canvas", sheet, encoding=encoding)["grades"])
    assert [row[:5] for row in rows] == [row[:5] for row in sheet]


def test_a_sheet_in_a_code_page_comes_back_with_every_character(instructor, monkeypatch):
    monkeypatch.setattr(
        "grader.classroom.export.sheet._comment", lambda _: Comment("1", "24", "Δt → 王.", "K7QM3X")
    )
    instructor.grade({"Łucja Próbka_1_assignsubmission_file/a.csv": RIGHT})
    sheet = worksheet((1, "Łucja Próbka"), (2, "Paweł Przykładowy"))
    [_, row] = rows_in(instructor.export("moodle", sheet, encoding="cp1250")["grades"])
    assert (row[1], "Δt → 王." in row[-1]) == ("Łucja Próbka", True)


@pytest.mark.parametrize("theirs", ["- see me", "Redo part 3.", "Look at step 2", "It was 20 / 24 at first."])
def test_a_teacher_s_comment_survives_moodle_s_round_trip_and_ours_is_replaced(instructor, theirs):
    instructor.grade(MOODLE)
    cells = {"Feedback comments": theirs}
    for total in (4, 23.5, 0):
        instructor.decide("1", "--total", total, "--note", "Agreed")
        path = instructor.export("moodle", worksheet((*ANN, cells)))["grades"]
        [comment], [grade] = (column_in(path, name).values() for name in ("Feedback comments", "Grade"))
        assert re.fullmatch(rf"{re.escape(theirs)}<p>{total} / 24 on the rubric[^<]*</p>", comment)
        cells = {"Feedback comments": re.sub("</?p>", "", comment), "Grade": grade}


def test_blackboard_feedback_in_plain_text_stays_so(instructor):
    instructor.grade(DOWNLOADS["blackboard"])
    header, first, *_ = SHEETS["blackboard"]
    row = [*first[:9], "Is r < 1?\nAsk me.", "PLAIN_TEXT"]
    [_, once] = rows_in(instructor.export("blackboard", [header, row])["grades"])
    assert (once[9].startswith("Is r < 1?\nAsk me.\n24 / 24"), once[10]) == (True, "PLAIN_TEXT")
    assert rows_in(instructor.export("blackboard", [header, once])["grades"])[1] == once


@pytest.mark.parametrize("is_the_roster", [True, False])
@pytest.mark.parametrize("status", ["Draft (not submitted) - 2 days late", "Reopened", "下書き (未提出)"])
def test_a_draft_is_not_exported_until_staff_accept_it(instructor, status, is_the_roster):
    sheet = worksheet((*ANN, {"Status": status}), (2, "Bob Sample", {"Status": "Submitted - Extension (x)"}))
    instructor.grade(MOODLE, sheet if is_the_roster else None)
    assert column_in(instructor.export("moodle", sheet)["grades"], "Grade") == {"Participant 2": "23.00"}
    assert re.search(r"Ann Sample \(1\): .*a draft", instructor.said)
    instructor.decide("1", "--accept")
    assert column_in(instructor.export("moodle", sheet)["grades"], "Grade")["Participant 1"] == "24.00"


def test_a_grade_that_moodle_has_locked_is_left_alone(instructor):
    instructor.grade(MOODLE)
    sheet = worksheet((*ANN, {"Grade": "9.00", "Grade can be changed": "No"}))
    assert rows_in(instructor.export("moodle", sheet)["grades"]) == sheet
    assert "locked" in instructor.said


def test_a_worksheet_no_newer_than_the_last_export_is_called_stale(instructor):
    instructor.grade(MOODLE)
    fresh = worksheet((*ANN, {"Last modified (grade)": "Tuesday, 3 March 2026, 9:00 AM"}))
    said = []
    for sheet in (worksheet(ANN), worksheet(ANN), fresh):
        instructor.export("moodle", sheet)
        said.append("is stale" in instructor.said)
    assert said == [False, True, False]
    instructor.export("moodle")
    assert "Moodle will skip everyone who already has a grade" in instructor.said


def test_anonymous_work_gets_no_row(instructor):
    instructor.grade({"anon_00001_91_a.csv": RIGHT, "anon_aB3dE_92_a.csv": RIGHT})
    assert rows_in(instructor.export("canvas", canvas_sheet())["grades"])[2:] == []
    assert "SpeedGrader" in instructor.said


@pytest.mark.parametrize(
    ("most", "mark"),
    [("1,000.00", "1000.00"), ("1.000,00", "1000,00"), ("1 000,00", "1000,00"), ("24.000", "24.00")],
)
def test_a_maximum_may_have_its_thousands_set_apart(instructor, most, mark):
    instructor.grade(CANVAS)
    files = instructor.export("canvas", canvas_sheet(most=most), "--column", TITLE)
    assert rows_in(files["grades"])[2][5] == mark


def test_blackboard_s_thousand_points_are_not_one(instructor):
    instructor.grade({"HW_ann_attempt_2026-03-02-10-00-00_a.csv": RIGHT})
    sheet = [["Username", "HW [Total Pts: 1,000 Score] |40"], ["ann", ""]]
    assert rows_in(instructor.export("blackboard", sheet, "--column", "HW")["grades"])[1][1] == "1000.00"


def test_the_decimal_mark_is_that_of_the_other_marks_where_the_maximum_has_none(instructor):
    instructor.grade(CANVAS)
    quiz = ["Quiz (8)", "10", "7,5", ""]
    sheet = [[*row, cell] for row, cell in zip(canvas_sheet(most="24"), quiz, strict=True)]
    assert rows_in(instructor.export("canvas", sheet)["grades"])[2][5:] == ["24,00", "7,5"]


@pytest.mark.parametrize("grade", ["B+", "complete"])
def test_staff_are_told_when_a_mark_in_letters_is_replaced(instructor, grade):
    instructor.grade(CANVAS)
    instructor.export("canvas", canvas_sheet(grade=grade))
    assert "They replace 1 mark" in instructor.said


def test_a_sign_in_a_teacher_s_comment_does_not_open_a_tag(instructor):
    instructor.grade(MOODLE)
    sheet = worksheet(ANN)
    at = sheet[0].index("Feedback comments")
    sheet[1][at] = "<b>Keep</b> dt<dx, and see me"
    comment = rows_in(instructor.export("moodle", sheet)["grades"])[1][at]
    assert comment.startswith("<b>Keep</b> dt&lt;dx, and see me<p>")


def test_the_teacher_s_sheet_is_never_written_over(instructor):
    instructor.grade(CANVAS)
    path = instructor.export("canvas")["grades"]
    path.write_bytes(theirs := (instructor.sheet(canvas_sheet())[1]).read_bytes())
    with pytest.raises(GraderError, match="would write over it"):
        instructor.export("canvas", None, "--sheet", path)
    assert path.read_bytes() == theirs


def test_the_desk_knows_a_draft_from_the_worksheet(instructor):
    instructor.grade(MOODLE, worksheet((*ANN, {"Status": "Reopened"}), (2, "Bob Sample")))
    with closing(Desk(instructor.reports)) as desk:
        assert [desk.is_draft(desk.case(student)) for student in "12"] == [True, False]


def test_work_that_has_no_row_is_said_to_be_missing_from_the_sheet(instructor):
    instructor.grade(CANVAS)
    instructor.export("canvas", canvas_sheet()[:3])
    assert "it matches nobody on the sheet" in instructor.said
