"""Gathers all of a student's tables into one set of values on the grid."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from grader.compare.agreement import Precision
from grader.compare.causes import figures
from grader.compare.placement.candidates import names_an_aside
from grader.compare.placement.choose import choose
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
    # A table of the exact solution or of errors is looked at only if there is no other.
    for table in sorted(tables[:MAX_TABLES], key=lambda table: names_an_aside(table.caption)):
        if placed.readings and names_an_aside(table.caption):
            continue
        choice = choose(table, solution, placed.readings)
        if choice is None:
            placed.unplaced.append(table)
            continue
        if choice.warning:
            placed.warnings.append(choice.warning)
        for (i, j), reading in choice.cells:
            _add(placed, (i, j), _at_its_scale(reading, solution.u[j, i]), precision)
    return placed


def _at_its_scale(reading: Reading, expected: float) -> Reading:
    """1,250 is 1.25 or 1250. They lie too far apart for the choice to reward a guess."""
    if not reading.alternatives or not reading.number:
        return reading
    return replace(
        reading, number=min(reading.number, *reading.alternatives, key=lambda n: abs(n.value - expected))
    )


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
