import html
import re
from contextlib import closing

import pytest
from werkzeug.test import Client

from benchmarks.formats import FORMATS
from grader.classroom.desk import Desk
from grader.review.app import create_app
from grader.review.guard import Guard
from tests.samples import X4, changed, graded, labelled, published

SMUDGED = labelled(changed({(4, 2): "0.6?88"}))


@pytest.fixture
def app(tmp_path):
    graded(tmp_path, {"a": SMUDGED, "b": SMUDGED, "page": "<html><script>alert(1)</script>"})
    with closing(Desk(tmp_path / "reports")) as desk:
        yield Guard(create_app(desk, "Sample TA"), "secret")


def answer(client, **headers):
    fields = dict(
        re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', client.get("/secret/queue").text)[:6]
    )
    return client.post("/secret/queue", data=fields | {"value": "0.6088"}, headers=headers)


@pytest.mark.parametrize("path", ["/", "/queue", "/wrong/queue", "/secre/", "/static/desk.css", "/é/"])
def test_nothing_is_served_without_the_token(app, path):
    assert Client(app).get(path).status_code == 403


def test_another_host_is_refused(app):
    hosts = ["127.0.0.1:5000", "localhost", "example.org", "localhost.example.org"]
    assert [Client(app).get("/secret/", headers={"Host": host}).status_code for host in hosts] == [
        200,
        200,
        403,
        403,
    ]


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://example.org"},
        {"Origin": "null"},
        {"Origin": "http://localhost:81"},
        {"Sec-Fetch-Site": "same-site"},
        {"Referer": "http://example.org/"},
    ],
)
def test_a_write_from_another_site_is_refused(app, headers, tmp_path):
    assert answer(Client(app), **headers).status_code == 403
    assert published(tmp_path / "reports")["a"]["decisions"] == []
    assert answer(Client(app), Origin="http://localhost").status_code == 303


@pytest.mark.parametrize(
    "path",
    [
        "static/../app.py",
        "static/%2e%2e/app.py",
        "gradebook.sqlite",
        "report?id=../index",
        "original?id=a&hash=../../gradebook.sqlite",
    ],
)
def test_no_path_leads_to_another_file(app, path):
    assert Client(app).get(f"/secret/{path}").status_code == 404


def test_a_report_that_links_out_of_the_folder_is_not_served(app, tmp_path):
    assert Client(app).get("/secret/report?id=a").status_code == 200
    (tmp_path / "private").write_text("private")
    (page := tmp_path / "reports" / "students" / "a.html").unlink()
    page.symlink_to(tmp_path / "private")
    assert Client(app).get("/secret/report?id=a").status_code == 404


def test_a_student_s_html_is_downloaded_and_never_shown(app):
    address = re.search(r'href="(\S*original\S*)"', Client(app).get("/secret/student?id=page").text)[1]
    response = Client(app).get(html.unescape(address))
    assert (response.mimetype, response.headers["Content-Disposition"][:10]) == (
        "application/octet-stream",
        "attachment",
    )


def test_two_people_in_the_queue_get_different_students(app):
    pages = [Client(app).get("/secret/queue").text for _ in range(2)]
    assert [re.search(r'name="student" value="(\w+)"', page)[1] for page in pages] == ["a", "b"]


def test_readings_are_kept_all_at_once_under_a_new_rubric(app, tmp_path):
    answer(client := Client(app))
    graded(tmp_path, {"a": SMUDGED}, X4.replace("points = 24", "points = 48"))
    client.post(
        "/secret/", data={"rubric": re.search(r'name="rubric" value="(\w+)"', client.get("/secret/").text)[1]}
    )
    student = published(tmp_path / "reports")["a"]
    assert (student["status"], student["score"]) == ("graded", 48)


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_shows_where_a_cell_stands(form, tmp_path):
    graded(tmp_path, {"a": FORMATS[form](labelled(changed({(2, 5): "0.9514"})))})
    with closing(Desk(tmp_path / "reports")) as desk:
        page = Client(create_app(desk, "TA")).get("/student?id=a").text
    assert "9514" in re.search(r'class="snippet".*?</figure>', page, re.DOTALL)[0]
