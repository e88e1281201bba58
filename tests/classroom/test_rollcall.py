"""A class against its roster."""

from tests.lms.downloads import RIGHT, ZOE, worksheet
from tests.samples import published

ROWS = [["Student ID", "Name"], ["0012345", "Sam Sample"], ["00/ENG00/002", "Sam Sample"], ["0012346", ZOE]]


def test_letters_that_a_roster_has_lost_are_taken_from_the_download(instructor):
    students = instructor.grade({"张三_1_assignsubmission_file/a.csv": RIGHT}, worksheet((1, "??")))
    assert (students["1"]["name"], students["1"]["status"]) == ("张三", "graded")
    assert "an encoding that lacks their letters" in instructor.said


def test_a_doubtful_match_is_held_settled_and_remembered(instructor):
    files = {"Sam Sample.csv": RIGHT, "stranger.csv": RIGHT}
    students = instructor.grade(files, ROWS)
    assert {name: one["status"] for name, one in students.items()} == {
        "0012346": "not_submitted",
        "Sam Sample": "needs_review",
        "stranger": "needs_review",
    }
    assert "stranger: it matches nobody on the roster" in instructor.said
    assert "roster" not in (instructor.reports / "students" / "Sam Sample.html").read_text(encoding="utf-8")
    instructor.command("decide", instructor.reports, "Sam Sample", "--identity", "00/ENG00/002", "--by", "TA")
    instructor.command("decide", instructor.reports, "stranger", "--identity", "0012346", "--by", "TA")
    students = published(instructor.reports)
    assert {name: (one["status"], one["student_number"]) for name, one in students.items()} == {
        "0012345": ("not_submitted", "0012345"),
        "Sam Sample": ("graded", "00/ENG00/002"),
        "stranger": ("graded", "0012346"),
    }
    assert instructor.grade(files, ROWS) == instructor.grade(files) == students
    assert (
        instructor.grade(files | {"stranger.csv": RIGHT + b"\n"}, ROWS)["stranger"]["status"]
        == "needs_review"
    )


def test_work_on_paper_can_be_marked_for_a_student_who_sent_nothing(instructor):
    instructor.grade({"0012345.csv": RIGHT}, ROWS)
    instructor.command(
        "decide", instructor.reports, "0012346", "--total", 20, "--by", "TA", "--note", "On paper"
    )
    assert published(instructor.reports)["0012346"]["status"] == "graded"
    students = instructor.grade({"0012345.csv": RIGHT, "scan.txt": b"0012346\n\n" + RIGHT}, ROWS)
    assert (students["0012346"]["score"], students["scan"]["status"]) == (20, "needs_review")
