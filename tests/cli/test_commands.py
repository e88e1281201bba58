import csv
import json
import os
import shutil

import pytest

from grader.ingest import one_submission
from grader.results import grading
from tests.samples import KEY, ROOT, X4, labelled, run, solution_of, to_bytes

RUBRIC = ROOT / "rubrics" / "heat-x4.toml"
SAMPLES = {
    "sample-carried": 23,
    "sample-flawless": 24,
    "sample-miscopied": 23.5,
    "sample-missing-level": 20,
    "sample-handwritten": 23,
}
BAD = {"empty.csv": b"", "corrupt.xlsx": b"PK\x03\x04junk", "prose.txt": b"I could not do it."}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assert run("init", folder).returncode == 0
    for name, data in {**BAD, "0012345.csv": to_bytes(KEY), "=1+1 [red]é.csv": to_bytes(KEY)}.items():
        (folder / "submissions" / name).write_bytes(data)
    process = run("grade", "rubric.toml", "submissions", cwd=folder)
    assert process.returncode == 0, process.stderr
    results = json.loads((folder / "reports" / "results.json").read_text())
    return folder / "reports", process.stdout, {student["id"]: student for student in results["students"]}


def test_the_sample_class_has_the_marks_that_its_names_promise(graded):
    assert {name: graded[2][name]["score"] for name in SAMPLES} == SAMPLES


def test_results_have_the_documented_fields(graded):
    student = graded[2]["sample-carried"]
    assert {
        "name": None,
        "files": ["sample-carried.xlsx"],
        "status": "graded",
        "note": None,
        "out_of": 24,
    }.items() <= student.items()
    [slip] = [cell for cell in student["cells"] if cell["cause"]]
    assert {
        "i": 4,
        "j": 2,
        "written": "0.6008",
        "expected": 0.6088,
        "verdict": "slip",
        "origins": [],
    }.items() <= slip.items()
    assert [cell["origins"] for cell in student["cells"] if cell["verdict"] == "carried"] == [[[4, 2]]] * 5


@pytest.mark.parametrize(
    ("name", "reason"), [("empty", "is empty"), ("corrupt", "damaged"), ("prose", "no table")]
)
def test_a_bad_file_holds_its_student_with_the_reason(graded, name, reason):
    _, printed, students = graded
    assert (students[name]["status"], students[name]["score"], students[name]["cells"]) == (
        "needs_review",
        None,
        [],
    )
    assert reason in students[name]["note"]
    assert students[name]["note"] in printed


