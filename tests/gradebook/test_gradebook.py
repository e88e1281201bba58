import sqlite3
from contextlib import closing

import pytest

from grader.classroom.desk import Desk
from grader.errors import GraderError
from grader.gradebook import GRADEBOOK, files, open_gradebook, readings
from grader.ingest import Ocr, SubmittedFile
from grader.results.decisions import Decision, Kind
from tests.samples import KEY, ROOT, graded, published, run_here

FIRST_VERSION = """
    CREATE TABLE readings (file_hash TEXT NOT NULL, reader TEXT NOT NULL, document BLOB NOT NULL, PRIMARY KEY (file_hash, reader));
    INSERT INTO readings VALUES ('abc', 'auto-1', x'01');
    PRAGMA application_id = 1196573778;
    PRAGMA user_version = 1;
"""


def sql(path, script):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        return db.executescript(script) if ";" in script else db.execute(script).fetchall()


def test_the_first_version_is_backed_up_and_opens_whole(tmp_path):
    (reports := tmp_path / "reports" / "students").mkdir(parents=True)
    (reports / "gone.html").touch()
    (reports := reports.parent).joinpath("results.json").write_text(
        '{"students": [{"id": "gone", "report": "students/gone.html"}]}'
    )
    sql(reports / GRADEBOOK, FIRST_VERSION)
    with pytest.raises(GraderError, match="run `grader grade`"):
        Desk(reports)
    graded(tmp_path, {"a": KEY})
    for name, version in ((GRADEBOOK, 2), ("gradebook.v1.backup.sqlite", 1)):
        assert sql(reports / name, "SELECT * FROM readings, pragma_user_version") == [
            ("abc", "auto-1", b"\1", version)
        ]
    assert [page.name for page in (reports / "students").iterdir()] == ["a.html"]


@pytest.mark.parametrize(
    ("pragma", "message"), [("user_version = 99", "newer version"), ("application_id = 1", "another program")]
)
def test_a_gradebook_that_is_not_ours_to_change_is_refused(tmp_path, pragma, message):
    open_gradebook(tmp_path).close()
    sql(tmp_path / GRADEBOOK, f"PRAGMA {pragma}")
    with pytest.raises(GraderError, match=message):
        open_gradebook(tmp_path)


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE decisions SET who = 'other'",
        "DELETE FROM decisions",
        "REPLACE INTO decisions SELECT * FROM decisions",
    ],
)
def test_the_log_is_append_only(tmp_path, change):
    graded(tmp_path, {"a": KEY})
    with closing(Desk(tmp_path / "reports")) as desk:
        desk.decide("a", [Decision(Kind.READING, (1, 1), "0.5")], "TA")
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        sql(tmp_path / "reports" / GRADEBOOK, change)


def test_another_engine_or_a_damaged_entry_is_read_again(tmp_path, monkeypatch):
    read_file = readings.read_file
    monkeypatch.setattr(readings, "read_file", lambda name, *_: read_file(name, b"1,2,3"))
    with closing(open_gradebook(tmp_path)) as db:
        [file] = files.keep(db, [SubmittedFile("a.jpg", ROOT / "submissions" / "sample-handwritten.jpg")])
        first, other = readings.Readings(db, Ocr.AUTO), readings.Readings(db, Ocr.TESSERACT)
        document = first.read(file)
        readings.store(db, first.fresh)
        assert (first.read(file), other.read(file)) == (document, document)
        db.execute("UPDATE readings SET document = x'00'")
        assert first.read(file) == document
        assert (len(first.fresh), len(other.fresh)) == (2, 1)


def test_a_class_that_another_version_marked_is_marked_again_from_the_gradebook(tmp_path, monkeypatch):
    graded(tmp_path, {"a": KEY})
    sql(
        tmp_path / "reports" / GRADEBOOK,
        "UPDATE assignments SET grader = 'old'; UPDATE results SET basis = '', summary = 'old';",
    )
    monkeypatch.setattr("grader.classroom.run.run_all", run_here)
    with closing(Desk(tmp_path / "reports")) as desk:
        assert (desk.was_marked_again, desk.students()[0].score) == (True, 24)
    assert published(tmp_path / "reports")["a"]["score"] == 24
