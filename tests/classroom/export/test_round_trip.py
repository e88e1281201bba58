"""From each system's download to what it takes back."""

import json
import zipfile
from pathlib import Path

import pypdfium2
import pytest

from grader.errors import GraderError
from tests.lms.downloads import DOWNLOADS, RIGHT, SHEETS, SLIPPED, ZOE, rows_in
from tests.samples import ROOT

LITTER = {".DS_Store": b"x", "__MACOSX/._a": b"x"}


@pytest.mark.parametrize("system", DOWNLOADS)
def test_each_student_gets_one_result_for_their_latest_attempt(instructor, system):
    students = instructor.grade(DOWNLOADS[system] | LITTER, SHEETS[system], "--due", "2026-03-03 00:00")
    assert {
        one["student_number"]: (one["name"], one["status"], one["score"], one["late"])
        for one in students.values()
    } == {
        "0012345": ("Sam Sample", "graded", 24, False),
        "00/ENG00/002": ("Sam Sample", "graded", 24, False),
        "0000003": (ZOE, "graded", 23, True),
        "0000004": ("Empty Sample", "needs_review", None, False),
        "0000005": ("Absent Sample", "not_submitted", None, False),
    }
    assert f"Read a download from {system.title()}" in instructor.said
    left_out = {
        one["why"] for one in json.loads((instructor.reports / "results.json").read_bytes())["left_out"]
    }
    assert any("earlier attempt" in why for why in left_out) == (system not in ("canvas", "moodle"))
    assert all(why in instructor.said for why in left_out)


@pytest.mark.parametrize("system", DOWNLOADS)
def test_no_roster_is_needed_to_keep_namesakes_apart(instructor, system):
    assert sorted(one["score"] or 0 for one in instructor.grade(DOWNLOADS[system]).values()) == [
        0,
        23,
        24,
        24,
    ]


@pytest.mark.parametrize(
    ("system", "above", "column"),
    [("canvas", 2, 6), ("moodle", 1, 5), ("blackboard", 1, 6), ("brightspace", 1, 5)],
)
def test_the_instructor_s_sheet_comes_back_with_only_the_marks_changed(instructor, system, above, column):
    instructor.grade(DOWNLOADS[system])
    rows, sheet = rows_in(instructor.export(system, SHEETS[system])["grades"]), SHEETS[system]
    assert rows[:above] == sheet[:above]
    assert [row[column] for row in rows[above:]] == ["24.00", "24.00", "23.00"]
    assert [row[:column] + row[column + 1 : column + 3] for row in rows] == [
        row[:column] + row[column + 1 : column + 3] for row in sheet[: above + 3]
    ]
    assert "needs review" in instructor.said


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        (
            "canvas",
            [
                ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Heat equation, explicit scheme"],
                ["    Points Possible", "", "", "", "", "24.00"],
                ["Sam Sample", "101", "0012345", "sam_1", "", "24.00"],
            ],
        ),
        (
            "moodle",
            [
                ["Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)"],
                ["Participant 101", "Sam Sample", "24.00", "24.00", "-"],
            ],
        ),
        (
            "blackboard",
            [
                ["Username", "Heat_HW [Total Pts: 24 Score]", "Grading Notes", "Notes Format"],
                ["sam_1", "24.00", "", ""],
            ],
        ),
        (
            "brightspace",
            [
                [
                    "OrgDefinedId",
                    "Username",
                    "Heat equation, explicit scheme Points Grade",
                    "End-of-Line Indicator",
                ],
                ["0012345", "sam_1", "24.00", "#"],
                ["00/ENG00/002", "sam_2", "24.00", "#"],
            ],
        ),
    ],
)
def test_without_a_sheet_one_is_made_in_the_import_format(instructor, system, expected):
    instructor.grade(DOWNLOADS[system], SHEETS[system])
    rows = rows_in(instructor.export(system)["grades"])
    assert [row[: len(expected[0])] for row in rows[: len(expected)]] == expected


def test_a_worksheet_in_another_language_keeps_its_words_and_decimal_mark(instructor):
    instructor.grade(DOWNLOADS["moodle"])
    sheet = [
        [
            "ID",
            "Vollständiger Name",
            "Bewertung",
            "Bestwertung",
            "Zuletzt geändert (Abgabe)",
            "Zuletzt geändert (Bewertung)",
            "Feedback als Kommentar",
        ],
        ["Teilnehmer/in103", ZOE, "", "12,00", "-", "-", "Gut gemacht"],
    ]
    [_, row] = rows_in(instructor.export("moodle", sheet, encoding="cp1252", separator=";")["grades"], ";")
    assert row[:6] == ["Teilnehmer/in103", ZOE, "11,50", "12,00", "-", "-"]
    assert row[6].startswith("Gut gemacht<p>23 / 24 on the rubric.")
    assert "scaled from 24 to the sheet's maximum of 12" in instructor.said
    assert rows_in(instructor.export("moodle", [sheet[0], row])["grades"])[1] == row


def test_among_several_columns_none_is_guessed(instructor):
    instructor.grade(DOWNLOADS["canvas"])
    sheet = [
        [cell.replace("Heat equation, explicit scheme", "HW 3") for cell in row] for row in SHEETS["canvas"]
    ]
    with pytest.raises(GraderError, match=r"--column NAME. It has:\n  Quiz \(4320\)\n  HW 3 \(4321\)"):
        instructor.export("canvas", sheet)
    assert rows_in(instructor.export("canvas", sheet, "--column", "hw 3")["grades"])[2][5:7] == [
        "4.00",
        "24.00",
    ]


