"""The manual is true: its commands, code and rubrics run, its links lead somewhere, and nothing is left out."""

import re
import shlex
import subprocess
import sys

import pytest
import typer

import grader
from grader.cli import command_line
from grader.rubric import load
from tests.lms.downloads import DOWNLOADS, SHEETS, sheet_bytes, zipped
from tests.samples import KEY, ROOT, graded, run, solution_of

PATHS = {path.name: path for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}
PAGES = {name: path.read_text(encoding="utf-8") for name, path in PATHS.items()}


def blocks(language, text):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def commands_in(text):
    return [
        shlex.split(line, comments=True)[1:]
        for block in blocks("sh", text)
        for line in block.splitlines()
        if line.startswith("grader ")
    ]


def test_every_scheme_is_documented():
    schemes = {scheme for problem in load._PROBLEMS.values() for scheme in problem.SCHEMES if scheme}
    assert {scheme for scheme in schemes if f'`"{scheme}"`' not in PAGES["rubric.md"]} == set()


def test_every_rubric_key_is_documented():
    keys = {key for section in load._SECTIONS.values() for key in section.model_fields}
    assert {key for key in keys if not re.search(rf"[`\[]{key}\b", PAGES["rubric.md"])} == set()


def test_every_command_and_option_is_documented_and_no_other():
    commands = typer.main.get_command(command_line()).commands
    options = {
        opt for command in commands.values() for p in command.params for opt in p.opts if opt[:2] == "--"
    }
    assert set(re.findall(r"(?<![\w-])--[a-z]+", PAGES["commands.md"])) == options | {"--version"}
    assert set(re.findall(r"`grader ([a-z]+)", PAGES["commands.md"])) == set(commands)


def test_every_public_name_and_result_field_is_documented(tmp_path):
    assert [name for name in grader.__all__ if f"| `{name}" not in PAGES["python.md"]] == []
    graded(tmp_path, {"a": KEY})
    fields = set(re.findall(r'"(\w+)":', (tmp_path / "reports" / "results.json").read_text()))
    assert {field for field in fields if not re.search(rf'[`"]{field}[`"]', PAGES["commands.md"])} == set()


@pytest.mark.parametrize("rubric", blocks("toml", "".join(PAGES.values())), ids=len)
def test_a_rubric_in_the_docs_solves(rubric):
    assert solution_of(rubric).marked.any()


@pytest.mark.parametrize(
    "page", [name for name, text in PAGES.items() if commands_in(text) or blocks("python", text)]
)
def test_the_commands_and_code_of_a_page_run_in_order(page, tmp_path):
    run("init", cwd=tmp_path)
    (tmp_path / "download.zip").write_bytes(zipped(DOWNLOADS["moodle"]))
    (tmp_path / "sheet.csv").write_bytes(sheet_bytes(SHEETS["moodle"]))
    if page == "review.md":
        run("grade", "rubric.toml", "submissions", cwd=tmp_path)
    for command in commands_in(PAGES[page]):
        if command[0] == "review":
            with subprocess.Popen(
                [sys.executable, "-m", "grader", *command], cwd=tmp_path, stdout=subprocess.PIPE
            ) as server:
                started = any(b"http://127.0.0.1" in line for line in server.stdout)
                server.kill()
            assert started
        else:
            assert (done := run(*command, cwd=tmp_path)).returncode == 0, done.stderr
    for code in blocks("python", PAGES[page]):
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", PAGES[page]):
        path = PATHS[page].parent / target if target else PATHS[page]
        assert path.exists()
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
