import json

from grader import batch
from grader.batch import drawn
from grader.report.folder import page_names, write_reports
from grader.result import Result
from tests.classroom import KEY, marked, solution_of


def write(path, ids):
    results = [Result(student, (), 24, marked(KEY)) for student in ids]
    write_reports(path, [drawn(result, solution_of()) for result in results], ids, solution_of())
    return {page.name for page in (path / "students").iterdir()}


def test_any_id_gets_its_own_page_inside_the_folder(tmp_path):
    ids = ["00/ENG00/002", "00_ENG00_002", "../up", "Sam", "sam", "CON", "é" * 300, "a:b"]
    assert len({name.lower() for name in write(tmp_path, ids)}) == len(ids)
    assert page_names(["0012345", "Sam Lee"]) == {"0012345": "0012345.html", "Sam Lee": "Sam Lee.html"}


def test_regrading_removes_our_stale_pages_and_nothing_else(tmp_path):
    write(tmp_path, ["a", "b"])
    (tmp_path / "students" / "notes.html").touch()
    assert write(tmp_path, ["a"]) == {"a.html", "notes.html"}


def test_a_page_that_cannot_be_drawn_holds_one_student(tmp_path, monkeypatch):
    draw = batch.student_page
    monkeypatch.setattr(batch, "student_page", lambda r, s: 1 / 0 if r.id == "a" and r.cells else draw(r, s))
    write(tmp_path, ["a", "b"])
    students = json.loads((tmp_path / "results.json").read_text())["students"]
    assert [student["status"] for student in students] == ["needs_review", "graded"]
