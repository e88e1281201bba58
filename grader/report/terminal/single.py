"""What the commands print. It is plain text with a little colour, since `check` must answer at once."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import Path

import typer

from grader.compare import Cell, Verdict
from grader.ingest import Document
from grader.report.student.findings import findings
from grader.report.student.grid import parts
from grader.report.student.working import stories
from grader.report.wording import MARKS, Wording, cost, marks, number
from grader.results.result import Result
from grader.solve import Solution

_COLOURS = {
    Verdict.CORRECT: "green",
    Verdict.CARRIED: "yellow",
    Verdict.SLIP: "bold red",
    Verdict.MISSING: "dim",
    Verdict.UNSURE: "blue",
}


def say(text: str = "", style: str = "", err: bool = False) -> None:
    typer.echo(_styled(text, style), err=err)


def show_key(solution: Solution) -> None:
    recurrence, words = solution.recurrence, Wording(solution)
    say(solution.rubric.title, "bold")
    say(recurrence.description)
    rows, columns = recurrence.rows, range(solution.u.shape[1])
    table = [
        [str(j), *[number(rows.points[j])] * bool(rows.variable)]
        + [words.value(solution.u[j, i]) if solution.exists[j, i] else "" for i in columns]
        for j in range(solution.last + 1)
    ]
    headings = ["j", *filter(None, [rows.variable]), *_headings(columns, words)]
    _show_table(headings, table[::-1] if recurrence.unrolled else table)
    if stages := [recurrence.names[i] for i in recurrence.stages if i not in solution.columns]:
        say(f"Working, which is not marked: {', '.join(stages)}")
    if recurrence.until:
        say(f"It stops where {recurrence.until.text}; each student stops where their own values do.")
    others = dict.fromkeys(other.recurrence.description for other in solution.conventions)
    for description in (other for other in others if other != recurrence.description):
        say(f"Also right: {description}")


def show_document(document: Document) -> None:
    for n, table in enumerate(document.tables, 1):
        say(f"Table {n}, from {table.place}", "bold")
        _show_table([], ([cell.text if cell else "" for cell in row] for row in table.rows))
    if not document.tables:
        say("No table was found.")
    if results := [result.text for result in document.working if result.place.box]:
        say("Results of handwritten working", "bold")
        say("  ".join(results))
    for part in document.unread:
        say(f"Not read: {part}.")


def show_result(result: Result, solution: Solution) -> None:
    words = Wording(result.assessment.key or solution)
    score = "not marked" if result.score is None else f"{marks(result.score)} / {marks(result.out_of)}"
    say(f"{result.id}: {score}", "bold")
    say(" ".join(words.summary(result)))
    if words.solution.recurrence.description != solution.recurrence.description:
        say(f"Marked against: {words.solution.recurrence.description}", "dim")
    if result.note:
        say(f"Needs review: {words.note(result)}.", "blue")
    elif result.assessment.answer.among_other_work:
        say(f"We marked {result.assessment.answer.candidates[0].where}.", "dim")

    def marked(cell: Cell | None) -> tuple[str, str]:
        if cell is None or cell.excused:
            return "", ""
        return f"{words.written(cell)} {MARKS[cell.verdict]}", _COLOURS[cell.verdict]

    for part in parts(result.cells, words.solution):
        rows = ([(str(row[0]), ""), *map(marked, row[1])] if row else [("…", "")] for row in part.rows)
        _show_table(["j", *_headings(part.nodes, words)], rows)
    if result.cells:
        say("   ".join(f"{mark} {verdict}" for verdict, mark in MARKS.items()), "dim")
    for n, finding in enumerate(findings(result, words), 1):
        say(f"\n{n}. {finding.title}; it cost {cost(finding.cost)}", "bold")
        if finding.wrote:
            say(
                f"   You wrote {finding.wrote}"
                + (f"; it should be {finding.should_be}." if finding.should_be else "."),
            )
        for sentence in filter(None, (finding.why, finding.reach)):
            say(f"   {sentence}")
    _show_working(result, words)


def _show_working(result: Result, words: Wording) -> None:
    for story in stories(result.assessment.working, words):
        say(f"\nWorking: {story.title}; it cost nothing", "bold")
        for where, pieces in story.shown:
            runs = (_styled(text, "bold red underline" if wrong else "") for text, wrong in pieces)
            typer.echo(_styled(f"   {where}: ") + "".join(runs))
        say(f"   {story.why}")


def quoted(path: Path) -> str:
    """As it would be typed in a command."""
    return f'"{path}"' if re.search(r"[^\w./\\:-]", str(path)) else str(path)


def _styled(text: str, style: str = "") -> str:
    """`style` has a colour and any of bold, dim and underline. A student's own escape codes are dropped."""
    text, words = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), set(style.split())
    colour = next(iter(words - {"bold", "dim", "underline"}), None)
    return (
        typer.style(text, colour, bold="bold" in words, dim="dim" in words, underline="underline" in words)
        if style
        else text
    )


def _headings(nodes: Iterable[int], words: Wording) -> list[str]:
    return [words.solution.recurrence.column_name(i).replace(" ", "") for i in nodes]


def _show_table(headings: Sequence[str], rows: Iterable[Sequence[str | tuple[str, str]]]) -> None:
    """At its full width, even on a narrow terminal: a shortened number would be a wrong one."""
    lines = [[(heading, "bold") for heading in headings]] if headings else []
    lines += [[(cell, "") if isinstance(cell, str) else cell for cell in row] for row in rows]
    widths = [max(len(text) for text, _ in column) for column in zip_longest(*lines, fillvalue=("", ""))]
    padded = (
        (_styled(text.rjust(width), style) for (text, style), width in zip(line, widths, strict=False))
        for line in lines
    )
    typer.echo("".join(f"\n  {'   '.join(line)}" for line in padded) + "\n")
