"""What people have settled about one student's work, and how marking takes it in."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from grader.compare.verdicts import Cause, Cell, Cells, Diagnosis, Position, Verdict
from grader.compare.written import Written
from grader.ingest import Place, Reading, Table, reading
from grader.solve import Solution

TYPED = Place("typed in by staff")


@dataclass(frozen=True, slots=True)
class Entry:
    """One cell of a table that a person has put on the grid."""

    i: int
    j: int
    text: str
    source: tuple[int, int, int] | None = None
    """The table, row and column that it was moved from. It keeps its crop, and unless retyped our doubt."""


@dataclass(frozen=True)
class Rulings:
    values: Mapping[Position, str] = field(default_factory=dict)
    """What a cell really says; an empty text if nothing is written there."""
    verdicts: Mapping[Position, Verdict] = field(default_factory=dict)
    table: Sequence[Entry] | None = None
    """Takes the place of every table that was read."""
    accepted: bool = False
    """The table lies where it should, and nothing else in the work counts."""

    @property
    def whole_was_seen(self) -> bool:
        return self.accepted or self.table is not None

    def placed(self, tables: Sequence[Table], solution: Solution) -> dict[Position, Reading]:
        found = {(entry.i, entry.j): _entered(entry, tables) for entry in self.table or ()}
        return {position: cell for position, cell in found.items() if cell and solution.holds(position)}

    def applied_to(self, written: Written, solution: Solution) -> Written:
        if not (self.values or self.verdicts or self.accepted):
            return written
        readings = dict(written.readings)
        for position, text in self.values.items():
            seen = [*filter(None, [readings.pop(position, None)]), *written.rivals.get(position, ())]
            where = next((found for found in seen if found.text == text), seen[0] if seen else None)
            if (found := reading(text, where.place if where else TYPED)) and solution.holds(position):
                readings[position] = found
        judged = self.verdicts.keys() & readings.keys()
        for position in judged:  # Whoever gave the verdict has read the cell.
            readings[position] = replace(readings[position], confidence=1, evidence=None, doubt=None)
        # What follows from an illegible slip cannot be checked, so those cells still hinge on it.
        illegible = {p for p in judged if not readings[p].number and self.verdicts[p] is Verdict.SLIP}
        rivals = {
            position: found for position, found in written.rivals.items() if position not in self.values
        }
        settled = frozenset({*self.values, *self.verdicts} - illegible)
        return replace(written, readings=readings, rivals=rivals, settled=settled, is_in_place=self.accepted)

    def overriding(self, cells: Cells) -> Cells:
        if not self.verdicts:
            return cells
        return {position: self._overridden(cell) for position, cell in cells.items()}

    def _overridden(self, cell: Cell) -> Cell:
        verdict = self.verdicts.get(cell.position)
        if verdict is Verdict.UNSURE:
            return replace(cell.doubted("a member of staff wants a second look"), origins=(), overridden=True)
        if verdict and (cell.reading or verdict in (Verdict.CORRECT, Verdict.MISSING)):
            diagnosis = (cell.diagnosis or Diagnosis(Cause.ARITHMETIC)) if verdict is Verdict.SLIP else None
            return replace(_undoubted(cell, verdict), diagnosis=diagnosis, origins=(), overridden=True)
        if cell.hinges_on and self.verdicts.get(cell.hinges_on) is Verdict.SLIP:
            return replace(_undoubted(cell, Verdict.CARRIED), origins=(cell.hinges_on,))
        # A slip that has been forgiven cannot go on costing through the cells that carry it.
        forgiven = (Verdict.CORRECT, Verdict.CARRIED)
        return replace(cell, origins=tuple(o for o in cell.origins if self.verdicts.get(o) not in forgiven))


NO_RULINGS = Rulings()


def _undoubted(cell: Cell, verdict: Verdict) -> Cell:
    return replace(cell, verdict=verdict, doubt=None, candidates=(), hinges_on=None)


def _entered(entry: Entry, tables: Sequence[Table]) -> Reading | None:
    moved = None
    if entry.source:
        table, row, column = entry.source
        with suppress(IndexError):
            moved = tables[table].rows[row][column]
    return (
        moved if moved and moved.text == entry.text else reading(entry.text, moved.place if moved else TYPED)
    )
