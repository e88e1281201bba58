import os
import sqlite3
import time
from contextlib import closing

import pytest

from grader import batch
from grader.errors import GraderError
from grader.gradebook import GRADEBOOK, Readings, open_gradebook, readings
from grader.ingest import Ocr, find_submissions
from grader.pool import Lost, run_all
from tests.classroom import ROOT, X4, solution_of

SAMPLE = (ROOT / "submissions" / "sample-handwritten.jpg").read_bytes()


def misbehave(task):
    if task == "crash":
        os._exit(1)
    if task == "hang":
        time.sleep(600)
    return task, os.getpid()


def test_a_crash_or_a_hang_costs_one_task():
    outcomes = dict(run_all(misbehave, ["a", "crash", "b", "hang", "c", "d"], jobs=2, seconds=8))
    assert (outcomes.pop("crash"), outcomes.pop("hang")) == (Lost(timed_out=False), Lost(timed_out=True))
    assert {task: outcome[0] for task, outcome in outcomes.items()} == {task: task for task in "abcd"}


def test_a_worker_is_kept_from_task_to_task():
    assert len({pid for _, (_, pid) in run_all(misbehave, "abc", jobs=1, seconds=60)}) == 1


def test_a_lost_submission_needs_review_and_still_has_a_page(tmp_path):
    submissions = find_submissions([ROOT / "submissions" / "sample-flawless.csv"])
    [(result, page)] = batch.grade_class(
        submissions, solution_of(), tmp_path, Ocr.AUTO, jobs=1, seconds=0.001
    )
    assert (result.status, result.score) == ("needs_review", None)
    assert "not finished in 0.001 seconds" in page


def test_a_changed_rubric_or_name_reads_nothing_again(tmp_path, monkeypatch):
    submissions = find_submissions([ROOT / "submissions" / "sample-handwritten.jpg"])
    [(first, _)] = batch.grade_class(submissions, solution_of(), tmp_path, Ocr.AUTO, jobs=1, seconds=120)
    with closing(open_gradebook(tmp_path)) as connection:
        fresh = readings.read_file("renamed.jpg", SAMPLE)
        monkeypatch.setattr(readings, "read_file", None)
        stored = Readings(connection, Ocr.AUTO).read("renamed.jpg", SAMPLE)
    assert (stored.pages, stored.tables[0].rows[3][3].text) == (fresh.pages, "0.1512")
    assert stored.tables[0].rows[3][3].evidence.log_likelihood("0.1512") > -1
    second, _, newly_read = batch._Desk(
        solution_of(X4.replace("points = 24", "points = 48")).rubric, tmp_path, Ocr.AUTO
    )(submissions[0])
    assert (first.score, second.score, newly_read) == (23, 46, [])


def test_another_engine_or_a_damaged_entry_is_read_again(tmp_path):
    with closing(open_gradebook(tmp_path)) as connection:
        first, other = Readings(connection, Ocr.AUTO), Readings(connection, Ocr.TESSERACT)
        document = first.read("a.csv", b"1,2,3")
        first.store(first.fresh)
        other.read("a.csv", b"1,2,3")
        connection.execute("UPDATE readings SET document = x'00'")
        assert first.read("a.csv", b"1,2,3") == document
        assert (len(first.fresh), len(other.fresh)) == (2, 1)


@pytest.mark.parametrize(
    ("pragma", "message"), [("user_version = 99", "newer version"), ("application_id = 1", "another program")]
)
def test_a_gradebook_that_is_not_ours_to_change_is_refused(tmp_path, pragma, message):
    open_gradebook(tmp_path).close()
    with closing(sqlite3.connect(tmp_path / GRADEBOOK)) as connection:
        connection.execute(f"PRAGMA {pragma}")
    with pytest.raises(GraderError, match=message):
        open_gradebook(tmp_path)
