"""Moves what is known of a grid that is solved at once between its drawing and the one row that is marked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from grader.compare.corrections import Corrections
from grader.compare.find import Answer
from grader.compare.verdicts import Cell, Term
from grader.solve import Position, Solution

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Move:
    to: Mapping[Position, Position]

    @classmethod
    def to_the_drawing(cls, solution: Solution) -> "Move":
        row = solution.recurrence.unrolled
        assert row and row.drawing
        return cls({(k, 1): place for k, place in enumerate(row.drawing.places)})

    @classmethod
    def to_one_row(cls, solution: Solution) -> "Move":
        return cls({place: cell for cell, place in cls.to_the_drawing(solution).to.items()})

    def keys(self, cells: Mapping[Position, _Value]) -> dict[Position, _Value]:
        """A plate's fixed edges have no place in the row."""
        return {self.to[position]: value for position, value in cells.items() if position in self.to}

    def cell(self, cell: Cell) -> Cell:
        (i, j), diagnosis, equation = self.to[cell.position], cell.diagnosis, cell.equation
        if diagnosis:
            diagnosis = replace(diagnosis, term=self._any(diagnosis.term), used=self._any(diagnosis.used))
        if equation:
            equation = replace(equation, unknowns=tuple(map(self._term, equation.unknowns)))
        origins, hinge = tuple(self.to[origin] for origin in cell.origins), self._any(cell.hinges_on)
        return replace(
            cell, i=i, j=j, diagnosis=diagnosis, equation=equation, origins=origins, hinges_on=hinge
        )

    def answer(self, answer: Answer) -> Answer:
        return replace(
            answer,
            readings=self.keys(answer.readings),
            rivals=self.keys(answer.rivals),
            in_table=frozenset(self.keys(dict.fromkeys(answer.in_table))),
            candidates=[replace(one, cells=self.keys(one.cells)) for one in answer.candidates],
        )

    def _term(self, term: Term) -> Term:
        return replace(term, cell=self.to[term.cell])

    def _any(self, position: Position | None) -> Position | None:
        return self.to[position] if position else None


def unrolled(corrections: Corrections, solution: Solution) -> Corrections:
    move = Move.to_one_row(solution)
    entries = move.keys({(entry.i, entry.j): entry for entry in corrections.table or ()})
    return replace(
        corrections,
        values=move.keys(corrections.values),
        verdicts=move.keys(corrections.verdicts),
        table=None if corrections.table is None else [replace(e, i=i, j=j) for (i, j), e in entries.items()],
        before=tuple(map(move.cell, corrections.before)),
        found_before=corrections.found_before and move.answer(corrections.found_before),
    )