def test_a_sheet_or_ids_of_another_system_are_refused(instructor):
    instructor.grade(DOWNLOADS["brightspace"])
    with pytest.raises(GraderError, match="--sheet, or grade with it as the --roster"):
        instructor.export("brightspace")
    with pytest.raises(GraderError, match="is not a Moodle grade sheet"):
        instructor.export("moodle", SHEETS["canvas"])


@pytest.mark.parametrize(
    ("system", "folders"),
    [
        (
            "moodle",
            [
                "Sam Sample_101_assignsubmission_file_",
                "Sam Sample_102_assignsubmission_file_",
                f"{ZOE}_103_assignsubmission_file_",
            ],
        ),
        (
            "brightspace",
            [
                "101-80551 - Sam Sample - Mar 2, 2026 905 AM",
                "102-80551 - Sam Sample - Mar 2, 2026 905 AM",
                f"103-80551 - {ZOE} - Mar 3, 2026 103 PM",
            ],
        ),
    ],
)
def test_the_feedback_archive_is_named_as_the_system_expects(instructor, system, folders):
    instructor.grade(DOWNLOADS[system], SHEETS[system])
    files = instructor.export(system)
    with zipfile.ZipFile(files["feedback"]) as archive:
        assert archive.namelist() == [f"{folder}/feedback.html" for folder in folders]
        assert (
            archive.read(archive.namelist()[2]) == (instructor.reports / "students" / "103.html").read_bytes()
        )
    assert "mail-merge" not in files


def test_canvas_takes_a_pdf_back_for_a_pdf_and_the_rest_go_by_mail(instructor):
    instructor.grade({"samplesam_101_9001_hw3.PDF": RIGHT, "samplesam_102_9002_hw3.csv": RIGHT})
    files = instructor.export("canvas")
    with zipfile.ZipFile(files["feedback"]) as archive:
        assert archive.namelist() == ["samplesam_101_9001_hw3.PDF"]
        assert archive.read("samplesam_101_9001_hw3.PDF").startswith(b"%PDF")
    assert [row[2] for row in rows_in(files["mail-merge"])] == ["id", "102"]


def test_work_that_staff_gave_to_another_or_to_nobody_does_not_go_back_to_its_uploader(instructor):
    instructor.grade(
        {"samplesam_101_9001_hw.pdf": RIGHT, "samplesam_102_9002_hw.pdf": SLIPPED}, SHEETS["canvas"]
    )
    for student, identity in (("101", "0000005"), ("102", "none")):
        instructor.command("decide", instructor.reports, student, "--identity", identity, "--by", "TA")
    files = instructor.export("canvas", SHEETS["canvas"])
    assert [(row[1], row[6]) for row in rows_in(files["grades"])[2:]] == [("105", "24.00")]
    assert ("feedback" in files, [row[1] for row in rows_in(files["mail-merge"])[1:]]) == (
        False,
        ["Absent Sample"],
    )


def test_another_assignment_s_column_or_one_of_ids_is_not_overwritten(instructor):
    instructor.grade(DOWNLOADS["blackboard"])
    sheet = [["Username", "Midterm [Gesamtpunktzahl: 12 Punktzahl] |7"], ["zoe", "8"]]
    for options in ([], ["--column", "Username"]):
        with pytest.raises(GraderError, match="say which column"):
            instructor.export("blackboard", sheet, *options)
    assert rows_in(instructor.export("blackboard", sheet, "--column", "midterm")["grades"])[1] == [
        "zoe",
        "11.50",
    ]
    assert "They replace 1 mark" in instructor.said


def test_the_mail_merge_has_each_address_and_report(instructor):
    instructor.grade(DOWNLOADS["gradescope"])
    files = instructor.export("gradescope")
    _, *rows = rows_in(files["mail-merge"])
    assert (list(files), [row[0] for row in rows]) == (
        ["mail-merge"],
        ["sam2@example.org", "zoe@example.org", "sam1@example.org"],
    )
    assert ZOE in Path(rows[1][-1]).read_text(encoding="utf-8")


def test_no_cell_that_we_write_starts_a_formula_and_markup_stays_text(instructor):
    name = '=HYPERLINK("x")<b>#set *a*'
    instructor.grade({f"{name}_101_assignsubmission_file_hw3.csv": SLIPPED}, None, "--pdf")
    assert (
        rows_in(instructor.export("moodle")["grades"])[1][1]
        == rows_in(instructor.reports / "grades.csv")[1][1]
        == f"'{name}"
    )
    assert name in text_of(instructor.reports / "students" / "101.pdf")


def text_of(pdf):
    return "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf.read_bytes()))


def test_a_pdf_has_the_annotated_page_and_follows_decisions(instructor):
    instructor.grade(
        {"a.jpg": (ROOT / "submissions" / "sample-handwritten.jpg").read_bytes(), "b.csv": b""}, None, "--pdf"
    )
    pdf = instructor.reports / "students" / "a.pdf"
    assert all(fact in text_of(pdf) for fact in ("23 / 24", "0.1512", "0.1152", "Your page: a.jpg"))
    assert any(
        found.type == pypdfium2.raw.FPDF_PAGEOBJ_IMAGE
        for page in pypdfium2.PdfDocument(pdf.read_bytes())
        for found in page.get_objects()
    )
    instructor.command("decide", instructor.reports, "a", "--total", 7, "--by", "TA", "--note", "Agreed")
    assert "7 / 24" in text_of(pdf)
    instructor.grade({"b.csv": b""})
    assert [page.name for page in pdf.parent.iterdir()] == ["b.html"]
