from grader.report.folder import page_names
from grader.report.student.report import Report
from tests.samples import KEY, graded, published


def write(path, ids):
    graded(path, dict.fromkeys(ids, KEY))
    return {page.name for page in (path / "reports" / "students").iterdir()}


def test_any_id_gets_its_own_page_inside_the_folder(tmp_path):
    ids = ["00/ENG00/002", "00_ENG00_002", "../up", "Sam", "sam", "CON", "é" * 300, "a:b"]
    assert len({name.lower() for name in write(tmp_path, ids)}) == len(ids)
    assert page_names(["0012345", "Sam Lee"]) == {"0012345": "0012345.html", "Sam Lee": "Sam Lee.html"}


def test_regrading_removes_our_stale_pages_and_nothing_else(tmp_path):
    write(tmp_path, ["a", "b"])
    (tmp_path / "reports" / "students" / "notes.html").touch()
    assert write(tmp_path, ["a"]) == {"a.html", "notes.html"}


def test_regrading_brings_back_what_was_deleted(tmp_path):
    write(tmp_path, ["a", "b"])
    (tmp_path / "reports" / "students" / "a.html").unlink()
    (tmp_path / "reports" / "grades.csv").unlink()
    assert write(tmp_path, ["a", "b"]) == {"a.html", "b.html"}
    assert list(published(tmp_path / "reports")) == ["a", "b"]


def test_a_page_that_cannot_be_drawn_holds_one_student(tmp_path, monkeypatch):
    draw = Report.html
    monkeypatch.setattr(Report, "html", lambda r: 1 / 0 if r.result.id == "a" and r.result.cells else draw(r))
    write(tmp_path, ["a", "b"])
    assert [one["status"] for one in published(tmp_path / "reports").values()] == ["needs_review", "graded"]
