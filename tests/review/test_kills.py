"""Processes that die, and processes that race."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPException
from itertools import count
from threading import Timer

import pytest

from grader.classroom.desk import Desk
from grader.results.decisions import Decision, Kind
from tests.review.visitor import Visitor
from tests.samples import KEY, X4, changed, graded, labelled, published, run, to_bytes

SMUDGED = labelled(changed({(4, 2): "0.6?88"}))
# Dies without any cleaning up, just before its Nth commit or its Nth file is put in place.
DIE = """
import os, pathlib, sqlite3, sys
from grader import cli
from grader.classroom import run
left, connect, replace = int(sys.argv.pop(1)), sqlite3.connect, pathlib.Path.replace
def step(statement="COMMIT"):
    global left
    if statement == "COMMIT" and not (left := left - 1):
        os._exit(9)
def traced(*a, **k):
    (db := connect(*a, **k)).set_trace_callback(step)
    return db
sqlite3.connect, pathlib.Path.replace = traced, lambda *a: step() or replace(*a)
run.run_all = lambda work, tasks, *_: ((task, work(task)) for task in tasks)
cli.main()
"""


def deaths(reports, *arguments):
    """Runs a command again and again, killing it one step later each time, until it gets to its end."""
    before = reports.with_name("before")
    shutil.copytree(reports, before)
    for moment in count(1):
        shutil.rmtree(reports)
        shutil.copytree(before, reports)
        status = subprocess.run(
            [sys.executable, "-c", DIE, str(moment), *map(str, arguments)], capture_output=True
        ).returncode
        assert status in (0, 9)
        assert all(page.read_bytes().endswith(b"</html>") for page in reports.rglob("*.html"))
        assert json.loads((reports / "results.json").read_bytes())["students"]
        with closing(Desk(reports)) as desk:
            yield published(reports)["a"]["score"], len(desk.log())
        if status == 0:
            assert moment > 4
            return


def test_a_decision_that_is_killed_is_either_whole_or_absent(tmp_path):
    graded(tmp_path, {"a": KEY})
    seen = list(
        deaths(tmp_path / "reports", "decide", tmp_path / "reports", "a", 2, 5, "--value", 9, "--by", "TA")
    )
    assert seen == [(24, 0), *[(23, 1)] * (len(seen) - 1)]


def test_a_regrade_that_is_killed_leaves_the_old_run_or_the_new(tmp_path):
    graded(tmp_path, {"a": KEY})
    with closing(Desk(tmp_path / "reports")) as desk:
        desk.decide("a", [Decision(Kind.READING, (2, 5), "9")], "TA")
    (tmp_path / "rubric.toml").write_text(X4.replace("points = 24", "points = 48"), encoding="utf-8")
    (tmp_path / "a.csv").write_bytes(to_bytes(KEY))
    seen = deaths(
        tmp_path / "reports",
        "grade",
        tmp_path / "rubric.toml",
        tmp_path / "a.csv",
        "-o",
        tmp_path / "reports",
    )
    assert set(seen) == {(23, 1), (46, 1)}


def test_a_decision_made_while_the_workers_are_busy_is_in_the_new_run(tmp_path):
    graded(tmp_path, {"a": SMUDGED})

    def meanwhile(steps, _):
        yield from steps
        with closing(Desk(tmp_path / "reports")) as desk:
            desk.decide("a", [Decision(Kind.READING, (4, 2), "0.9")], "TA")

    graded(tmp_path, {"a": SMUDGED}, f"# Edited\n{X4}", jobs=1, progress=meanwhile)
    assert published(tmp_path / "reports")["a"]["decisions"] == [1]


def clear_queue(address):
    """Answers until the queue is clear or the server is gone, and gives the students who were saved."""
    visitor, saved = Visitor(address), []
    with suppress(OSError, HTTPException):
        while student := visitor.question().get("student"):
            saved += [student] * visitor.answer("0.6088")
    return saved


def test_two_tas_and_a_regrade_at_once_lose_nothing(tmp_path, serve):
    (tmp_path / "class").mkdir()
    for n in range(40):
        (tmp_path / "class" / f"s{n:02}.csv").write_bytes(to_bytes(SMUDGED))

    def regrade(n):
        (tmp_path / "rubric.toml").write_text(f"# Edit {n}\n{X4}", encoding="utf-8")
        return run("grade", "rubric.toml", "class", "--jobs", 1, cwd=tmp_path).returncode

    regrade(0)
    addresses = [serve(tmp_path / "reports")[1] for _ in range(2)]
    with ThreadPoolExecutor() as threads:
        status = threads.submit(regrade, 1)
        saved = [student for found in threads.map(clear_queue, addresses) for student in found]
    students = published(tmp_path / "reports")
    assert (status.result(), sorted(saved)) == (0, list(students))
    assert {(one["status"], one["score"], len(one["decisions"])) for one in students.values()} == {
        ("graded", 24, 1)
    }


@pytest.mark.parametrize("seconds", [0.3, 0.5])
def test_a_server_that_is_killed_loses_no_decision_that_it_confirmed(tmp_path, serve, seconds):
    graded(tmp_path, {f"s{n:02}": SMUDGED for n in range(40)})
    server, address = serve(tmp_path / "reports")
    (visitor := Visitor(address)).question()
    assert visitor.answer("0.6088")
    Timer(seconds, server.kill).start()
    saved = ["s00", *clear_queue(address)]
    server.wait()
    Desk(tmp_path / "reports").close()
    assert all(published(tmp_path / "reports")[student]["status"] == "graded" for student in saved)
