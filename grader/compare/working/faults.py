"""Finds what is wrong in each step, and follows a wrong result through the steps that use it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import islice, product

import numpy as np

from grader.compare.precision import Precision
from grader.compare.working.formula import judge_formula
from grader.compare.working.steps import Step, is_label, is_number
from grader.ingest import Chain, Expression, Reading, Token
from grader.solve import Position, Solution

_MAX_FORMULAS = 20
_ROUNDED_WEIGHT = 6e-3  # Relative; it is written to three figures or more.


class Problem(StrEnum):
    LABEL = "label"
    INDEX = "index"
    OPERAND = "operand"
    ARITHMETIC = "arithmetic"
    FORMULA = "formula"


@dataclass(frozen=True)
class StepFault:
    chain: Chain
    cell: Position | None
    problem: Problem
    wrong: tuple[tuple[int, Token], ...] = ()
    """The tokens to mark, each with the number of its side."""
    explanation: str = ""
    reaches: tuple[Position, ...] = ()
    """The later steps that use this step's wrong result, directly or through others."""


@dataclass(frozen=True)
class Working:
    faults: tuple[StepFault, ...] = ()
    steps: int = 0
    right_formula: Chain | None = None
    astray: tuple[Position, ...] = ()
    """Cells whose step ends in a wrong value that is not the table's."""


def check_working(
    chains: Sequence[Chain],
    steps: Sequence[Step],
    table: Mapping[Position, Reading],
    solution: Solution,
    method: Solution,
) -> Working:
    """`method` is the solution by the student's own method: a misconception is not told at every step."""
    rules = [
        (chain, judge_formula(chain, solution))
        for chain in islice(filter(_is_general, chains), _MAX_FORMULAS)
    ]
    faults = [
        StepFault(chain, None, Problem.FORMULA, (), rule[1]) for chain, rule in rules if rule and not rule[0]
    ]
    checker = _Checker(table, method)
    with np.errstate(all="ignore"):
        for step in steps:
            faults += checker.check(step)
    told = {fault.cell: n for n, fault in enumerate(faults) if fault.problem is not Problem.LABEL}
    for cell, reached in checker.reaches.items():
        if cell in told:
            faults[told[cell]] = replace(faults[told[cell]], reaches=tuple(reached))
    right = next((chain for chain, rule in reversed(rules) if rule and rule[0]), None)
    return Working(tuple(faults), len(steps), right, tuple(checker.astray))


def _is_general(chain: Chain) -> bool:
    return any(index[:1].isalpha() for token in chain.sides[0].of_kind("cell") for index in token.indices)


