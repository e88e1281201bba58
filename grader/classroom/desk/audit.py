"""Evidence and history in the terminal."""

from collections.abc import Sequence

from grader.classroom.desk.checks import check_on_grid
from grader.classroom.desk.desk import Desk
from grader.classroom.desk.evidence import evidence
from grader.classroom.desk.history import Line, history
from grader.compare import Position, prompts
from grader.gradebook import Case
from grader.report.terminal.single import say
from grader.report.wording import cost, marks, who
from grader.results.decisions import LogEntry
from grader.results.result import Result

_HASH_SHOWN = 12


def show_saved(desk: Desk, entries: Sequence[LogEntry]) -> None:
    for line in history(entries, desk.words):
        say(f"Saved decision {line.entry.number}: {line.what}; {line.change}.")
    case = desk.case(entries[0].student)
    for member in (case, *desk.teammates(case)):
        _show_outcome(desk.outcomes.result(member))
    if desk.was_exported:
        say("What was exported earlier does not have this; export again.", "yellow")


def show_class(desk: Desk) -> None:
    _show_history(history(desk.log(), desk.words), with_student=True)


def show_student(desk: Desk, case: Case) -> None:
    result, words = desk.outcomes.result(case), desk.words
    _show_outcome(result)
    say(f"Reference {result.ref}; files: {', '.join(result.files)}")
    if result.machine:
        say(f"The grader alone gave: {_score(result.machine.score, result)}")
    if error := result.assessment.method_error:
        say(f"  Method error, cost {cost(error.cost)}: {error.explanation}")
    for cell in result.cells:
        if cell.cost or cell.cause:
            cause = f" ({cell.cause})" if cell.cause else ""
            verdict = f"{cell.verdict}{cause}, cost {cost(cell.cost)}"
            say(f"  {words.name(cell.position)} {words.written(cell)}: {verdict}")
    for prompt in (
        prompts(result.cells, result.assessment.key or words.solution) if result.waits_for_readings else ()
    ):
        say(f"  {words.name(prompt.cell.position)} needs reading: {prompt.unsure[0].doubt}")
    _show_history(history(case.log, words, result.in_force))


def show_cell(desk: Desk, case: Case, position: Position) -> None:
    result, words = desk.outcomes.result(case), desk.words
    check_on_grid(position, words.solution)
    _show_outcome(result)
    if cell := result.cell(position):
        found = evidence(result, cell, words)
        say(f"\n{words.name(position)}: {cell.verdict}", "bold")
        say(f"  {found.rule}")
        for term, value in [*found.facts, *([("Place", str(cell.reading.place))] if cell.reading else [])]:
            say(f"  {term}: {value}")
        for left, right in found.step.lines if found.step else ():
            say(f"    {left} {right}")
        for heading, cells in found.related:
            say(f"  {heading}: {words.names(cells)}")
    else:
        say(f"\nNothing was read for {words.name(position)}, and it has no verdict.")
    _show_history(history(case.log, words, result.in_force, position))


def _score(score: float | None, result: Result) -> str:
    return "no score" if score is None else f"{marks(score)} / {marks(result.out_of)}"


def _show_outcome(result: Result) -> None:
    status = f"needs review: {result.note}" if result.note else result.status.replace("_", " ")
    say(f"{who(result.id, result.name)}: {_score(result.score, result)}, {status}", "bold")


def _show_history(lines: Sequence[Line], with_student: bool = False) -> None:
    say("\nDecisions:" if lines else "\nNo decision has been made.", "bold")
    for line in lines:
        entry = line.entry
        whose = f"{entry.student}: " if with_student else ""
        state = f" [{line.state}]" if line.state else ""
        say(f"  {entry.number}. {line.when}, {whose}{entry.who} {line.what}{state}")
        files = ", ".join(digest[:_HASH_SHOWN] for digest in entry.decided_on.files) or "none"
        for detail in (
            line.change,
            entry.decision.why and f'"{entry.decision.why}"',
            f"files {files}; rubric {entry.decided_on.rubric[:_HASH_SHOWN]}",
        ):
            if detail:
                say(f"     {detail}".replace("\n", "\n     "))
