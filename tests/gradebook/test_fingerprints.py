"""What makes a stored reading, result or decision stale, and what must not."""

import shutil
from pathlib import Path

import pytest

from grader import ingest
from grader.files import encoding
from grader.gradebook import Assignment, RunOptions, versions

EULER = """title = "Decay"
[problem]
equation = "ode"
rate = "-y"
initial = 1
[method]
scheme = "explicit"
dt = 0.1
steps = 3
"""
ROD = """[feedback]
withhold_reference = true
[marking]
points = 20
levels = [1, 2]
credit = { copying = 0.25, carried = "1/2" }
[method]
scheme = "implicit"
r = 0.5
dx = 0.5
end_time = 0.25
[problem]
equation = "heat"
diffusivity = 1.0
domain = [0, 1]
initial = "x^2"
left = { gradient = 0, stencil = "ghost" }
right = { value = 1 }
"""


def rubric_hash(text):
    return Assignment("", text, ingest.Ocr.AUTO, "", RunOptions()).rubric_hash


@pytest.mark.parametrize(
    ("rubric", "released"),
    [
        (EULER, "a868269dae7557a190ecb42b9967beeb01abc67fa56955c30cd17fa114eafeff"),
        (EULER + "[marking]", "813419754973af025ad1cbc815e809386ae865ff866f42542c97096b7e251b33"),
        (ROD, "24151c80a1c9ca90d3646436cf2d479ef90358dc434d9b7dca4c95142ba03bbf"),
    ],
    ids=["no marking", "empty marking", "every section"],
)
def test_a_rubric_keeps_the_hash_that_the_first_release_gave_it(rubric, released):
    assert rubric_hash(rubric) == released


def test_the_title_the_feedback_and_comments_are_not_in_the_rubric_s_hash():
    reworded = EULER.replace("Decay", "Growth") + "# Due on Friday\n[feedback]\nwithhold_reference = true"
    assert rubric_hash(reworded) == rubric_hash(EULER)


def test_any_other_section_is_in_the_rubric_s_hash():
    additions = [
        "",
        "[marking]\npoints = 5",
        "[parameters]\npoints = 5",
        "[parameters]\npoints = 6",
        "[variants]\npoints = 6",
        "[lateness]\ndue = 2026-03-02",
        "[lateness]\ndue = 2026-03-03",
        "[[question]]\nname = 'a'\n[[question]]\nname = 'b'",
        "[[question]]\nname = 'b'\n[[question]]\nname = 'a'",
    ]
    rubrics = [*(EULER + addition for addition in additions), f"seed = 1\n{EULER}"]
    assert len(set(map(rubric_hash, rubrics))) == len(rubrics)


def test_the_order_of_sections_is_not_in_the_rubric_s_hash():
    first, second = "[parameters]\na = 1\n", "[variants]\nb = 2\n"
    assert rubric_hash(EULER + first + second) == rubric_hash(EULER + second + first)


def reader_version():
    return versions.reader_version.__wrapped__(ingest.Ocr.AUTO)


def test_the_reader_s_version_follows_its_source_wherever_that_is(tmp_path, monkeypatch):
    seen = [reader_version()]
    moved = shutil.copytree(Path(ingest.__file__).parent, tmp_path / "elsewhere")
    monkeypatch.setattr(ingest, "__file__", str(moved / "__init__.py"))
    monkeypatch.setattr(encoding, "__file__", shutil.copy(encoding.__file__, tmp_path))
    assert [reader_version()] == seen
    (moved / "deep" / "down").mkdir(parents=True)
    for source in (ingest.__file__, moved / "deep" / "down" / "new.py", encoding.__file__):
        Path(source).write_text("CHANGED = True\n")
        seen.append(reader_version())
    assert len(set(seen)) == 4


def test_a_reader_with_no_source_is_a_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(ingest, "__file__", str(tmp_path / "__init__.py"))
    with pytest.raises(RuntimeError, match="No file in"):
        reader_version()


@pytest.mark.parametrize(
    ("present", "unmatched"), [("report/templates/base.html", r"\*\.py"), ("api.py", "report/templates")]
)
def test_code_or_templates_that_have_moved_away_are_a_fault(tmp_path, monkeypatch, present, unmatched):
    (tmp_path / "report" / "templates" / "empty").mkdir(parents=True)
    (tmp_path / present).touch()
    monkeypatch.setattr(versions, "_PACKAGE", tmp_path)
    with pytest.raises(RuntimeError, match=f"matches .*{unmatched}"):
        versions.grader_version.__wrapped__()
