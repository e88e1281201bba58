"""Every member of a group gets its mark and its report, and nobody else does."""

import json
import zipfile
from contextlib import closing

import pytest

from grader.classroom.desk import Desk
from grader.errors import GraderError
from grader.lms.people import Person
from grader.results.decisions import Decision, Kind
from tests.lms.downloads import RIGHT, SHEETS, SLIPPED, column_in, rows_in, worksheet
from tests.samples import KEY, changed, labelled, to_bytes

# Each group's number is that of a participant in the other.
FOLDERS = {
    "Red Pandas_3_assignsubmission_file/a.csv": RIGHT,
    "RD 2_1_assignsubmission_file/a.csv": SLIPPED,
}
MEMBERS = [
    (1, "Ann Sample", {"Group": "Red_Pandas"}),
    (2, "Bo_b Sample", {"Group": "Red_Pandas"}),
    (3, "Cal Sample", {"Group": "R&D 2"}),
    (4, "Dee Sample", {"Group": "R&D 2"}),
    (5, "Eve Sample", {"Group": "Idle"}),
]
WORKSHEET = worksheet(*MEMBERS, groups=True)
MARKS = {f"Participant {n}": mark for n, mark in enumerate(["24.00", "24.00", "23.00", "23.00"], 1)}


def scores(students):
    return {
        student: one["score"] if one["status"] == "graded" else one["status"]
        for student, one in students.items()
    }


@pytest.mark.parametrize(("roster", "sheet"), [(WORKSHEET, WORKSHEET), (WORKSHEET, None), (None, WORKSHEET)])
def test_a_moodle_group_s_mark_and_report_go_to_its_members(instructor, roster, sheet):
    instructor.grade(FOLDERS, roster)
    files = instructor.export("moodle", sheet)
    assert column_in(files["grades"], "Grade") == MARKS
    with zipfile.ZipFile(files["feedback"]) as archive:
        slipped = {name.split("_")[1]: b"0.9514" in archive.read(name) for name in archive.namelist()}
    assert slipped == {"1": False, "2": False, "3": True, "4": True}


def test_the_groups_are_remembered_with_the_roster_and_found_in_another_language(instructor):
    german = [[{"Group": "Gruppe"}.get(cell, cell) for cell in row] for row in WORKSHEET]
    students = instructor.grade(FOLDERS, german)
    assert scores(students) == {"1": 24, "2": 24, "3": 23, "4": 23, "5": "not_submitted"}
    assert [one["group"] for one in students.values()] == ["Red_Pandas"] * 2 + ["R&D 2"] * 2 + [None]
    assert instructor.grade(FOLDERS) == students


@pytest.mark.parametrize(
    "sheet",
    [
        worksheet(*(one[:2] for one in MEMBERS)),
        worksheet(*((*one[:2], {"Group": "Other"}) for one in MEMBERS), groups=True),
    ],
    ids=["no groups", "other groups"],
)
def test_a_group_s_number_is_never_taken_for_a_participant_s(instructor, sheet):
    instructor.grade(FOLDERS)
    assert column_in(instructor.export("moodle", sheet)["grades"], "Grade") == {}
    assert set(scores(instructor.grade(FOLDERS, sheet)).values()) == {"needs_review", "not_submitted"}
    assert "if it is a group's" in instructor.said


def test_without_the_worksheet_what_sounds_like_a_group_is_not_exported(instructor):
    instructor.grade({"Gruppe 1_3_assignsubmission_file/a.csv": RIGHT})
    with pytest.raises(GraderError, match="seem to be groups"):
        instructor.export("moodle")


def test_a_group_column_does_not_part_students_from_their_own_work(instructor):
    students = instructor.grade({"Ann Sample_1_assignsubmission_file/a.csv": RIGHT}, WORKSHEET)
    assert (scores(students)["1"], scores(students)["2"]) == (24, "not_submitted")


def test_someone_who_has_since_changed_group_is_left_out(instructor):
    instructor.grade(FOLDERS, WORKSHEET)
    moved = worksheet((1, "Ann Sample", {"Group": "Idle"}), *MEMBERS[1:], groups=True)
    assert "Participant 1" not in column_in(instructor.export("moodle", moved)["grades"], "Grade")
    assert "no longer has them in Red_Pandas" in instructor.said


def test_older_folders_keep_their_participant_and_work_from_no_group_is_held(instructor):
    folders = {
        "Red Pandas-Ann Sample_1_assignsubmission_file_/a.csv": RIGHT,
        "Default group_assignsubmission_file/a.csv": RIGHT,
    }
    sheet = worksheet(MEMBERS[0], (6, "Flo Sample", {"Group": "Default group"}), groups=True)
    assert scores(instructor.grade(folders, sheet)) == {"1": 24, "6": "needs_review"}


@pytest.mark.parametrize("name", ["redpandas_101_9001_hw.csv", "Red Pandas.csv"])
def test_any_roster_may_give_the_groups(instructor, name):
    roster = [
        ["name", "canvas_user_id", "group_name"],
        ["Ann Sample", "101", "Red Pandas"],
        ["Bob Sample", "102", "Red Pandas"],
        ["Cal Sample", "103", "Other"],
    ]
    assert scores(instructor.grade({name: RIGHT}, roster)) == {"101": 24, "102": 24, "103": "not_submitted"}


