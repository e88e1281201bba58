"""What people have settled about one student's work, and how marking takes it in."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from grader.compare.find import Answer
from grader.compare.reasons import Why
from grader.compare.verdicts import Cause, Cell, Cells, Diagnosis, Verdict
from grader.compare.written import Written
from grader.ingest import Document, Place, Reading, Table, reading
from grader.solve import Position, Solution

TYPED = Place("typed in by staff")
ILLEGIBLE = "illegible"
"""Stands for the value of a cell that nobody can read. The student has the benefit of that doubt."""

_FAULTS = (Verdict.SLIP, Verdict.UNSURE, Verdict.MISSING)


@dataclass(frozen=True, slots=True)
class Entry:
    """One cell of a table that a person has put on the grid."""

    i: int
    j: int
    text: str
    source: tuple[int, int, int] | None = None
    """The table, row and column that it was moved from. It keeps its crop, and unless retyped our doubt."""
    place: Place | None = None
    """Or else its crop, if it was read from a box that the person drew."""


@dataclass(frozen=True)
class Corrections:
    values: Mapping[Position, str] = field(default_factory=dict)
    """What a cell really says; an empty text if nothing is written there."""
    verdicts: Mapping[Position, Verdict] = field(default_factory=dict)
    table: Sequence[Entry] | None = None
    """Takes the place of every table that was read."""
    accepted: bool = False
    """The table lies where it should, and nothing else in the work counts."""
    before: Sequence[Cell] = field(default=(), compare=False)
    """The cells as they were marked without any correction."""
    found_before: Answer | None = field(default=None, compare=False)
    """No correction changes what is found."""

    def __hash__(self) -> int:
        return hash(frozenset(self.values.items()))

    @property
    def whole_was_seen(self) -> bool:
        return self.accepted or self.table is not None

    def entered(self, tables: Sequence[Table], solution: Solution) -> dict[Position, Reading]:
        found = {(entry.i, entry.j): _entered(entry, tables) for entry in self.table or ()}
        return {position: cell for position, cell in found.items() if cell and solution.holds(position)}

    def applied_to(self, written: Written, solution: Solution) -> Written:
        boxed = {(entry.i, entry.j) for entry in self.table or () if entry.place and not entry.source}
        if not (self.values or self.verdicts or self.accepted or boxed):
            return written
        readings, corrected = dict(written.readings), {}
        for position, text in self.values.items():
            seen = [*filter(None, [readings.pop(position, None)]), *written.rivals.get(position, ())]
            where = next((found for found in seen if found.text == text), seen[0] if seen else None)
            if (found := reading(text, where.place if where else TYPED)) and solution.holds(position):
                readings[position], corrected[position] = found, (text, where.text if where else text)
        rivals = {
            position: found for position, found in written.rivals.items() if position not in self.values
        }
        # What follows from an illegible cell cannot be checked, so those cells still hinge on it.
        settled = frozenset(
            p for p in (*self.values, *self.verdicts, *boxed) if p not in readings or readings[p].number
        )
        return replace(
            written,
            readings=readings,
            rivals=rivals,
            settled=settled,
            corrected=corrected,
            is_in_place=self.accepted,
        )

    def overriding(self, cells: Cells) -> Cells:
        if self == NO_CORRECTIONS:
            return cells
        cells = cells | self._still_in_doubt(cells)
        verdicts = {p: Verdict.CORRECT for p, text in self.values.items() if text == ILLEGIBLE} | dict(
            self.verdicts
        )
        cells = {position: _overridden(cell, verdicts) for position, cell in cells.items()}

        def origins(cell: Cell) -> tuple[Position, ...]:
            """A slip that has been forgiven cannot go on costing through the cells that carry it."""
            found = (cells[origin] for origin in cell.origins if origin in cells)
            blamed = (p for c in found for p in (c.origins if c.verdict is Verdict.CARRIED else [c.position]))
            return tuple(dict.fromkeys(position for position in blamed if cells[position].verdict in _FAULTS))

        return {position: replace(cell, origins=origins(cell)) for position, cell in cells.items()}

    def _still_in_doubt(self, cells: Cells) -> Cells:
        """An answer about one cell makes no other easier to read, so none is charged before it is seen."""
        return {
            was.position: now.doubted(was.doubt, was.candidates)
            for was in self.before
            if was.doubt
            and not was.is_in_doubt(Why.MISPLACED, Why.CROWDED)
            and not was.hinges_on
            and was.position not in self.values
            if (now := cells.get(was.position)) and now.verdict is Verdict.SLIP and now.reading == was.reading
            if was.position not in self.verdicts
        }


NO_CORRECTIONS = Corrections()


def _overridden(cell: Cell, verdicts: Mapping[Position, Verdict]) -> Cell:
    verdict = verdicts.get(cell.position)
    if verdict is Verdict.UNSURE:
        return replace(cell.doubted("a member of staff wants a second look"), origins=(), overridden=True)
    if verdict and (cell.reading or verdict in (Verdict.CORRECT, Verdict.MISSING)):
        diagnosis = (cell.diagnosis or Diagnosis(Cause.ARITHMETIC)) if verdict is Verdict.SLIP else None
        return replace(_undoubted(cell, verdict), diagnosis=diagnosis, origins=(), overridden=True)
    if cell.hinges_on and verdicts.get(cell.hinges_on, Verdict.UNSURE) is not Verdict.UNSURE:
        return replace(_undoubted(cell, Verdict.CARRIED), origins=(cell.hinges_on,))
    return cell


def _undoubted(cell: Cell, verdict: Verdict) -> Cell:
    return replace(cell, verdict=verdict, doubt=None, candidates=(), hinges_on=None)


def sources_in(documents: Sequence[Document]) -> list[Table]:
    """What the source of an `Entry` counts in: the tables that were read, and then every line."""
    tables = [table for document in documents for table in document.tables]
    return tables + [Table((line,)) for document in documents for line in document.lines]


def entries_for(cells: Mapping[Position, Reading], documents: Sequence[Document]) -> list[Entry]:
    """These values as a table that a person enters, each with where it came from."""

    def key(cell: Reading) -> tuple[Place, str]:
        return cell.place, "" if cell.place.box else cell.text  # A value on a photo may have been read again.

    origins = {
        key(cell): (n, y, x)
        for n, table in reversed(list(enumerate(sources_in(documents))))
        for y, row in enumerate(table.rows)
        for x, cell in enumerate(row)
        if cell
    }
    return [
        Entry(i, j, cell.text, origins.get(key(cell)), cell.place if cell.place.box else None)
        for (i, j), cell in cells.items()
    ]


def _entered(entry: Entry, tables: Sequence[Table]) -> Reading | None:
    moved = None
    if entry.source:
        table, row, column = entry.source
        with suppress(IndexError):
            moved = tables[table].rows[row][column]
    if moved and moved.text == entry.text:
        return moved
    return reading(entry.text, moved.place if moved else entry.place or TYPED)
