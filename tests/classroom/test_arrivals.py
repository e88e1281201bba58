"""A download as it comes into a class."""

import sqlite3
import zipfile
from contextlib import closing

from tests.lms.downloads import RIGHT, attempt


def test_the_deadline_is_remembered_until_another_is_given(instructor):
    files = attempt("Sam Sample", "sam", "03-09-00-00", {"a.csv": RIGHT})
    assert instructor.grade(files, None, "--due", "2026-03-02 17:00")["sam"]["late"]
    files |= attempt("Ann Sample", "ann", "04-09-00-00", {"a.csv": RIGHT})
    assert [one["late"] for one in instructor.grade(files).values()] == [True, True]
    assert "The deadline of the last run, 2026-03-02 17:00" in instructor.said
    students = instructor.grade(files, None, "--due", "2026-03-03 17:00")
    assert (students["ann"]["late"], students["sam"]["late"]) == (True, False)


def test_lateness_outlasts_a_gradebook_that_did_not_keep_the_deadline(instructor):
    files = attempt("Sam Sample", "sam", "03-09-00-00", {"a.csv": RIGHT})
    instructor.grade(files, None, "--due", "2026-03-02 17:00")
    with closing(sqlite3.connect(instructor.reports / "gradebook.sqlite")) as db, db:
        db.execute("UPDATE assignments SET setting = json_remove(setting, '$.due')")
    assert instructor.grade(files)["sam"]["late"]


def test_no_name_in_a_zip_leads_out_of_a_folder(instructor, tmp_path):
    names = [
        "../../1-2 - Sam Sample - Mar 2, 2026 905 AM - a.csv",
        "/3-2 - ..\\.. - Mar 2, 2026 905 AM/a.csv",
    ]
    instructor.grade(dict.fromkeys(names, RIGHT), [["OrgDefinedId", "Name"], ["7", "Sam Sample"]])
    with zipfile.ZipFile(instructor.export("brightspace")["feedback"]) as archive:
        assert archive.namelist() == ["1-2 - Sam Sample - Mar 2, 2026 905 AM/feedback.html"]
    assert {path.name for path in tmp_path.iterdir()} == {"download.zip", "sheet.csv", "reports"}
