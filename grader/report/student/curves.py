"""What each kind of method plots: profiles along a rod, unknowns through time, or the error by iteration."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from grader.compare import Cell, Precision, Verdict
from grader.errors import RubricError
from grader.report.wording import number
from grader.solve import Solution

HUGE = 1e100
_MAX_CURVES, _SMOOTH = 6, 80

_Points = Sequence[tuple[float, float]]
_Valued = Sequence[tuple[Cell, float]]


@dataclass(frozen=True)
class Curve:
    label: str
    own: Sequence[tuple[float, float, Verdict]]
    reference: _Points = ()
    exact: _Points = ()


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    x_name: str
    y_name: str
    span: tuple[float, float]
    curves: Sequence[Curve]
    is_counted: bool = False
    """Only whole numbers lie along x."""
    is_in_powers: bool = False
    """Each y is a power of ten."""


def curves_of(cells: Sequence[Cell], solution: Solution) -> Chart | None:
    recurrence, is_withheld = solution.recurrence, solution.rubric.feedback.withhold_reference
    valued = [(cell, cell.reading.number.value) for cell in cells if cell.reading and cell.reading.number]
    valued = [(cell, value) for cell, value in valued if abs(value) < HUGE]
    if not valued or (recurrence.unrolled and recurrence.unrolled.names):
        return None
    if recurrence.is_iteration and not is_withheld and (errors := _errors(valued, solution)):
        return errors
    axis, places = (
        (recurrence.rows, solution.points[1])
        if recurrence.names
        else (recurrence.columns, solution.points[0])
    )
    curves = (_unknowns if recurrence.names else _profiles)(valued, solution, places.tolist())
    if is_withheld:
        curves = [Curve(curve.label, curve.own) for curve in curves]
    lines = "" if is_withheld else ", and the lines are the reference"
    exact = " The dotted curve is the exact solution." * any(curve.exact for curve in curves)
    return (
        Chart(
            "Your values" + " against the reference" * (not is_withheld),
            f"The markers are your values{lines}.{exact} A ring shows a slip.",
            axis.variable or axis.noun,
            recurrence.symbol,
            (places.item(0), places.item(-1)),
            curves,
            is_counted=not axis.variable,
        )
        if any(curve.own for curve in curves)
        else None
    )


def _profiles(valued: _Valued, solution: Solution, x: list[float]) -> list[Curve]:
    rows = solution.recurrence.rows
    return [
        Curve(
            f"{rows.variable} = {number(rows.points[j])}" if rows.variable else "",
            [(x[cell.i], value, cell.verdict) for cell, value in valued if cell.j == j],
            list(zip(x, solution.answers[j].tolist(), strict=True)),
            _sampled(solution.recurrence.curves.get(j), x),
        )
        for j in _chosen_levels([cell for cell, _ in valued])
    ]


def _unknowns(valued: _Valued, solution: Solution, t: list[float]) -> list[Curve]:
    recurrence = solution.recurrence
    shown = [i for i in recurrence.unknowns if any(cell.i == i for cell, _ in valued)]
    return [
        Curve(
            recurrence.names[i] * (len(shown) > 1),
            [(t[cell.j], value, cell.verdict) for cell, value in valued if cell.i == i],
            list(zip(t, solution.answers[:, i].tolist(), strict=True)),
            _sampled(recurrence.curves.get(i), t),
        )
        for i in shown[:_MAX_CURVES]
    ]


def _errors(valued: _Valued, solution: Solution) -> Chart | None:
    """An error too small for the decimals to show is drawn at half a unit."""
    recurrence, limit = solution.recurrence, solution.limit
    if limit is None:
        return None
    floor = float(Precision.of(solution).unit(limit)[recurrence.worked].max()) / 2
    rows: dict[int, tuple[float, Verdict]] = {}
    for cell, value in ((cell, value) for cell, value in valued if recurrence.worked[cell.i]):
        error, verdict = rows.get(cell.j, (floor, cell.verdict))
        rows[cell.j] = (
            max(error, abs(value - limit.item(cell.i))),
            max(verdict, cell.verdict, key=Verdict.SLIP.__eq__),
        )
    key = np.abs(np.where(solution.exists, solution.u, np.nan) - limit)[
        : solution.last + 1, recurrence.worked
    ]
    reference = [(j, math.log10(max(floor, error))) for j, error in enumerate(key.max(axis=1)) if error >= 0]
    what = "estimate" if recurrence.is_series else "worst value"
    return (
        Chart(
            f"The error by {recurrence.rows.noun}",
            f"How far your {what} is from the answer that the method tends to. The markers are yours, "
            "and the line is the reference. A ring shows a slip.",
            recurrence.rows.noun,
            "error",
            (0, solution.last),
            [Curve("", [(j, math.log10(error), verdict) for j, (error, verdict) in rows.items()], reference)],
            is_counted=True,
            is_in_powers=True,
        )
        if rows
        else None
    )


def _sampled(function: Callable[[float], float] | None, places: list[float]) -> _Points:
    if function is None:
        return ()
    points = []
    for x in np.linspace(places[0], places[-1], _SMOOTH).tolist():
        with suppress(RubricError):
            points.append((x, function(x)))
    return points


def _chosen_levels(cells: Sequence[Cell]) -> list[int]:
    """The first and last levels, those with slips, and others spread evenly between."""
    levels = sorted({cell.j for cell in cells})
    even = [levels[round(n * (len(levels) - 1) / (_MAX_CURVES - 1))] for n in range(_MAX_CURVES)]
    slipped = [cell.j for cell in cells if cell.verdict is Verdict.SLIP]
    return sorted(list(dict.fromkeys([levels[0], levels[-1], *slipped, *even]))[:_MAX_CURVES])
