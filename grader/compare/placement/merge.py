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
from grader.compare.verdicts import Position
from grader.ingest import Reading, Table
from grader.solve import Solution

MAX_TABLES = 2000


@dataclass(frozen=True)
class Placed:
    readings: dict[Position, Reading]
    rivals: dict[Position, list[Reading]]
    unplaced: list[Table]
    warnings: list[str]


def place(tables: Sequence[Table], solution: Solution) -> Placed:
    placed = Placed({}, defaultdict(list), list(tables[MAX_TABLES:]), [])
    precision = Precision.of(solution)

    def accept(choice: Choice) -> None:
        placed.warnings.extend(filter(None, [choice.warning]))
        for position, reading in choice.cells:
            _add(placed, position, reading, precision)

    # A table of the exact solution or of errors is looked at only if there is no other.
    doubtful = []
    for table in sorted(tables[:MAX_TABLES], key=lambda table: names_an_aside(table.caption)):
        if placed.readings and names_an_aside(table.caption):
            continue
        choice = choose(_with_thousands_settled(table, solution), solution, placed.readings)
        if choice and choice.firm:
            accept(choice)
        else:
            doubtful.append((table, choice))
    nothing_firm = not any(j for _, j in placed.readings)
    for table, choice in doubtful:
        if choice and nothing_firm:
            accept(choice)
        else:
            placed.unplaced.append(table)
    return placed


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
