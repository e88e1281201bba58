"""The geometry of the plot of a student's values against the reference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from grader.compare import Cell, Verdict
from grader.report.student.curves import HUGE, curves_of
from grader.report.wording import number
from grader.solve import Solution

_WIDTH, _HEIGHT = 440, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 426, 14, 256
_MAX_MARKERS = 40
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

Point = tuple[int, int]


@dataclass(frozen=True)
class Profile:
    label: str
    reference: str
    """The points of its line."""
    exact: str
    own: Sequence[tuple[Point, Verdict]]


@dataclass(frozen=True)
class Plot:
    title: str
    caption: str
    x_name: str
    y_name: str
    x_ticks: Sequence[tuple[float, str]]
    y_ticks: Sequence[tuple[float, str]]
    profiles: Sequence[Profile]
    size: Point = (_WIDTH, _HEIGHT)
    frame: tuple[int, int, int, int] = (_LEFT, _TOP, _RIGHT, _BOTTOM)


def plot(cells: Sequence[Cell], solution: Solution) -> Plot | None:
    if (chart := curves_of(cells, solution)) is None:
        return None
    own = [value for curve in chart.curves for _, value, _ in curve.own]
    known = [y for curve in chart.curves for _, y in (*curve.reference, *curve.exact) if abs(y) < HUGE]
    (first, last), (low, high) = chart.span, _extent(own, known)
    y_ticks = _ticks(low, high, is_whole=chart.is_in_powers)
    low, high = y_ticks[0], y_ticks[-1]
    wide, tall = (_RIGHT - _LEFT) / (last - first), (_BOTTOM - _TOP) / (high - low)

    def at(x: float, y: float) -> Point:
        return round(_LEFT + (x - first) * wide), round(_BOTTOM - (min(high, max(low, y)) - low) * tall)

    def line(points: Sequence[tuple[float, float]]) -> str:
        return " ".join(["{},{}".format(*at(x, y)) for x, y in points if abs(y) < HUGE])

    profiles = [
        Profile(
            curve.label,
            line(curve.reference),
            line(curve.exact),
            [
                (at(x, y), verdict)
                for n, (x, y, verdict) in enumerate(curve.own)
                if n % -(-len(curve.own) // _MAX_MARKERS) == 0 or verdict is Verdict.SLIP
            ],
        )
        for curve in chart.curves
    ]
    margin, slack = 1e-9 * (last - first), 1e-6 * (high - low)
    x_ticks = [x for x in _ticks(first, last, chart.is_counted) if first - margin <= x <= last + margin]
    is_clipped = any(not low - slack <= value <= high + slack for value in own)
    return Plot(
        chart.title,
        chart.caption + " A value beyond the scale is drawn on its edge." * is_clipped,
        chart.x_name,
        chart.y_name,
        [(at(x, low)[0], number(x)) for x in x_ticks],
        [
            (at(first, y)[1], f"10{f'{y:.0f}'.translate(_RAISED)}" if chart.is_in_powers else number(y))
            for y in y_ticks
        ],
        profiles,
    )


def _extent(own: list[float], reference: list[float]) -> tuple[float, float]:
    """Wide enough for the student's values, but one misplaced decimal point must not flatten the rest."""
    low, high = min(reference or own), max(reference or own)
    span = high - low
    if span <= 1e-9 * abs(high):
        span = abs(high) or 1
        return low - span / 2, high + span / 2
    return max(min(low, *own), low - span / 2), min(max(high, *own), high + span / 2)


def _ticks(low: float, high: float, is_whole: bool) -> list[float]:
    """Round numbers that enclose the range."""
    rough = max((high - low) / 5, is_whole)
    power = 10.0 ** math.floor(math.log10(rough))
    step = power * next(factor for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
    return [n * step for n in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
