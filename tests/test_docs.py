import re

import pytest
import typer

from grader.cli import app
from grader.rubric import model
from tests.classroom import ROOT, solution_of

PAGES = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")}


def test_every_rubric_key_is_documented():
    keys = {key for section in model.Section.__subclasses__() for key in section.model_fields}
    assert {key for key in keys if not re.search(rf"[`\[]{key}\b", PAGES["rubric.md"])} == set()


def test_every_command_and_option_is_documented():
    commands = typer.main.get_command(app).commands
    options = {
        opt for command in commands.values() for p in command.params for opt in p.opts if opt[0] == "-"
    }
    assert [
        word
        for word in (*options, *(f"grader {name}" for name in commands))
        if word not in PAGES["commands.md"]
    ] == []


@pytest.mark.parametrize(
    "rubric", re.findall(r"```toml\n(.*?)```", "".join(PAGES.values()), re.DOTALL), ids=len
)
def test_a_rubric_in_the_docs_solves(rubric):
    assert solution_of(rubric).marked.any()
