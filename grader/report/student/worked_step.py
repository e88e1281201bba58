"""Writes out the step for one cell: first in symbols, then in the student's own numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

from grader.compare import Cell, Term
from grader.report.wording import Wording, number
from grader.rubric import HeatProblem, OdeProblem


@dataclass(frozen=True)
class WorkedStep:
    lines: Sequence[tuple[str, str]]
    """The left and right sides of each line."""
    remark: str = ""


def worked_step(cell: Cell, wording: Wording) -> WorkedStep | None:
    name, equation = wording.name(cell.position), cell.equation
    result = [] if wording.withheld else [("", wording.value(cell.target))]
    if equation is None:
        return _initial_value(cell, wording, result)

    def symbols(terms: Sequence[Term], constant: str = "") -> str:
        return _sum([(term.weight, wording.name(term.cell)) for term in terms], constant, " ")

    def numbers(terms: Sequence[Term], constant: str = "") -> str:
        return _sum([(term.weight, _operand(term, wording)) for term in terms], constant, " × ")

    added = number(equation.constant) if equation.constant else ""
    general = added
    if isinstance(wording.solution.rubric.problem, OdeProblem):
        [before] = equation.inputs
        dt, t = wording.solution.rubric.dt, wording.solution.scheme.t[cell.j - 1]
        general = f"Δt f({number(t)}, {wording.name(before.cell)})"
        rate = "f" if wording.withheld else _bracketed(number(equation.constant / dt))
        added = f"{number(dt)} × {rate}"
    supplied = any(
        term.text is None and not wording.solution.given[term.cell[::-1]] for term in equation.inputs
    )
    remark = (
        "Where your table lacks a value or miscopies it, the value that should stand there is used."
        * supplied
    )
    if len(equation.unknowns) == 1 and equation.unknowns[0].weight == 1:
        lines = [(name, symbols(equation.inputs, general)), ("", numbers(equation.inputs, added)), *result]
        return WorkedStep(lines, remark)

    unknowns = sorted(equation.unknowns, key=lambda term: term.cell)
    left = sum(term.weight * term.value for term in unknowns)
    right = sum(term.weight * term.value for term in equation.inputs) + equation.constant

    def side(text: str, total: float) -> str:
        return text if wording.withheld or " " not in text else f"{text} = {wording.value(total)}"

    lines = [
        ("This cell's equation", f"{symbols(unknowns)} = {symbols(equation.inputs, added)}"),
        ("Your left side", side(numbers(unknowns), left)),
        (
            "Your right side",
            side(numbers(equation.inputs, added), right),
        ),
    ]
    solved = (
        ""
        if wording.withheld
        else f" Solving this level's equations gives {name} = {wording.value(cell.target)}."
    )
    return WorkedStep(
        [(f"{title}:", text) for title, text in lines], f"The two sides should be equal.{solved} {remark}"
    )


def _initial_value(cell: Cell, wording: Wording, result: list[tuple[str, str]]) -> WorkedStep | None:
    problem = wording.solution.rubric.problem
    if cell.j or wording.solution.given[cell.j, cell.i] or not isinstance(problem, HeatProblem):
        return None
    if isinstance(problem.initial, tuple):
        return None
    x = number(wording.solution.scheme.x[cell.i])
    return WorkedStep([(wording.name(cell.position), f"{problem.initial.text} at x = {x}"), *result])


def _operand(term: Term, wording: Wording) -> str:
    if term.text is not None or wording.solution.given[term.cell[::-1]]:
        return _bracketed(f"{term.value + 0.0:.10g}".replace("-", "−"))
    return wording.name(term.cell) if wording.withheld else _bracketed(wording.value(term.value))


def _bracketed(text: str) -> str:
    return f"({text})" if text.startswith("−") else text


def _sum(terms: Sequence[tuple[float, str]], constant: str, times: str) -> str:
    parts = [
        f"{'−' if weight < 0 else '+'} {'' if abs(weight) == 1 else number(abs(weight)) + times}{operand}"
        for weight, operand in terms
    ]
    if constant:
        parts.append(f"− {constant[1:]}" if constant.startswith("−") else f"+ {constant}")
    text = " ".join(parts) or "0"
    return "−" + text[2:] if text.startswith("−") else text.removeprefix("+ ")
