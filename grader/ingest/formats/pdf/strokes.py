"""Sorts a page's paths into rules, which run straight across or down, and the strokes of a pen."""

import ctypes
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray

from grader.frozen import frozen
from grader.ingest.formats.pdf.canvas import Drawn
from grader.ingest.formats.pdf.geometry import Rect, around
from grader.ingest.formats.pdf.visible import Backdrop

MAX_SEGMENTS = 300_000  # About a second's work; a page full of handwriting has a third as many.

_STRAIGHT = 0.15  # Points by which the ends of a rule may differ.
_HAIRLINE = 0.1  # Points. A line of no width is still drawn.
_THICKEST_RULE = 3
_WIDEST_PEN = 5  # Points. What is wider, or paler than this against the paper, is a highlighter.
_PALEST_PEN = 70
_JOINT = 1.2  # Points between the pieces of one rule, as Word draws it cell by cell.
_STEP, _MAX_STEPS = 0.7, 3000  # Points between samples of a stroke, and how many one may have.
_BOX_SIDE, _SIDES = 8, 0.55  # The least points in a side of a rounded box, and their share of its outline.
_FACET_POINTS = 5  # A filled shape with so few corners is an arrowhead, a marker or a piece of a surface.


@frozen
class Stroke:
    box: Rect
    points: NDArray[np.complex128]


@frozen
class Drawing:
    across: list[Rect]
    down: list[Rect]
    """Rules, with their pieces joined."""
    strokes: list[Stroke]
    is_whole: bool = True
    """Whether every path was looked at."""


def drawing_of(backdrop: Backdrop) -> Drawing:
    rules: list[Rect] = []
    pens: list[list[complex]] = []
    budget = MAX_SEGMENTS
    paper = float(np.median(backdrop.pixels[::16, ::16])) if backdrop.canvas.paths else 0
    for path in backdrop.canvas.paths:
        if (budget := budget - raw.FPDFPath_CountSegments(path.handle)) < 0:
            break
        is_filled, width, shade, opacity = _paint(path)
        is_pen = width <= _WIDEST_PEN and abs(shade - paper) * opacity >= _PALEST_PEN
        for points in _subpaths(path):
            if pens and len(points) == 2 and is_pen and _goes_on(pens[-1], points):
                pens[-1].append(points[1])  # A pen that feels pressure draws each piece on its own.
            elif _is_square(points):
                rules += _rules(points, is_filled, width) if opacity else []
            elif is_pen and not (is_filled and len(points) <= _FACET_POINTS):
                pens.append(points)
    strokes = [Stroke(_box(points), np.array(points)) for points in pens]
    across = _joined([rule for rule in rules if rule.width > rule.height])
    down = _joined([_flipped(rule) for rule in rules if rule.width <= rule.height])
    return Drawing(
        [rule for rule in across if backdrop.shows(rule)],
        [rule for rule in map(_flipped, down) if backdrop.shows(rule)],
        [stroke for stroke in strokes if backdrop.shows(stroke.box)],
        budget >= 0,
    )


def points_along(strokes: list[Stroke]) -> NDArray[np.complex128]:
    """Close enough together for any word that a stroke crosses to hold some."""
    parts = [np.empty(0, np.complex128)]
    for stroke in strokes:
        way = np.concatenate([[0], np.cumsum(abs(np.diff(stroke.points)))])
        steps = np.linspace(0, way[-1], min(int(way[-1] / _STEP) + 2, _MAX_STEPS))
        parts.append(np.interp(steps, way, stroke.points))
    return np.concatenate(parts)


def _paint(path: Drawn) -> tuple[bool, float, float, float]:
    """Whether it is filled, the width of its outline, its shade of grey and its opacity."""
    fill, stroke, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(path.handle, fill, stroke)
    raw.FPDFPageObj_GetStrokeWidth(path.handle, width)
    parts: list[Any] = [ctypes.c_uint(value) for value in (0, 0, 0, 255)]
    (raw.FPDFPageObj_GetStrokeColor if stroke else raw.FPDFPageObj_GetFillColor)(path.handle, *parts)
    red, green, blue, alpha = (part.value for part in parts)
    a, b, c, d, _, _ = path.matrix.get()
    thickness = max(width.value * abs(a * d - b * c) ** 0.5, _HAIRLINE) if stroke else 0
    grey = 0.3 * red + 0.59 * green + 0.11 * blue  # As the PDF standard has it.
    return bool(fill), thickness, grey, alpha / 255 if fill or stroke else 0


def _subpaths(path: Drawn) -> Iterator[list[complex]]:
    """The handles of a curve count as its points, which is near enough."""
    a, b, c, d, e, f = path.matrix.get()
    x, y = ctypes.c_float(), ctypes.c_float()
    points: list[complex] = []
    for n in range(raw.FPDFPath_CountSegments(path.handle)):
        segment = raw.FPDFPath_GetPathSegment(path.handle, n)
        if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_MOVETO:
            if len(points) > 1:
                yield points
            points = []
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        points.append(complex(a * x.value + c * y.value + e, b * x.value + d * y.value + f))
    if len(points) > 1:
        yield points


def _goes_on(stroke: list[complex], piece: list[complex]) -> bool:
    return abs(stroke[-1] - piece[0]) < _STRAIGHT and abs(piece[1] - piece[0]) < _WIDEST_PEN


def _is_square(points: list[complex]) -> bool:
    """Whether it runs only across and down, but for the rounded corners of a box."""
    steps = [after - before for before, after in pairwise(points)]
    if all(map(_is_straight, steps)):
        return len(steps) <= _FACET_POINTS or max(map(abs, steps)) >= _THICKEST_RULE
    sides = [abs(step) for step in steps if _is_straight(step) and abs(step) > _BOX_SIDE]
    is_closed = abs(points[0] - points[-1]) < _STRAIGHT
    return is_closed and 2 <= len(sides) <= 4 and sum(sides) > _SIDES * sum(map(abs, steps))


def _is_straight(step: complex) -> bool:
    return min(abs(step.real), abs(step.imag)) < _STRAIGHT


def _rules(points: list[complex], is_filled: bool, width: float) -> list[Rect]:
    box = _box(points)
    if min(box.width, box.height) + width <= _THICKEST_RULE and (is_filled or width):
        return [box.grown(0, width / 2) if box.width > box.height else box.grown(width / 2, 0)]
    sides = pairwise(points) if 0 < width <= _THICKEST_RULE and len(points) > 2 else ()
    return [
        rule for side in sides if _is_straight(side[1] - side[0]) for rule in _rules(list(side), False, width)
    ]


def _box(points: list[complex]) -> Rect:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return Rect(min(xs), min(ys), max(xs), max(ys))


def _flipped(box: Rect) -> Rect:
    return Rect(box.top, box.left, box.bottom, box.right)


def _joined(rules: list[Rect]) -> list[Rect]:
    joined: list[Rect] = []
    level = None
    for rule in sorted(rules, key=lambda rule: (round(2 * rule.y), rule.left)):
        if round(2 * rule.y) == level and rule.left <= joined[-1].right + _JOINT:
            joined[-1] = around((joined[-1], rule))
        else:
            joined.append(rule)
        level = round(2 * rule.y)
    return joined
