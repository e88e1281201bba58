import os
import time

from grader.classroom.outcomes import Outcomes
from grader.classroom.pool import Lost, run_all
from grader.gradebook import readings
from tests.samples import KEY, ROOT, X4, changed, graded, published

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


def test_a_lost_submission_needs_review_and_is_tried_again_next_time(tmp_path):
    graded(tmp_path, {"a": SAMPLE}, seconds=0.001)
    assert "not finished in 0.001 seconds" in published(tmp_path / "reports")["a"]["note"]
    assert graded(tmp_path, {"a": SAMPLE}).summaries[0].score == 23


def test_a_changed_rubric_or_name_reads_no_picture_again(tmp_path, monkeypatch):
    graded(tmp_path, {"a": SAMPLE})
    monkeypatch.setattr(readings, "read_file", None)
    assert graded(tmp_path, {"b": SAMPLE}, X4.replace("points = 24", "points = 48")).summaries[0].score == 46


def test_a_run_that_lacks_earlier_work_says_so(tmp_path):
    graded(tmp_path, {"a": KEY, "b": KEY})
    assert "The last run had work from a, and this one has none" in graded(tmp_path, {"b": KEY}).notices[0]


def test_only_what_has_changed_is_marked_again(tmp_path, monkeypatch):
    graded(tmp_path, {"a": KEY, "b": KEY})
    marked, record = [], Outcomes.record
    monkeypatch.setattr(Outcomes, "record", lambda self, case: marked.append(case.id) or record(self, case))
    graded(tmp_path, {"a": KEY, "b": changed({(2, 5): "0.9"})})
    assert marked == ["b"]
    assert [one["score"] for one in published(tmp_path / "reports").values()] == [24, 23]
