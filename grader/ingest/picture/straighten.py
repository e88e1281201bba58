"""Undoes the camera: cuts the sheet from the desk, then levels its lines and evens its scale."""

from dataclasses import dataclass
from itertools import product

import cv2
import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.ink import FAINTEST, Writing, box_kernel, darkness, find_writing

WRITING_SIZE = 28
"""Pages are scaled so that digits are about this many pixels high."""

_MAX_PIXELS = 7e6
_SAMPLED_PIXELS = 6000
_CLEAR_GAIN = 1.25  # A table without column lines says little about its verticals; trust only a clear answer.


@dataclass(frozen=True)
class Straightened:
    dark: Image
    warp: Image
    """From the picture's pixels to those of `dark`."""
    size: float
    darkness: float
    """Of the middle of a pen stroke."""


def straighten(picture: Image) -> Straightened | None:
    """The written part of the page, level but perhaps on its side; None if the page is blank."""
    if min(picture.shape[:2]) < 20:
        return None
    dark, warp = darkness(picture), np.eye(3)
    if (corners := _sheet(picture, dark)) is not None:
        top, right, bottom, left = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1)
        width, height = (top + bottom) / 2, (left + right) / 2
        square = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
        warp = np.asarray(cv2.getPerspectiveTransform(corners, square))
        dark = cv2.bitwise_and(
            dark, cv2.fillConvexPoly(np.zeros_like(dark), corners.astype(np.int32), (255,))
        )
    writing = find_writing(dark)
    if writing is None:
        return None
    size = writing.size
    # Only ink among writing counts, or the grain of a desk would set the angle.
    near, around = _neighbourhoods(writing, dark.shape)
    ink = np.argwhere((dark[::2, ::2] > 0.45 * writing.darkness) & near)[:, ::-1] * 2
    faint = np.argwhere((dark[::2, ::2] > max(FAINTEST, 0.3 * writing.darkness)) & around)[:, ::-1] * 2
    if not (len(ink) and len(faint)):
        return None
    points = _moved(ink[:: max(1, len(ink) // _SAMPLED_PIXELS)], warp)
    levelling = _levelling(points, size)
    low, high = np.percentile(_moved(faint[::5], levelling @ warp), [0, 100], axis=0) + np.array(
        [[-2 * size], [2 * size]]
    )
    scale = min(WRITING_SIZE / size, float(_MAX_PIXELS / np.prod(high - low)) ** 0.5)
    warp = np.array([[scale, 0, -low[0] * scale], [0, scale, -low[1] * scale], [0, 0, 1]]) @ levelling @ warp
    if scale < 0.6:
        dark = cv2.GaussianBlur(dark, (0, 0), 0.35 / scale)
    shape = [int(side) for side in (high - low) * scale]
    quality = cv2.INTER_CUBIC if scale > 1.4 else cv2.INTER_LINEAR
    return Straightened(
        cv2.warpPerspective(dark, warp, shape, flags=quality), warp, size * scale, writing.darkness
    )


def _neighbourhoods(writing: Writing, shape: tuple[int, ...]) -> tuple[Image, Image]:
    """At half size: where characters crowd together, and everywhere within a long way of that."""
    cells = (writing.centres / writing.size).astype(int)
    counts = np.zeros([int(side / writing.size) + 1 for side in shape], np.float32)
    np.add.at(counts, (cells[:, 1], cells[:, 0]), 1)
    density = cv2.boxFilter(counts, -1, (7, 7), normalize=False, borderType=cv2.BORDER_CONSTANT)
    crowded = (density >= max(1, 0.3 * np.percentile(density[counts > 0], 75))).astype(np.uint8)
    rows, columns = ((np.arange(0, side, 2) / writing.size).astype(int) for side in shape)
    return crowded[rows][:, columns] > 0, cv2.dilate(crowded, box_kernel(25, 25))[rows][:, columns] > 0


def _moved(points: Image, warp: Image) -> Image:
    return np.asarray(cv2.perspectiveTransform(points[None].astype(np.float64), warp)[0])


def _sheet(picture: Image, dark: Image) -> Image | None:
    """The corners of a bright four-sided sheet, clockwise from the top left, if it holds all the writing."""
    step = max(1, max(dark.shape) // 400)
    small = cv2.morphologyEx(picture[::step, ::step].min(axis=2), cv2.MORPH_CLOSE, box_kernel(7, 7))
    level = cv2.GaussianBlur(np.log(small + np.float32(12)), (0, 0), 1)
    flat = (cv2.morphologyEx(level, cv2.MORPH_GRADIENT, box_kernel(3, 3)) < 0.11).astype(np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(flat, connectivity=4)
    if count < 3:
        return None
    brightness = np.bincount(labels.ravel(), small.ravel().astype(float) ** 2)
    region = 1 + int(brightness[1:].argmax())
    hull = cv2.convexHull(cv2.findNonZero((labels == region).astype(np.uint8)))
    if len(hull) < 4 or not 0.15 < stats[region, 4] / flat.size < 0.96:
        return None
    corners = cv2.approxPolyN(hull.astype(np.float32), 4).reshape(-1, 2)
    if len(corners) != 4 or cv2.contourArea(hull) < 0.97 * cv2.contourArea(corners):
        return None
    # The edge of a shadow looks like the edge of a sheet, but has writing beyond it.
    inside = cv2.fillConvexPoly(np.zeros_like(flat), corners.astype(np.int32), (1,))
    outside = cv2.dilate(inside, box_kernel(11, 11)) == 0
    ink = cv2.dilate(dark, box_kernel(3, 3))[::step, ::step] > 2.5 * FAINTEST
    if (ink & outside).sum() > 0.03 * ink[inside > 0].sum() and np.median(small[outside]) > 0.4 * np.median(
        small[inside > 0]
    ):
        return None
    offsets = corners - corners.mean(axis=0)
    return np.asarray(corners[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))] * step, np.float32)


def _levelling(points: Image, size: float) -> Image:
    """The turn and keystone under which the ink piles up most sharply along rows and along columns."""
    centre = points.mean(axis=0)
    x, y = (points - centre).T

    def turned(angle: float) -> tuple[Image, Image]:
        return x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)

    angles = np.radians(sorted(np.arange(-44, 45), key=abs))
    angle = max(angles, key=lambda angle: sum(_sharpness(side, size / 2) for side in turned(angle)))
    x, y = turned(angle)
    rows, columns = _fan(x, y, size), _fan(y, x, size)
    # The clearer direction sets the turn; the other keeps square to it unless it plainly does not.
    if rows[0] > columns[0]:
        columns = (
            columns if columns[0] > _CLEAR_GAIN * _sharpness(x + rows[1] * y, size / 5) else (0, -rows[1], 0)
        )
    else:
        rows = (
            rows if rows[0] > _CLEAR_GAIN * _sharpness(y + columns[1] * x, size / 5) else (0, -columns[1], 0)
        )
    fan = np.array([[1, -columns[1], 0], [-rows[1], 1, 0], [rows[2], columns[2], 1]])
    turn = np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
    return np.asarray(fan @ turn @ np.array([[1, 0, -centre[0]], [0, 1, -centre[1]], [0, 0, 1]]))


def _fan(along: Image, across: Image, size: float) -> tuple[float, float, float]:
    """The sharpness, slope and convergence of the family of lines that run `along`."""
    reach = max(float(np.abs(along).max()), float(np.abs(across).max()), 20 * size)
    best = (0.0, 0.0, 0.0)
    for spread, width in ((1, size / 2), (0.25, size / 3), (0.08, size / 5)):
        steps = np.array(sorted(np.linspace(-spread, spread, 9), key=abs))
        tries = product(best[1] + 0.07 * steps, best[2] + 0.16 / reach * steps[:7])
        scored = [(_sharpness((across - a * along) / (1 + b * along), width), a, b) for a, b in tries]
        best = max(scored, key=lambda found: found[0])
    return best


def _sharpness(positions: Image, width: float) -> float:
    # Half-width bins, smoothed, so that it does not matter where the edges of the bins fall.
    counts = np.bincount(((positions - positions.min()) * (2 / width)).astype(np.intp))
    edges = np.convolve(counts, (1, 1, -1, -1)).astype(float)
    return float(edges @ edges)
