"""The patches of numbers in which an answer may stand, each with the text that leads up to it."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, zip_longest
from statistics import median

from grader.compare.find.headings import name_of
from grader.compare.find.systems import written_systems
from grader.ingest import Document, Line, Place, Reading, Row, Table, is_progression, listings_in
from grader.solve import Solution

MAX_PATCHES = 2000
_LINES_ABOVE = 12
_MAX_FOLDED_COLUMNS = 9


@dataclass(frozen=True, eq=False)
class Patch:
    table: Table
    start: int
    """The line of the submission on which it begins."""
    above: tuple[str, ...]
    """Its caption, and the text between it and the patch before, nearest first."""
    is_listing: bool = False
    """We cut it from the lines; the file does not set it out as a table."""
    is_in_order: bool = False
    """We made it from drawings of a plate, with a row for each and its columns as the method has them."""

    @cached_property
    def numbers(self) -> list[Reading]:
        return [cell for row in self.table.rows for cell in row if cell and cell.number]

    @cached_property
    def above_its_header(self) -> tuple[str, ...]:
        """For a column that has its own name, of which the names of the others say nothing."""
        own = {_letters("".join(cell.text for cell in row if cell)) for row in self.table.rows[:2]}
        return tuple(text for text in self.above if _letters(text) not in own)

    @cached_property
    def outline(self) -> tuple[int, ...]:
        """The same for two patches that are the same cut of the same numbers."""
        return sum(any(cell and cell.number for cell in row) for row in self.table.rows), *map(
            id, self.numbers
        )

    @cached_property
    def is_working(self) -> bool:
        """Whether its values stand in equations, as those of `y3 = 0.54` do."""
        named = sum("=" in cell.text for cell in self.numbers)
        names = self.table.rows[0] if self.is_listing else ()
        return 2 * named > len(self.numbers) or any(cell and cell.text.endswith("=") for cell in names)


class Submitted:
    """All of one student's files, as one sequence of lines. A number is one object in every view of it."""

    def __init__(self, documents: Sequence[Document], solution: Solution) -> None:
        self._solution = solution
        found = [table for document in documents for table in document.tables][:MAX_PATCHES]
        tables = [_with_thousands_settled(table, solution) for table in found]
        in_tables: dict[tuple[Place, str], deque[Reading]] = defaultdict(deque)
        for cell in (cell for table in tables for row in table.rows for cell in row if cell):
            in_tables[cell.place, cell.text].append(cell)

        def shared(cell: Reading) -> Reading:
            return twins.popleft() if (twins := in_tables.get((cell.place, cell.text))) else cell

        systems = {
            id(c) for table in written_systems(tables, solution) for row in table.rows for c in row if c
        }
        tables = [table for table in tables if not systems or systems.isdisjoint(map(id, table.rows[0]))]

        def outside_systems(line: Line) -> Line:
            return tuple(cell for cell in map(shared, line) if id(cell) not in systems)

        files = [list(filter(None, map(outside_systems, document.lines))) for document in documents]
        self.lines = [line for lines in files for line in lines]
        # Handwritten sums are too badly read to be cut as listings; `handwritten_steps.py` takes those.
        results = {result.place for document in documents for result in document.working if result.place.box}
        self._files = [
            [line for line in lines if not (results and any(cell.place in results for cell in line))]
            for lines in files
        ]
        self.chains = [document.chains for document in documents]
        self._starts = {id(cell): n for n, line in enumerate(self.lines) for cell in line}
        self.tables = [self.patch(table) for table in tables]

    @cached_property
    def numbers(self) -> list[Reading]:
        return [cell for line in self.lines for cell in line if cell.number]

    @cached_property
    def listings(self) -> list[Patch]:
        """The other ways to cut the same lines."""
        found = [self.patch(table, is_listing=True) for lines in self._files for table in listings_in(lines)]
        found += [fold for patch in (*self.tables, *found) for fold in _folds(patch, self._solution)]
        seen = {patch.outline for patch in self.tables}
        distinct = {patch.outline: patch for patch in found[::-1] if patch.outline not in seen}
        largest = sorted(distinct.values(), key=lambda patch: -len(patch.numbers))[:MAX_PATCHES]
        return [self._with_headers(patch) for patch in largest]

    def _with_headers(self, patch: Patch) -> Patch:
        """A column keeps the name that it has in its table, however it is cut."""
        rows = patch.table.rows
        header = tuple(self._names.get(id(cell)) for cell in rows[0])
        names = {cell.text for cell in header if cell}
        if len(names) == 1 and all(header):
            return replace(patch, above=(*names, *patch.above))
        return replace(patch, table=Table((header, *rows))) if names and len(rows) > 1 else patch

    @cached_property
    def _names(self) -> dict[int, Reading]:
        columns = (column for patch in self.tables for column in zip(*patch.table.rows, strict=True))
        named = (
            (column, Reading(name, next(filter(None, column)).place))
            for column in columns
            if (name := name_of(column))
        )
        return {id(cell): name for column, name in named for cell in column if cell and cell.number}

    def line_of(self, cell: Reading) -> int | None:
        return self._starts.get(id(cell))

    def patch(self, table: Table, is_listing: bool = False) -> Patch:
        first = next(cell for row in table.rows for cell in row if cell and cell.number)
        starts = (self._starts.get(id(cell)) for row in table.rows for cell in row)
        start = next((n for n in starts if n is not None), 0)
        above = [table.caption] if table.caption else []
        for line in self.lines[max(0, start - _LINES_ABOVE) : start][::-1]:
            if _is_a_row(line):
                break
            above.append(" ".join(cell.text for cell in line))
        within = self._homes.get(id(first)) if is_listing else None
        return Patch(table, start, within.above if within else tuple(above), is_listing)

    @cached_property
    def _homes(self) -> dict[int, Patch]:
        return {id(cell): patch for patch in self.tables for cell in patch.numbers}


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text))


