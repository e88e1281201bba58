"""The geometry of the plot of a student's values against the reference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from grader.compare import Cell, Verdict
from grader.report.wording import number
from grader.solve import Solution

_WIDTH, _HEIGHT = 440, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 426, 14, 256
_MAX_PROFILES = 6
_MAX_MARKERS = 40
_HUGE = 1e100

Point = tuple[int, int]


@dataclass(frozen=True)
class Profile:
    label: str
    reference: str
    """The points of its line."""
    own: Sequence[tuple[Point, Verdict]]


@dataclass(frozen=True)
class Plot:
    x_name: str
    x_ticks: Sequence[tuple[float, str]]
    y_ticks: Sequence[tuple[float, str]]
    profiles: Sequence[Profile]
    clipped: bool
    """A value lies so far out that it is drawn on the frame."""
    size: Point = (_WIDTH, _HEIGHT)
    frame: tuple[int, int, int, int] = (_LEFT, _TOP, _RIGHT, _BOTTOM)


def plot(cells: Sequence[Cell], solution: Solution) -> Plot | None:
    recurrence, withheld = solution.recurrence, solution.rubric.feedback.withhold_reference
    valued = [(cell, cell.reading.number.value) for cell in cells if cell.reading and cell.reading.number]
    valued = [(cell, value) for cell, value in valued if abs(value) < _HUGE]
    if not valued:
        return None
    axis = recurrence.rows if recurrence.is_series else recurrence.columns
    across = axis.points.tolist()
    if recurrence.is_series:
        series = [("", solution.u[:, 0].tolist(), [(c.j, value, c.verdict) for c, value in valued])]
    else:
        series = [
            (
                f"{recurrence.rows.variable} = {number(recurrence.rows.points[j])}",
                solution.answers[j].tolist(),
                [(c.i, v, c.verdict) for c, v in valued if c.j == j],
            )
            for j in _chosen_levels([cell for cell, _ in valued])
        ]
    own = [value for _, _, points in series for _, value, _ in points]
    known = [] if withheld else [value for _, values, _ in series for value in values if abs(value) < _HUGE]
    low, high = _extent(own, known)
    y_ticks = _ticks(low, high)
    low, high = y_ticks[0], y_ticks[-1]

    wide, tall = (_RIGHT - _LEFT) / (across[-1] - across[0]), (_BOTTOM - _TOP) / (high - low)

    def along(x: float) -> int:
        return round(float(_LEFT + (x - across[0]) * wide))

    def up(value: float) -> int:
        return (
            _BOTTOM if value < low else _TOP if value > high else round(float(_BOTTOM - (value - low) * tall))
        )

    xs = [along(x) for x in across]
    profiles = [
        Profile(
            label,
            ""
            if withheld
            else " ".join([f"{x},{up(v)}" for x, v in zip(xs, values, strict=True) if abs(v) < _HUGE]),
            [
                ((xs[k], up(value)), verdict)
                for n, (k, value, verdict) in enumerate(points)
                if n % -(-len(points) // _MAX_MARKERS) == 0 or verdict is Verdict.SLIP
            ],
        )
        for label, values, points in series
    ]
    margin = 1e-9 * (across[-1] - across[0])
    x_ticks = [x for x in _ticks(across[0], across[-1]) if across[0] - margin <= x <= across[-1] + margin]
    return Plot(
        axis.variable,
        [(along(x), number(x)) for x in x_ticks],
        [(up(y), number(y)) for y in y_ticks],
        profiles,
        clipped=any(not low - 1e-6 * (high - low) <= value <= high + 1e-6 * (high - low) for value in own),
    )


def _chosen_levels(cells: Sequence[Cell]) -> list[int]:
    """The first and last levels, those with slips, and others spread evenly between."""
    levels = sorted({cell.j for cell in cells})
    even = [levels[round(n * (len(levels) - 1) / (_MAX_PROFILES - 1))] for n in range(_MAX_PROFILES)]
    slipped = [cell.j for cell in cells if cell.verdict is Verdict.SLIP]
    return sorted(list(dict.fromkeys([levels[0], levels[-1], *slipped, *even]))[:_MAX_PROFILES])


def _extent(own: list[float], reference: list[float]) -> tuple[float, float]:
    """Wide enough for the student's values, but one misplaced decimal point must not flatten the rest."""
    low, high = min(reference or own), max(reference or own)
    span = high - low
    if span <= 1e-9 * abs(high):
        span = abs(high) or 1
        return low - span / 2, high + span / 2
    return max(min(low, *own), low - span / 2), min(max(high, *own), high + span / 2)


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers that enclose the range."""
    rough = (high - low) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = power * next(factor for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
    return [n * step for n in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