def test_the_grade_sheet_agrees_and_keeps_ids_as_text(graded):
    with (graded[0] / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        scores = {row["id"]: row["score"] for row in csv.DictReader(file)}
    held = {"empty": "", "corrupt": "", "prose": ""}
    assert scores == {
        "0012345": "24",
        "'=1+1 [red]é": "24",
        **held,
        **{name: str(score) for name, score in SAMPLES.items()},
    }


def test_every_student_has_a_page_and_the_summary_says_where(graded):
    reports, printed, students = graded
    assert {page.stem for page in (reports / "students").iterdir()} == set(students)
    assert os.path.join("reports", "index.html") in printed  # noqa: PTH118


def test_a_fault_of_ours_holds_one_student(monkeypatch):
    monkeypatch.setattr(grading, "assess", lambda *_: 1 / 0)
    result = grading.grade(one_submission([ROOT / "submissions" / "sample-flawless.csv"]), solution_of())
    assert (result.status, result.score) == ("needs_review", None)
    assert "fault in the grader" in result.note


def test_a_wrong_rubric_exits_2_and_names_the_file_and_key(tmp_path):
    (tmp_path / "r.toml").write_text(X4.replace("steps =", "stps ="))
    process = run("grade", "r.toml", ROOT / "submissions", cwd=tmp_path)
    assert (process.returncode, process.stderr) == (
        2,
        "Error: r.toml: method.stps: is not a known key; did you mean steps?\n",
    )
    assert not (tmp_path / "reports").exists()


def test_check_explains_the_slip_and_writes_nothing(tmp_path):
    process = run(
        "check",
        RUBRIC,
        ROOT / "submissions" / "sample-miscopied.md",
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert "23.5 / 24" in process.stdout
    assert "You wrote 0.6008; it should be 0.6088." in process.stdout
    assert list(tmp_path.iterdir()) == []


def test_solve_prints_the_key_in_each_format():
    key = json.loads(run("solve", RUBRIC, "--format", "json").stdout)
    assert (key["x"][3], key["t"][3], key["u"]) == (0.6, 0.06, [list(map(float, level)) for level in KEY])
    assert list(csv.reader(run("solve", RUBRIC, "--format", "csv").stdout.splitlines())) == labelled(KEY)
    assert "0.7079" in run("solve", RUBRIC, env=os.environ | {"COLUMNS": "30"}).stdout


def test_read_shows_the_text_as_written(tmp_path):
    (tmp_path / "w.md").write_text("| 0,2 | **1.6e-3** | - |\n| 0,4 | 0.5 | 1 |")
    [table] = json.loads(run("read", tmp_path / "w.md", "--format", "json").stdout)["tables"]
    assert table["rows"] == [["0,2", "**1.6e-3**", None], ["0,4", "0.5", "1"]]
    assert run("read", tmp_path / "absent.csv").returncode == 2


def test_read_lists_every_number_once_in_a_table_or_not(tmp_path):
    (tmp_path / "w.md").write_text("With h = 0.10 we get\n\n| 0,2 | **\u22121.60** |\n| 0,4 | 0.5 |", "utf-8")
    numbers = json.loads(run("read", tmp_path / "w.md", "--format", "json").stdout)["numbers"]
    assert [(one["text"], one["box"]) for one in numbers] == [
        (text, None) for text in ("0.10", "0.2", "-1.60", "0.4", "0.5")
    ]


def test_read_gives_the_box_of_a_number_in_a_picture():
    photo = ROOT / "submissions" / "sample-handwritten.jpg"
    numbers = json.loads(run("read", photo, "--format", "json").stdout)["numbers"]
    boxes = {one["text"]: one["box"] for one in numbers}
    (_, top, right, bottom), beside, below = boxes["0.0128"], boxes["0.0656"], boxes["0.0328"]
    assert right < beside[0] and top < (beside[1] + beside[3]) / 2 < bottom < below[3]
    assert {one["page"] for one in numbers} == {1}


def test_init_overwrites_nothing_and_hands_out_the_project_s_own_samples(tmp_path):
    shutil.copy(ROOT / "rubrics" / "euler.toml", tmp_path / "rubric.toml")
    assert "Kept" in run("init", tmp_path).stdout
    assert "Euler" in (tmp_path / "rubric.toml").read_text()
    assert {path.name: path.read_bytes() for path in (tmp_path / "submissions").iterdir()} == {
        path.name: path.read_bytes() for path in (ROOT / "submissions").glob("sample-*")
    }
    assert (ROOT / "grader" / "starter" / "rubric.toml").read_text() == X4


def test_a_roster_is_never_written_over(tmp_path):
    (roster := tmp_path / "grades.csv").write_text("id,name\n1,Sample One\n")
    process = run("grade", RUBRIC, ROOT / "submissions", "--roster", roster, "-o", tmp_path)
    assert "move or rename the roster" in process.stderr
    assert roster.read_text() == "id,name\n1,Sample One\n"


@pytest.mark.parametrize("due", ["2026-03-02", "2026-02-30 17:00", "Monday"])
def test_a_deadline_without_a_date_and_a_time_is_refused_in_plain_words(tmp_path, due):
    refused = run("grade", RUBRIC, tmp_path, "-o", tmp_path / "reports", "--due", due)
    assert refused.returncode == 2
    assert f'"{due}" is not a date with a time; write it like "2026-03-02 17:00".' in refused.stderr


def test_a_sample_rubric_is_copied_by_name_and_solved(tmp_path):
    assert run("init", "--like", "system", cwd=tmp_path).returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["rubric.toml"]
    key = json.loads(run("solve", "rubric.toml", "--format", "json", cwd=tmp_path).stdout)
    assert (key["columns"], key["t"][:2], key["u"][0]) == (["y", "z"], [0, 0.2], [1, 0.5])
    assert "was not written" in run("init", "--like", "newton", cwd=tmp_path).stdout
    assert "system" in (tmp_path / "rubric.toml").read_text(encoding="utf-8")
    refused = run("init", "other", "--like", "../pyproject", cwd=tmp_path)
    assert (refused.returncode > 0, "bisection" in refused.stderr, (tmp_path / "other").exists()) == (
        True,
        True,
        False,
    )