def _is_a_row(line: Line) -> bool:
    return len(line) > 1 and all(cell.number for cell in line)


def _folds(patch: Patch, solution: Solution) -> Iterator[Patch]:
    """A long row or column cut into equal lengths: one for each level, each node or each step."""
    rows, (levels, nodes) = patch.table.rows, solution.answers.shape
    lines: list[Row] = [rows[0]] if len(rows) == 1 else list(zip(*rows, strict=True))
    free = int((solution.recurrence.worked).sum())
    for line in lines if len(lines) <= _MAX_FOLDED_COLUMNS else ():
        values = [cell for cell in line if cell and cell.number]
        lengths = {nodes, free, levels, levels - 1} if nodes > 1 else set()
        lengths |= {
            n for n in range(2, _MAX_FOLDED_COLUMNS) if len(lines) == 1 and is_progression(values[::n])
        }
        name = " ".join(cell.text for cell in line[:2] if cell and not cell.number)
        for length in sorted(lengths):
            if length > 1 and len(values) >= 2 * length and len(values) % length == 0:
                folded = tuple(zip_longest(*[iter(values)] * length))
                above = tuple(filter(None, chain([name], patch.above)))
                yield replace(patch, table=Table(folded), above=above, is_listing=True)


def _with_thousands_settled(table: Table, solution: Solution) -> Table:
    """1,250 is 1.25, unless the problem's values run to thousands and no other comma is a decimal mark."""
    cells = [cell for row in table.rows for cell in row if cell and cell.number and "," in cell.text]
    grouped = [abs(cell.alternatives[0].value) for cell in cells if cell.alternatives]
    decimal = any(not cell.alternatives and "." not in cell.text for cell in cells)
    if not grouped or decimal or median(grouped) > 3 * solution.scale:
        return table

    def settled(cell: Reading | None) -> Reading | None:
        if cell and cell.alternatives:
            return replace(cell, number=cell.alternatives[0], label=cell.alternatives[0], alternatives=())
        return cell

    return replace(table, rows=tuple(tuple(map(settled, row)) for row in table.rows))
