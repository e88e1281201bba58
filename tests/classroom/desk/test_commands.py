import pytest
from typer.testing import CliRunner

from grader.cli import command_line
from grader.errors import GraderError
from tests.samples import CARRIED, KEY, changed, labelled, to_bytes

SLIPPED = labelled(changed({(4, 2): "0.6008", **CARRIED}))


@pytest.fixture
def command(office):
    def command(name, *arguments):
        by = ["--by", "Sample TA"] if name == "decide" else []
        return (
            CliRunner()
            .invoke(
                command_line(), [name, str(office.reports), *map(str, arguments), *by], catch_exceptions=False
            )
            .output
        )

    office.grade(SLIPPED)
    return command


def test_audit_says_why_a_cell_lost_its_mark(command, office):
    said = command("audit", f"{office.student['ref']}-4-2")
    assert said == command("audit", "a", 4, 2)
    for fact in (
        "U(4,2): slip",
        "Read as: 0.6008",
        "Reference: 0.6088",
        "0.5 × 0.2176 + 0.5 × 1",
        "work0, line 4",
        "Feeds: U(3,3)",
        "Cost: 1 point",
    ):
        assert fact in said


def test_decide_saves_and_audit_lists(command, office):
    assert "score 23 → 24" in command("decide", "a", 4, 2, "--verdict", "correct", "--note", "[red]Misprint")
    command("decide", "a", "--adjust", "-1.5", "--note", "Late")
    command("decide", "a", "--undo", 1)
    assert office.student["score"] == 21.5
    said = command("audit", "a")
    assert "Sample TA marked U(4,2) as correct [undone]" in said
    assert '"[red]Misprint"' in said
    assert "took off 1.5 points" in command("audit")
    assert "took off" not in command("audit", "a", 4, 2)


def test_a_dispute_is_upheld_together_with_its_remedy(command, office):
    command("decide", "a", 4, 2, "--dispute", "--note", "I copied the board")
    command("decide", "a", 4, 2, "--verdict", "correct", "--uphold", 1, "--note", "So you did")
    assert (office.student["score"], office.student["disputes"][0]["outcome"]) == (24, "upheld")


def test_a_table_is_given_as_a_file(command, office, tmp_path):
    (tmp_path / "typed.csv").write_bytes(to_bytes(KEY))
    command("decide", "a", "--table", tmp_path / "typed.csv")
    assert office.student["score"] == 24


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a", 4, 2], "Give one decision"),
        (["a", 4, 2, "--value", 1, "--verdict", "slip"], "Give one decision"),
        (["a", "--value", 1], "Say which cell"),
        (["a", 4, "--value", 1], "two numbers"),
        (["a", 4, 2, "--total", 1], "leave out I and J"),
        (["aa", 4, 2, "--value", 1], "did you mean a?"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(command, arguments, message):
    with pytest.raises(GraderError, match=message):
        command("decide", *arguments)
