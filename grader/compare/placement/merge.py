"""Gathers all of a student's tables into one set of values on the grid."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from grader.compare.agreement import Precision
from grader.compare.causes import figures
from grader.compare.placement.candidates import names_an_aside
from grader.compare.placement.choose import Choice, choose
from grader.compare.verdicts import Cells, Position
from grader.ingest import Reading, Table, is_progression
from grader.solve import Solution

MAX_TABLES = 2000


_STRAY_BLOCK_FIT = 0.35
_SECOND_ATTEMPT_FIT = 0.85


@dataclass(frozen=True)
class Placed:
    readings: dict[Position, Reading]
    rivals: dict[Position, list[Reading]]
    leftovers: list[Reading]
    """The cells, other than labels, that found no place on the grid."""
    warnings: list[str]
    marked: Cells | None = None
    """Where one table is all there is, its verdicts, so that they need not be worked out again."""


def place(tables: Sequence[Table], solution: Solution) -> Placed:
    placed = Placed({}, defaultdict(list), [], [])
    precision = Precision.of(solution)
    used: set[int] = set()
    accepted: list[Choice] = []

    def accept(choice: Choice) -> None:
        accepted.append(choice)
        placed.warnings.extend(filter(None, [choice.warning]))
        for position, reading in choice.cells:
            used.add(id(reading))
            _add(placed, position, reading, precision)

    # A table of the exact solution or of errors is looked at only if there is no other.
    tables = [_with_thousands_settled(table, solution) for table in tables]
    considered = list(tables[MAX_TABLES:])
    for table in sorted(tables[:MAX_TABLES], key=_turn):
        if placed.readings and names_an_aside(table.caption):
            continue
        considered.append(table)
        choice = choose(table, solution, placed.readings)
        # On a photo, a block of working can pass for a table; beside a real one it must fit to be heard.
        if choice and not (placed.readings and table.place.box and choice.fit < _STRAY_BLOCK_FIT):
            accept(choice)
            # What looked like extra levels may be a second attempt, with nothing to set it apart.
            rest = _rest(table, used, len(choice.cells))
            if rest and (again := choose(rest, solution, {})) and again.fit > _SECOND_ATTEMPT_FIT:
                accept(again)
    placed.leftovers.extend(cell for table in considered for cell in _leftovers(table, used))
    alone = len(accepted) == 1 and len(accepted[0].cells) == len(placed.readings)
    return replace(placed, marked=accepted[0].marked) if alone else placed


def _leftovers(table: Table, used: set[int]) -> list[Reading]:
    rows = table.rows
    left = [
        (y, x, cell)
        for y, row in enumerate(rows)
        for x, cell in enumerate(row)
        if cell and id(cell) not in used
    ]
    labels = {y for y in {y for y, _, _ in left} if is_progression(rows[y])}
    left = [(y, x, cell) for y, x, cell in left if y not in labels]
    labels = {x for x in {x for _, x, _ in left} if is_progression([row[x] for row in rows])}
    return [cell for _, x, cell in left if x not in labels]


def _turn(table: Table) -> tuple[bool, bool]:
    """Tables are placed in the order written, but scraps on a photo wait for the larger ones."""
    return names_an_aside(table.caption), bool(table.place.box) and len(table.rows) * len(table.rows[0]) < 12


def _rest(table: Table, used: set[int], size: int) -> Table | None:
    """The rows from which nothing was placed, if they hold about as much as those that were."""
    rows = tuple(row for row in table.rows if not any(id(cell) in used for cell in row))
    numbers = sum(cell.number is not None for row in rows for cell in row if cell)
    return Table(rows) if len(rows) > 2 and numbers >= 0.6 * size else None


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


def _add(placed: Placed, position: Position, reading: Reading, precision: Precision) -> None:
    standing = placed.readings.setdefault(position, reading)
    if standing is reading or not reading.number:
        return
    if not standing.number:
        placed.readings[position] = reading
        return
    coarse, fine = sorted((standing.number, reading.number), key=lambda number: number.decimals or 0)
    difference = abs(coarse.value - fine.value)
    shortened = (coarse.decimals or 0) < (fine.decimals or 0) and figures(coarse) >= 2
    if precision.agree(np.array(coarse.value), np.array(fine.value)) or (
        shortened and difference < 10.0 ** -(coarse.decimals or 0)
    ):
        placed.readings[position] = standing if fine is standing.number else reading
    else:
        placed.rivals[position].append(reading)
