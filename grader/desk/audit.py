"""Evidence and history in the terminal."""

from collections.abc import Sequence

from rich.console import Console

from grader.compare import Position, questions
from grader.decisions import Decision
from grader.desk.checks import check_on_grid
from grader.desk.desk import Desk
from grader.desk.evidence import evidence
from grader.desk.history import Line, history
from grader.gradebook import Case
from grader.report.terminal import say
from grader.report.wording import Wording, cost, marks, who
from grader.result import Result

_HASH_SHOWN = 12


def show_saved(console: Console, desk: Desk, decisions: Sequence[Decision]) -> None:
    for line in history(decisions, _words(desk)):
        say(console, f"Saved decision {line.decision.number}: {line.what}; {line.change}.")
    _show_outcome(console, desk.marker.result(desk.case(decisions[0].student)))
    if (desk.folder / "export").is_dir():
        say(console, "What was exported earlier does not have this; export again.", "yellow")


def show_class(console: Console, desk: Desk) -> None:
    _show_history(console, history(desk.log(), _words(desk)), with_student=True)


def show_student(console: Console, desk: Desk, case: Case) -> None:
    result, words = desk.marker.result(case), _words(desk)
    _show_outcome(console, result)
    say(console, f"Reference {result.ref}; files: {', '.join(result.files)}")
    if result.machine:
        say(console, f"The grader alone gave: {_score(result.machine.score, result)}")
    if error := result.assessment.method_error:
        say(console, f"  Method error, cost {cost(error.cost)}: {error.explanation}")
    for cell in result.cells:
        if cell.cost or cell.cause:
            cause = f" ({cell.cause})" if cell.cause else ""
            verdict = f"{cell.verdict}{cause}, cost {cost(cell.cost)}"
            say(console, f"  {words.name(cell.position)} {words.written(cell)}: {verdict}")
    for question in questions(result.cells, words.solution) if result.waits_for_readings else ():
        say(console, f"  {words.name(question.cell.position)} needs reading: {question.unsure[0].doubt}")
    _show_history(console, history(case.log, words, result.standing))


def show_cell(console: Console, desk: Desk, case: Case, position: Position) -> None:
    result, words = desk.marker.result(case), _words(desk)
    check_on_grid(position, words.solution)
    _show_outcome(console, result)
    if cell := result.cell(position):
        found = evidence(result, cell, words)
        say(console, f"\n{words.name(position)}: {cell.verdict}", "bold")
        say(console, f"  {found.rule}")
        for term, value in [*found.facts, *([("Place", str(cell.reading.place))] if cell.reading else [])]:
            say(console, f"  {term}: {value}")
        for left, right in found.step.lines if found.step else ():
            say(console, f"    {left}{'' if left.endswith(':') else ' ='} {right}")
        for heading, cells in found.related:
            say(console, f"  {heading}: {words.names(cells)}")
    else:
        say(console, f"\nNothing was read for {words.name(position)}, and it has no verdict.")
    _show_history(console, history(case.log, words, result.standing, position))


def _words(desk: Desk) -> Wording:
    return Wording(desk.marker.solution, for_staff=True)


def _score(score: float | None, result: Result) -> str:
    return "no score" if score is None else f"{marks(score)} / {marks(result.out_of)}"


def _show_outcome(console: Console, result: Result) -> None:
    status = f"needs review: {result.note}" if result.note else result.status.replace("_", " ")
    say(console, f"{who(result.id, result.name)}: {_score(result.score, result)}, {status}", "bold")


def _show_history(console: Console, lines: Sequence[Line], with_student: bool = False) -> None:
    say(console, "\nDecisions:" if lines else "\nNo decision has been made.", "bold")
    for line in lines:
        made = line.decision
        whose = f"{made.student}: " * with_student
        say(
            console,
            f"  {made.number}. {line.when}, {whose}{made.who} {line.what}"
            + f" [{line.state}]" * bool(line.state),
        )
        files = ", ".join(digest[:_HASH_SHOWN] for digest in made.ground.files) or "none"
        for detail in (
            line.change,
            made.act.why and f'"{made.act.why}"',
            f"files {files}; rubric {made.ground.rubric[:_HASH_SHOWN]}",
        ):
            if detail:
                say(console, f"     {detail}".replace("\n", "\n     "))
