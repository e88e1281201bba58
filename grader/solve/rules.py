"""A table whose rules the instructor writes, one for each column."""

import re
from dataclasses import replace
from functools import partial
from graphlib import CycleError, TopologicalSorter

from grader.errors import RubricError
from grader.rubric import MAX_ITERATIONS, Formula, RecurrenceProblem, Rubric, with_earlier
from grader.solve.block import Block, Matrix
from grader.solve.calculator import calculator_mistakes
from grader.solve.equations import Cited, Equation, block_from, first_row
from grader.solve.iteration import ended, limit_of
from grader.solve.recurrence import Axis, Misconception, Recurrence

_CITED = re.compile(r"(?<![\w.])([^\W\d]\w*)(?:\s*\[\s*[-−–]\s*(\d+)\s*\])?")
_BLOWN_UP = 1e12  # Times the largest value at the start.


def rules(rubric: Rubric, problem: RecurrenceProblem) -> Recurrence:
    table = _Rules(rubric, problem, problem.rule)
    recurrence = ended(table.recurrence(), rubric, table.given)
    recurrence = replace(
        recurrence, is_iteration=bool(recurrence.until) or limit_of(recurrence, MAX_ITERATIONS) is not None
    )

    def using(formulas: dict[str, Formula]) -> Recurrence:
        changed = _Rules(rubric, problem, formulas).recurrence()
        return replace(recurrence, start=changed.start, block=changed.block, first_block=changed.first_block)

    misconceptions = [
        Misconception.exactly(
            name, title, partial(using, {c: change(f) for c, f in problem.rule.items()}), why, True
        )
        for name, title, change, why in calculator_mistakes(problem.rule.values())
    ]
    return replace(recurrence, misconceptions=lambda: misconceptions)


class _Rules:
    def __init__(self, rubric: Rubric, problem: RecurrenceProblem, formulas: dict[str, Formula]) -> None:
        self._rubric, self._initial, self._formulas = rubric, problem.initial, formulas
        self.given = max(map(len, problem.initial.values()))
        spellings = with_earlier(formulas)
        self._inputs = {
            name: {text: spellings[text] for text in sorted(formula.variables - {"n"})}
            for name, formula in formulas.items()
        }
        self._memory = max([1, *(back for inputs in self._inputs.values() for _, back in inputs.values())])

    def recurrence(self) -> Recurrence:
        names, begins = tuple(self._formulas), self._begins()
        rows = max(self.given, *begins.values())
        blocks = [self._block(j, begins) for j in range(rows + 1)]
        asked = {*self._initial, *(self._rubric.marking.columns or ())}
        return Recurrence(
            description="; ".join(f"{name} = {formula.text}" for name, formula in self._formulas.items()),
            known_as=frozenset(),
            symbol=", ".join(name for name in names if name in asked),
            rows=Axis("step", ""),
            columns=Axis("column", "", count=len(names)),
            start=first_row(blocks[0]),
            block=lambda j: replace(blocks[min(j, rows)], at=j - 1),
            first_block=blocks[0],
            memory=self._memory,
            names=names,
            stages=tuple(i for i, name in enumerate(names) if name not in asked),
            stated=[
                (names.index(name), j) for name, first in self._initial.items() for j in range(len(first))
            ],
            begins={names.index(name): j for name, j in begins.items() if j},
            warnings=_warnings,
            if_unsolvable="problem.rule: the values overflow at step {}; check them, or take fewer steps",
        )

    def _block(self, j: int, begins: dict[str, int]) -> Block:
        equations = {
            name: Equation(constant=first[j])
            if j < len(first := self._initial.get(name, ()))
            else self._rule(name)
            for name in self._formulas
            if j >= begins[name]
        }
        return block_from(equations, list(self._formulas), self._memory, j - 1)

    def _rule(self, name: str) -> Equation:
        formula, inputs = self._formulas[name], self._inputs[name]
        shown = re.sub(r"\s*\*\s*", " × ", formula.text.replace("**", "^"))

        def function(before: float, *values: float) -> float:
            return formula(n=before + 1, **dict(zip(inputs, values, strict=True)))

        def written(before: float, *texts: str) -> str:
            put: dict[Cited, str] = {
                ("n", 0): f"{before + 1:g}",
                **dict(zip(inputs.values(), texts, strict=True)),
            }
            return _CITED.sub(lambda found: put.get((found[1], int(found[2] or 0)), found[0]), shown)

        return Equation({}, list(inputs.values()), function, written)

    def _begins(self) -> dict[str, int]:
        """The first row of each column: that in which all that its rule cites has a value."""
        own_row = {
            name: [c for c, back in inputs.values() if not back] for name, inputs in self._inputs.items()
        }
        try:
            TopologicalSorter(own_row).prepare()
        except CycleError as error:
            name, *others = cycle = error.args[1][::-1]
            raise RubricError(
                f"problem.rule.{name}: is in a cycle, as {' needs '.join(cycle)} in the same row; "
                f"write {others[0]}[-1] for the value in the row before"
            ) from None
        begins = dict.fromkeys(self._formulas, 0)

        def needed(name: str) -> int:
            return max((begins[cited] + back for cited, back in self._inputs[name].values()), default=0)

        for _ in range(len(begins) + 1):
            late = {name: needed(name) for name in begins if name not in self._initial}
            if not (moved := [name for name, j in late.items() if j != begins[name]]):
                break
            begins |= late
        else:
            raise RubricError(
                f"problem.initial.{moved[0]}: is missing; its rule needs an earlier value of it"
            )
        for name, first in self._initial.items():
            if len(first) < needed(name):
                raise RubricError(
                    f"problem.initial.{name}: its rule looks further back than its first values reach; "
                    f"list {needed(name)} of them, or give the columns that it cites a first value"
                )
        return begins


def _warnings(u: Matrix) -> list[str]:
    has_blown_up = abs(u[-1]).max() > _BLOWN_UP * max(1, abs(u[:2]).max())
    return [f"The values diverge: they reach {abs(u[-1]).max():.3g}."] if has_blown_up else []
