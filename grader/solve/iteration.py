"""What iterations have in common: where they end, and what they tend to."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from grader.errors import RubricError
from grader.rubric import MAX_ITERATIONS, Formula, FormulaError, Rubric, with_earlier
from grader.solve.block import Matrix, Vector
from grader.solve.recurrence import Recurrence, Until

OVERFLOWING = 1e100
_SPARE_ROWS = 10  # Besides as many again as the key needs.
_SETTLED = 1e-10  # A relative change.


def ended(
    recurrence: Recurrence, rubric: Rubric, given: int = 1, letters: Collection[str] = ()
) -> Recurrence:
    """With the rows that the rubric asks for after the `given` ones. Each letter stands for every unknown."""
    method, rows = rubric.method, recurrence.rows
    if method.until is None:
        return replace(recurrence, rows=replace(rows, count=given + rubric.steps))
    test = _Test(method.until, recurrence, given, letters)
    table = np.empty((given + MAX_ITERATIONS, len(recurrence.start)))
    for j, row in enumerate(islice(_rows(recurrence, strictly=True), len(table))):
        table[j] = row
        if test.is_met(table, j):
            until = Until(method.until, test.is_met, j)
            return replace(recurrence, rows=replace(rows, count=2 * j + _SPARE_ROWS), until=until)
    how = f"within {MAX_ITERATIONS:,} {rows.noun}s" if j + 1 == len(table) else "before the values overflow"
    raise RubricError(
        f'method.until: "{method.until}" is not met {how}; loosen it, start nearer the answer, or give steps'
    )


def limit_of(recurrence: Recurrence, patience: int = 5 * MAX_ITERATIONS) -> Vector | None:
    """The row at which it settles, if it does within so many."""
    worked, before, still = recurrence.worked, recurrence.start, 0
    for row in islice(_rows(recurrence), 1, patience):
        size = max(np.abs(row[worked]).max(), np.abs(recurrence.start[worked]).max())
        still = still + 1 if np.abs(row - before)[worked].max() <= _SETTLED * size else 0
        if still > recurrence.memory:
            return row
        before = row
    return before if still else None  # Near its limit, a rule may divide 0 by 0.


def _rows(recurrence: Recurrence, strictly: bool = False) -> Iterator[Vector]:
    """Until they overflow or have no value."""
    row, j = recurrence.start, 0
    old = np.zeros(recurrence.memory * len(row))
    while np.abs(row).max() < OVERFLOWING:
        yield row
        old, j = recurrence.onward(old, row), j + 1
        with np.errstate(all="ignore"):
            row = recurrence.block(j).advance(old)
            if strictly and np.isnan(row).any():
                recurrence.block(j).raise_if_undefined(old)


class _Test:
    def __init__(self, text: str, recurrence: Recurrence, given: int, letters: Collection[str]) -> None:
        names = recurrence.names if not recurrence.drawing else [f"u{n + 1}" for n in recurrence.unknowns]
        self._columns = {name: i for i, name in enumerate(names) if name.isidentifier()}
        self._recurrence, self._given, self._letters = recurrence, given, letters
        self._cited = with_earlier([*letters, *self._columns])
        try:
            self._formula = Formula.parse(text.replace("f(x)", "f"), ["change", "n", *self._cited])
        except FormulaError as error:
            raise RubricError(f"method.until: {error}") from None
        if not any(sign in text for sign in "<>="):
            raise RubricError(
                f'method.until: "{text}" is no test; compare it with a tolerance, as in "… < 1e-4"'
            )

    def is_met(self, table: Matrix, j: int) -> bool:
        unknowns = self._recurrence.unknowns
        is_for_each = any(self._cited.get(name, " ")[0] in self._letters for name in self._formula.variables)
        return j >= self._given and all(self._holds(table, j, i) for i in (unknowns if is_for_each else [0]))

    def _holds(self, table: Matrix, j: int, unknown: int) -> bool:
        def value(i: int, back: int) -> float:
            return table.item(j - back, i) if j - back >= self._recurrence.begins.get(i, 0) else math.nan

        def meaning(name: str) -> float:
            if name in self._cited:
                column, back = self._cited[name]
                return value(self._columns.get(column, unknown), back)
            if name == "n":
                return j
            return float(np.max([abs(value(i, 0) - value(i, 1)) for i in self._recurrence.unknowns]))

        values = {name: meaning(name) for name in self._formula.variables}
        try:
            return not any(map(math.isnan, values.values())) and bool(self._formula(**values))
        except FormulaError:
            return False
