"""The geometry of the picture of a plate, coloured by the student's own values, with y upward."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.compare import Cell, Verdict
from grader.report.wording import number
from grader.solve import Solution

_WIDTH, _HEIGHT, _LEFT, _BELOW = 380, 300, 60, 24
_LARGEST, _ROOM_FOR_TEXT = (64, 44), 40
_COLD, _MILD, _HOT, _EMPTY = (120, 170, 220), (250, 246, 232), (244, 150, 90), "#eceff2"


@dataclass(frozen=True)
class Tile:
    x: int
    y: int
    colour: str
    text: str
    is_fixed: bool
    is_a_slip: bool


@dataclass(frozen=True)
class HeatMap:
    size: tuple[int, int]
    tile: tuple[int, int]
    tiles: Sequence[Tile]
    labels: Sequence[tuple[float, float, str]]
    caption: str


def heat_map(cells: Sequence[Cell], solution: Solution) -> HeatMap | None:
    """Of the last sweep that was written, where there are sweeps."""
    recurrence = solution.recurrence.unrolled or solution.recurrence
    written = [cell for cell in cells if cell.reading and cell.reading.number]
    if not (written and recurrence.names and (drawing := recurrence.drawing)):
        return None
    last = max(cell.j for cell in written)
    own = {cell.position: cell for cell in written}
    if not recurrence.is_one_row:
        own = {drawing.places[cell.i]: cell for cell in written if cell.j == last}
    values = drawing.known.copy()
    for (i, j), cell in own.items():
        values[j, i] = cell.reading.number.value if cell.reading and cell.reading.number else np.nan
    # One misplaced decimal point must not wash out the rest.
    sound = (
        [cell.expected for cell in own.values()]
        if not solution.rubric.feedback.withhold_reference
        else values
    )
    low, high = (float(extreme(np.append(drawing.known, sound))) for extreme in (np.nanmin, np.nanmax))
    rows, columns = values.shape
    across, down = min(_LARGEST[0], _WIDTH // columns), min(_LARGEST[1], _HEIGHT // rows)
    tiles = [
        Tile(
            _LEFT + i * across,
            (rows - 1 - j) * down,
            _EMPTY if np.isnan(value) else _colour((value - low) / (high - low or 1)),
            "" if np.isnan(value) or across < _ROOM_FOR_TEXT else f"{value + 0.0:.4g}".replace("-", "−"),
            (i, j) not in own,
            (i, j) in own and own[i, j].verdict is Verdict.SLIP,
        )
        for (j, i), value in np.ndenumerate(values)
    ]
    x, y = drawing.columns.points, drawing.rows.points
    labels = [
        (_LEFT + (i + 0.5) * across, rows * down + _BELOW / 2, f"x = {x[i]:.3g}") for i in (0, columns - 1)
    ]
    labels += [(_LEFT / 2, (rows - 0.5 - j) * down, f"y = {y[j]:.3g}") for j in (0, rows - 1)]
    when = "" if recurrence.is_one_row else f" after sweep {last}"
    caption = f"Your values{when}, with the fixed edges around them, "
    caption += f"from blue at {number(low)} to orange at {number(high)}."
    size = _LEFT + columns * across + _BELOW, rows * down + _BELOW
    return HeatMap(
        size,
        (across, down),
        tiles,
        labels,
        caption + " A red frame shows a slip." * any(t.is_a_slip for t in tiles),
    )


def _colour(share: float) -> str:
    channels = (np.interp(share, (0, 0.5, 1), channel) for channel in zip(_COLD, _MILD, _HOT, strict=True))
    return "#" + "".join(f"{round(float(channel)):02x}" for channel in channels)