def test_a_tutorial_group_does_not_share_a_student_s_file(instructor):
    roster = [["Student ID", "Name", "Group"], ["1", "Ann Sample", "2"], ["2", "Bob Sample", "1"]]
    assert scores(instructor.grade({"1.csv": RIGHT}, roster)) == {"1": 24, "2": "not_submitted"}


def test_a_decision_on_the_work_goes_for_the_whole_group_and_an_adjustment_for_one(instructor):
    instructor.grade(FOLDERS, WORKSHEET)

    def after(*decision):
        marks = scores(instructor.decide(*decision, "--note", "Agreed"))
        return marks["1"], marks["3"], marks["4"]

    assert after("3", 2, 5, "--value", "0.2514") == (24, 24, 24)
    assert after("4", "--adjust", -2) == (24, 24, 22)
    assert after("4", "--undo", 2) == (24, 23, 21)
    assert after("3", "--undo", 5) == (24, 24, 22)
    assert after("3", "--total", 10) == (24, 10, 10)


def test_a_group_is_not_suspected_of_sharing_its_own_slips(instructor):
    work = to_bytes(labelled(changed({(1, 5): "0.1637", (4, 5): "0.7523"}, KEY)))
    instructor.grade(FOLDERS | {"RD 2_1_assignsubmission_file/a.csv": work}, WORKSHEET)
    assert json.loads((instructor.reports / "results.json").read_bytes())["shared_slips"] == []


ANN, BOB, TWIN, MIX = PEOPLE = (
    Person("Ann Sample", "7001"),
    Person("Bob Example", "7002"),
    Person("Ann Sample", "7003"),
    Person("Ann Example", "7004"),
)
ROSTER = [["Name", "Student ID"], *([one.name, one.number] for one in PEOPLE[:2])]


def test_partners_who_both_sign_share_the_mark_unless_one_has_work_of_their_own(instructor):
    files = {"7001.txt": b"Ann Sample 7001 and Bob Example 7002\n\n" + SLIPPED}
    students = instructor.grade(files, ROSTER)
    assert (scores(students), students["7002"]["partner_of"]) == ({"7001": 23, "7002": 23}, "7001")
    assert "Bob Example (7002), with 7001" in instructor.said
    assert instructor.grade(files) == students
    assert scores(instructor.grade(files | {"7002.csv": RIGHT})) == {"7001": 23, "7002": 24}


def test_without_a_roster_the_export_names_a_partner_who_has_no_mark(instructor):
    instructor.grade({"samplezoe_103_9001_hw.txt": b"Done with Absent Sample\n\n" + RIGHT})
    assert len(rows_in(instructor.export("canvas", SHEETS["canvas"])["grades"])[2:]) == 1
    assert "Absent Sample (0000005) has no mark, but is named" in instructor.said


def test_a_total_for_a_doubtful_partner_stays_apart_from_the_author_s(instructor):
    instructor.grade({"7001.txt": b"Done with Bob Example\n\n" + SLIPPED}, ROSTER)
    students = instructor.decide("7002", "--total", 0, "--note", "Absent")
    assert scores(students) == {"7001": 23, "7002": "needs_review"}
    instructor.decide("7001", "--total", 20, "--note", "Agreed")
    assert scores(instructor.decide("7002", "--identity", "none")) == {"7001": 20, "7002": "needs_review"}


def test_staff_say_whether_someone_who_is_only_named_is_a_partner(instructor):
    files = {"samplezoe_103_9001_hw.txt": b"Done with Absent Sample\n\n" + SLIPPED}
    assert scores(instructor.grade(files, SHEETS["canvas"]))["105"] == "needs_review"
    with pytest.raises(GraderError, match="say whether 105 shares it"):
        instructor.decide("105", "--identity", "0000004")
    assert scores(instructor.decide("105", "--identity", "0000005"))["105"] == 23
    rows = rows_in(instructor.export("canvas", SHEETS["canvas"])["grades"])
    assert [(row[1], row[6]) for row in rows[2:]] == [("103", "23.00"), ("105", "23.00")]
    assert scores(instructor.decide("105", "--identity", "none"))["105"] == "not_submitted"
    assert scores(instructor.grade(files | {"sampleabsent_105_9002_hw.csv": RIGHT}))["105"] == 24


def test_an_open_desk_follows_a_team_that_it_or_another_process_has_changed(instructor):
    instructor.grade({"7001.txt": b"Done with Bob Example\n\n" + SLIPPED}, ROSTER)
    with closing(Desk(instructor.reports)) as desk:

        def teammates():
            return [case.id for case in desk.teammates(desk.case("7001"))]

        assert teammates() == ["7002"]
        [parted] = desk.decide("7002", [Decision(Kind.IDENTITY, value="none")], "TA")
        assert teammates() == []
        instructor.decide("7002", "--undo", parted.number)
        assert teammates() == ["7002"]