class _Checker:
    def __init__(self, table: Mapping[Position, Reading], solution: Solution) -> None:
        self.solution, self.precision = solution, Precision.of(solution)
        self.table = {cell: found.number.value for cell, found in table.items() if found.number}
        self.results: dict[Position, float] = {}
        self.spoilt: dict[Position, Position] = {}
        """Each step with a wrong result, and the step where that began."""
        self.reaches: dict[Position, list[Position]] = {}
        self.astray: list[Position] = []

    def near(self, value: float, target: float, units: float = 1) -> bool:
        return bool(abs(value - target) < units * self.precision.allowance(np.array(target)))

    def known(self, cell: Position) -> list[float]:
        """The values that a student may fairly put in for a cell: the right one, or either of their own."""
        own = [found[cell] for found in (self.results, self.table) if cell in found]
        return list(dict.fromkeys([float(self.solution.u[cell[::-1]]), *own]))

    def check(self, step: Step) -> list[StepFault]:
        faults = [StepFault(step.chain, step.cell, problem, wrong) for problem, wrong in self._problems(step)]
        result = step.result and step.result.number
        if result:
            if not self.near(result.value, float(self.solution.u[step.cell[::-1]]), 3):
                numbers = [token.value for side in step.chain.sides[:-1] for token in side.of_kind("number")]
                source = next(
                    (first for cell, first in self.spoilt.items() if abs(self.results[cell]) in numbers), None
                )
                self.spoilt[step.cell] = source or step.cell
                if source:
                    self.reaches.setdefault(source, []).append(step.cell)
                if step.cell in self.table and not self.near(result.value, self.table[step.cell], 2):
                    self.astray.append(step.cell)
            self.results[step.cell] = result.value
        return faults

    def _problems(self, step: Step) -> Iterator[tuple[Problem, tuple[tuple[int, Token], ...]]]:
        sides, (i, j) = list(enumerate(step.chain.sides)), step.cell
        position = step.notation.position
        if step.mislabelled:
            yield (
                Problem.LABEL,
                tuple(
                    (n, s.tokens[0]) for n, s in sides if is_label(s) and position(s.tokens[0]) != step.cell
                ),
            )
        inputs = self.solution.recurrence.inputs_of(step.cell)
        # The middle value may be cited with a weight of 0. An end may cite a ghost node, so it is let be.
        allowed = {*inputs, (i, j - 1), None}
        cited = [(n, token) for n, side in sides if not is_label(side) for token in side.of_kind("cell")]
        inner = j > 0 and 0 < i < self.solution.recurrence.columns.count - 1
        if inner and (wrong := tuple((n, token) for n, token in cited if position(token) not in allowed)):
            yield Problem.INDEX, wrong
        sums = [(n, s) for n, s in sides if s.tokens and not is_number(s) and math.isfinite(s.evaluate())]
        if not sums:
            return
        n, substituted = sums[0]
        result = step.result and step.result.number
        # The scheme's own equation is the only sum that we know; a step of elimination is some other sum.
        checkable = bool(inputs) and all(level < j for _, level in inputs)
        strays = self._strays(substituted, step.cell, inputs) if checkable else None
        if strays is not None:
            yield Problem.OPERAND, tuple((n, token) for token in strays)
            if result and self._follows(result.value, step.cell, inputs):
                return  # The right numbers were used, and only written down wrongly.
        if result:
            shown = 10.0 ** -(result.decimals if result.decimals is not None else 12)
            value = substituted.evaluate()
            cut_short = abs(value - result.value) < shown and bool(result.value)
            if not (
                cut_short
                or self.near(value, result.value, 2)
                or math.isclose(value, result.value, rel_tol=1e-9)
            ):
                last = len(sides) - 1
                yield Problem.ARITHMETIC, tuple((last, token) for token in sides[last][1].of_kind("number"))

    def _follows(self, value: float, cell: Position, inputs: Mapping[Position, float]) -> bool:
        i, j = cell
        recurrence = self.solution.recurrence
        for values in product(*map(self.known, inputs)):
            old = recurrence.before(self.solution.u, j).copy()
            old[[recurrence.index_of(position, j) for position in inputs]] = values
            if self.near(value, recurrence.block(j).advance(old).item(i), 2):
                return True
        return False

    def _strays(
        self, side: Expression, cell: Position, inputs: Mapping[Position, float]
    ) -> list[Token] | None:
        """The numbers that do not belong in this step; None if its value is what the scheme gives."""
        if self._follows(side.evaluate(), cell, inputs):
            return None
        i, j = cell
        values = [abs(value) for position in (*inputs, (i, j - 1)) for value in self.known(position)]
        recurrence, u = self.solution.recurrence, self.solution.u
        constant = recurrence.block(j).added(recurrence.before(u, j), u[j]).item(i)
        weights = [abs(weight) for weight in (*inputs.values(), constant, recurrence.rows.spacing, 0, 1, 2)]
        strays = [
            token
            for token in side.of_kind("number")
            if not any(self.near(token.value, value) for value in values)
            and not any(math.isclose(token.value, weight, rel_tol=_ROUNDED_WEIGHT) for weight in weights)
        ]
        rounded_weights = any(not math.isclose(w, float(f"{w:.3g}")) for w in inputs.values())
        return None if not strays and (rounded_weights or self._has_each(side, inputs)) else strays

    def _has_each(self, side: Expression, inputs: Mapping[Position, float]) -> bool:
        """With every number in place, a wrong sum is a matter of brackets or signs: its arithmetic."""
        numbers = [token.value for token in side.of_kind("number")]
        return all(
            any(not v or self.near(n, abs(v)) for v in self.known(cell) for n in numbers) for cell in inputs
        )
