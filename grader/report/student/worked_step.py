"""Writes out the step for one cell: first in symbols, then in the student's own numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from grader.compare import Cell, Equation, Term
from grader.report.wording import Wording, number
from grader.solve import Position, Solution

_SUPPLIED = "Where your table lacks a value or miscopies it, the value that should stand there is used."
_LARGEST_DENOMINATOR = 120

_Line = tuple[str, str]


@dataclass(frozen=True)
class WorkedStep:
    lines: Sequence[_Line]
    """The left and right sides of each line."""
    remark: str = ""


def worked_step(cell: Cell, wording: Wording, method: Solution | None) -> WorkedStep | None:
    """`method` is the one that the cell was marked against, which may be the student's own."""
    wording = wording.by(method) if method else wording
    name, equation, solution = wording.name(cell.position), cell.equation, wording.solution
    result = [] if wording.withheld else [("=", wording.value(cell.target))]
    if equation is None:
        if cell.j or solution.given[cell.j, cell.i] or not solution.recurrence.start_formula:
            return None
        formula = f"{solution.recurrence.start_formula} at {wording.column(cell.i)[1]}"
        return WorkedStep([(f"{name} =", formula), *result])

    if not math.isfinite(equation.constant + sum(term.value for term in equation.inputs)):
        return None
    cited = (*equation.inputs, *equation.arguments)
    is_supplied = any(
        t.text is None and solution.holds(t.cell) and not solution.given[t.cell[::-1]] for t in cited
    )
    remark = _SUPPLIED if is_supplied else ""
    own, *others = equation.unknowns
    if not _is_worked_in_turn(cell, own.weight, others, solution):
        return _as_an_equation(cell, equation, wording, remark)
    terms = [*equation.inputs, *(replace(term, weight=-term.weight) for term in others)]
    general, added = _added(cell.position, equation, wording)
    lines = [(f"{name} =", _symbols(terms, general, wording)), ("=", _numbers(terms, added, wording))]
    return WorkedStep([*(_stage(stage, wording) for stage in equation.stages), *lines, *result], remark)


def _is_worked_in_turn(cell: Cell, weight: float, others: Sequence[Term], solution: Solution) -> bool:
    recurrence = solution.recurrence
    if recurrence.unrolled:
        return False
    return bool(recurrence.block_of(cell.j).rule.order) if recurrence.names else weight == 1 and not others


def _stage(stage: Term, wording: Wording) -> _Line:
    recurrence, value = wording.solution.recurrence, wording.value(stage.value)
    weighted = [
        Term(weight, at, 0, None) for at, weight in recurrence.inputs_of(stage.cell).items() if weight
    ]
    call = _call(stage.cell, wording)
    formula = _symbols(weighted, call, wording) if weighted else call
    return f"{wording.name(stage.cell)} =", " = ".join(
        filter(None, [formula, "" if wording.withheld else value])
    ) or "?"


def _call(cell: Position, wording: Wording, operands: Sequence[str] = ()) -> str:
    """With the names of its inputs, or with those operands."""
    (i, j), block = cell, wording.solution.recurrence.block_of(cell[1])
    if not (call := block.rule.calls.get(i)):
        return ""
    text = call.written(block.at, *(operands or [wording.name((k, j - back)) for k, back in call.inputs]))
    return ("−" * (call.factor == -1) + text).replace("-", "−")


def _added(cell: Position, equation: Equation, wording: Wording) -> tuple[str, str]:
    """What the equation holds besides its weighted cells, in symbols and in numbers."""
    recurrence = wording.solution.recurrence
    call = None if recurrence.unrolled else recurrence.block_of(cell[1]).rule.calls.get(cell[0])
    if call is None:
        constant = number(equation.constant) if equation.constant else ""
        return constant, constant
    if not recurrence.rows.variable or call.slack:
        return _call(cell, wording), _call(
            cell, wording, [_operand(term, wording) for term in equation.arguments]
        )
    value = "f" if wording.withheld else _bracketed(number(equation.constant / call.factor))
    return _call(cell, wording), f"{number(call.factor)} × {value}"


def _as_an_equation(cell: Cell, equation: Equation, wording: Wording, remark: str) -> WorkedStep:
    """For a cell that is solved for together with its neighbours."""
    unknowns, inputs = sorted(equation.unknowns, key=lambda term: term.cell), equation.inputs
    general, added = _added(cell.position, equation, wording)

    def side(terms: Sequence[Term], added: str, constant: float) -> str:
        text, total = _numbers(terms, added, wording), sum(term.weight * term.value for term in terms)
        return text if wording.withheld or " " not in text else f"{text} = {wording.value(total + constant)}"

    lines = [
        (
            "This cell's equation:",
            f"{_symbols(unknowns, '', wording)} = {_symbols(inputs, general, wording)}",
        ),
        ("Your left side:", side(unknowns, "", 0)),
        ("Your right side:", side(inputs, added, equation.constant)),
    ]
    answer = f"{wording.name(cell.position)} = {wording.value(cell.target)}"
    equations = (
        "the equations" if wording.solution.recurrence.unrolled else f"this {wording.level}'s equations"
    )
    solved = "" if wording.withheld else f" Solving {equations} gives {answer}."
    return WorkedStep(lines, f"The two sides should be equal.{solved} {remark}")


def _symbols(terms: Sequence[Term], added: str, wording: Wording) -> str:
    return _sum([(term.weight, wording.name(term.cell)) for term in terms], added, " ")


def _numbers(terms: Sequence[Term], added: str, wording: Wording) -> str:
    return _sum([(term.weight, _operand(term, wording)) for term in terms], added, " × ")


def _operand(term: Term, wording: Wording) -> str:
    if term.text is not None or wording.solution.given[term.cell[::-1]]:
        return _bracketed(f"{term.value + 0.0:.10g}".replace("-", "−"))
    return wording.name(term.cell) if wording.withheld else _bracketed(wording.value(term.value))


def _bracketed(text: str) -> str:
    return f"({text})" if text.startswith("−") else text


def _weight(size: float) -> str:
    """A sixth is written as one, since its decimal does not end."""
    fraction = Fraction(size).limit_denominator(_LARGEST_DENOMINATOR)
    is_endless = abs(fraction - size) < 1e-12 < abs(float(f"{size:.6g}") - size)
    return str(fraction) if is_endless else number(size)


def _sum(terms: Sequence[tuple[float, str]], constant: str, times: str) -> str:
    parts = [
        f"{'−' if weight < 0 else '+'} {'' if abs(weight) == 1 else _weight(abs(weight)) + times}{operand}"
        for weight, operand in terms
    ]
    if constant:
        parts.append(f"− {constant[1:]}" if constant.startswith("−") else f"+ {constant}")
    text = " ".join(parts) or "0"
    return "−" + text[2:] if text.startswith("−") else text.removeprefix("+ ")
