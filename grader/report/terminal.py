"""What the commands print. Everything that came from a user is passed as `Text`, so it is never markup."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from grader.compare import Cell, Verdict
from grader.ingest import Document
from grader.report.findings import findings
from grader.report.grid import blocks
from grader.report.wording import MARKS, Wording, cost, marks, number
from grader.report.working import stories
from grader.result import Result
from grader.solve import Solution

_COLOURS = {
    Verdict.CORRECT: "green",
    Verdict.CARRIED: "yellow",
    Verdict.SLIP: "bold red",
    Verdict.MISSING: "dim",
    Verdict.UNSURE: "blue",
}


def say(console: Console, text: str = "", style: str = "") -> None:
    console.print(_text(text, style), soft_wrap=True)


def show_key(console: Console, solution: Solution) -> None:
    scheme, words = solution.scheme, Wording(solution)
    say(console, solution.rubric.title, "bold")
    say(console, scheme.describe())
    rows = (
        [str(j), number(scheme.t[j]), *map(words.value, level)] for j, level in enumerate(solution.u.tolist())
    )
    _show_table(console, ["j", "t", *_node_headings(range(len(scheme.x)), solution)], rows)


def show_document(console: Console, document: Document) -> None:
    for n, table in enumerate(document.tables, 1):
        say(console, f"Table {n}, from {table.place}", "bold")
        _show_table(console, [], ([cell.text if cell else "" for cell in row] for row in table.rows))
    if not document.tables:
        say(console, "No table was found.")
    for part in document.unread:
        say(console, f"Not read: {part}.")


def show_result(console: Console, result: Result, solution: Solution) -> None:
    words = Wording(solution)
    score = "not marked" if result.score is None else f"{marks(result.score)} / {marks(result.out_of)}"
    say(console, f"{result.id}: {score}", "bold")
    say(console, " ".join(words.summary(result)))
    if result.note:
        say(console, f"Needs review: {words.note(result)}.", "blue")

    def marked(cell: Cell | None) -> Text:
        if cell is None or cell.excused:
            return Text()
        return _text(f"{words.written(cell)} {MARKS[cell.verdict]}", _COLOURS[cell.verdict])

    for block in blocks(result.cells):
        rows = ([Text(str(row[0])), *map(marked, row[1])] if row else [Text("…")] for row in block.rows)
        _show_table(console, ["j", *_node_headings(block.nodes, solution)], rows)
    if result.cells:
        say(console, "   ".join(f"{mark} {verdict}" for verdict, mark in MARKS.items()), "dim")
    for n, finding in enumerate(findings(result, words), 1):
        say(console, f"\n{n}. {finding.title}; it cost {cost(finding.cost)}", "bold")
        if finding.wrote:
            say(
                console,
                f"   You wrote {finding.wrote}"
                + (f"; it should be {finding.should_be}." if finding.should_be else "."),
            )
        for sentence in filter(None, (finding.why, finding.reach)):
            say(console, f"   {sentence}")
    _show_working(console, result, words)


def _show_working(console: Console, result: Result, words: Wording) -> None:
    for story in stories(result.assessment.working, words):
        say(console, f"\nWorking: {story.title}; it cost nothing", "bold")
        for where, pieces in story.shown:
            runs = (_text(text, "bold red underline" if wrong else "") for text, wrong in pieces)
            console.print(Text.assemble(f"   {where}: ", *runs), soft_wrap=True)
        say(console, f"   {story.why}")


def quoted(path: Path) -> str:
    """As it would be typed in a command."""
    return f'"{path}"' if " " in str(path) else str(path)


def _text(text: str, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), style)


def _node_headings(nodes: Iterable[int], solution: Solution) -> list[str]:
    scheme = solution.scheme
    return [f"x={number(scheme.x[i])}" for i in nodes] if len(scheme.x) > 1 else [scheme.symbol]


def _show_table(console: Console, headings: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> None:
    """At its full width, even on a narrow terminal: a shortened number would be a wrong one."""
    cells = [[cell if isinstance(cell, Text) else _text(cell) for cell in row] for row in rows]
    table = RichTable(box=box.SIMPLE_HEAD, show_header=bool(headings), padding=(0, 1, 0, 0))
    for heading in headings or [""] * len(cells[0]):
        table.add_column(heading, justify="right", no_wrap=True)
    for row in cells:
        table.add_row(*row)
    table.width = console.measure(table, options=console.options.update(width=10**6)).maximum
    console.print(table, crop=False)
