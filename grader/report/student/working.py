"""Tells the faults in a student's working as a few stories, with the wrong part of each step marked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from grader.compare import Problem, StepFault, Working
from grader.ingest import Chain
from grader.report.wording import Wording, counted, listed

_MAX_STORIES = 30
_SAID = {
    Problem.LABEL: "It is headed or labelled as another cell.",
    Problem.INDEX: "It cites a cell that is not one of those that it is computed from.",
    Problem.OPERAND: "The numbers put in are not those that the formula calls for.",
    Problem.ARITHMETIC: "The line does not come to the result that follows it.",
}
_OTHER_RULE = "This is not the rule that was asked for, which matters only if you worked with it."
_FRACTION = re.compile(r"\\frac\s*\{((?:[^{}]|\{[^{}]*\})*)\}\s*\{((?:[^{}]|\{[^{}]*\})*)\}")

Pieces = list[tuple[str, bool]]
"""A line of working, in runs that are wrong or not."""


@dataclass(frozen=True)
class Story:
    title: str
    shown: Sequence[tuple[str, Pieces]]
    """Each step, after where it stands."""
    why: str


def stories(working: Working, wording: Wording) -> list[Story]:
    by_step = [list(faults) for _, faults in groupby(working.faults, key=lambda fault: id(fault.chain))]
    only_labels = [faults for faults in by_step if [f.problem for f in faults] == [Problem.LABEL]]
    labelled = [faults for faults in by_step if faults[0].problem is Problem.LABEL]
    many = len(labelled) > 2
    reached = {cell: fault.cell for fault in working.faults for cell in fault.reaches}
    threads: dict[object, list[list[StepFault]]] = {}
    for faults in by_step:
        if not (many and faults in only_labels):
            cell = faults[0].cell
            threads.setdefault(reached.get(cell, cell) if cell else id(faults), []).append(faults)
    found = [_story(thread, wording, tell_labels=not many) for thread in threads.values()]
    if many:
        cells = [wording.name(faults[0].cell) for faults in labelled if faults[0].cell]
        why = f"The steps for {listed(cells[:12])} carry another cell's name; the first is shown."
        found.append(Story(f"Labels of {counted(len(labelled), 'step')}", [_shown(labelled[0][:1])], why))
    return found[:_MAX_STORIES]


def _story(thread: list[list[StepFault]], wording: Wording, tell_labels: bool) -> Story:
    thread = [[f for f in faults if tell_labels or f.problem is not Problem.LABEL] for faults in thread]
    first, *later = thread
    cell = first[0].cell
    if cell is None:
        return Story("The general formula", [_shown(first)], f"{_OTHER_RULE} {first[0].explanation}")
    why = " ".join(_SAID[fault.problem] for fault in first)
    if reaches := [wording.name(position) for fault in first for position in fault.reaches]:
        why += f" Its wrong result runs on through {listed(reaches[:8])}."
    if later:
        why += " What else is wrong in those steps is marked too."
    return Story(f"The step for {wording.name(cell)}", [_shown(faults) for faults in thread[:6]], why)


def _shown(faults: list[StepFault]) -> tuple[str, Pieces]:
    chain = faults[0].chain
    wrong = {(side, token.start, token.end) for fault in faults for side, token in fault.wrong}
    heading = (
        f", under i = {chain.node:g}" if chain.node is not None and faults[0].problem is Problem.LABEL else ""
    )
    return f"Line {chain.place.line}{heading}", pieces(chain, wrong)


def pieces(chain: Chain, wrong: set[tuple[int, int, int]]) -> Pieces:
    runs: Pieces = []
    for n, side in enumerate(chain.sides):
        position = 0
        runs.append((" = " if n else "", False))
        for _, start, end in sorted(span for span in wrong if span[0] == n):
            runs += [(side.text[position:start], False), (side.text[start:end], True)]
            position = end
        runs.append((side.text[position:], False))
    return [(_readable(text), marked) for text, marked in runs if text]


def _readable(text: str) -> str:
    text = _FRACTION.sub(r"(\1) / (\2)", text).replace("\\frac", "")
    return text.replace("*", "×").replace("-", "−")
