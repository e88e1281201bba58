"""The separate marks on a page, and the lines of writing that they form."""

from dataclasses import dataclass, field
from statistics import fmean

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.ink import strokes, weighted_median

MAX_BLOBS = 12_000
_ERASED = 0.42  # Of the usual darkness. Rubbed-out pencil and ink from the other side are fainter than this.


@dataclass(frozen=True, slots=True)
class Blob:
    label: int
    left: int
    top: int
    right: int
    bottom: int

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top


def bounds(blobs: list[Blob]) -> Box:
    return (
        min(b.left for b in blobs),
        min(b.top for b in blobs),
        max(b.right for b in blobs),
        max(b.bottom for b in blobs),
    )


def is_minus(blob: Blob, following: Blob, size: float) -> bool:
    flat = blob.height < 0.3 * size and blob.width > max(1.4 * blob.height, 0.22 * size)
    return flat and abs(blob.y - following.y) < 0.27 * size and following.left - blob.right < 0.7 * size


@dataclass(frozen=True)
class Marks:
    blobs: list[Blob]
    labels: Image
    """For each pixel, the label of its blob; 0 for paper, and for marks too faint or small to count."""
    size: float
    """The height of a digit."""


@dataclass(eq=False)
class Line:
    blobs: list[Blob] = field(default_factory=list)
    y: float = 0


def find_marks(writing: Image, size: float) -> Marks:
    marked = strokes(writing, 1.2 * size)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(marked)
    peaks = np.zeros(count, np.uint8)
    inked = np.flatnonzero(marked)
    np.maximum.at(peaks, labels.ravel()[inked].astype(np.intp), writing.ravel()[inked])
    _, _, width, height, area = stats.T
    digits = (height > 0.5 * size) & (height < 2 * size) & (width > 0.25 * size) & (width < 5 * size)
    if not digits.any():
        return Marks([], labels, size)
    usual = weighted_median(peaks[digits], area[digits].astype(float))
    kept = (peaks > _ERASED * usual) & (area >= 0.006 * size**2) & (height < 4.5 * size)
    kept &= (width < 2.2 * size) | (height > 0.4 * size)  # Scraps of ruling.
    kept &= (height < 2 * size) | (width > 0.4 * size)
    kept[0] = False
    size = weighted_median(height[digits], (width * peaks)[digits].astype(float))
    chosen = sorted(np.flatnonzero(kept).tolist(), key=lambda label: -area[label])[:MAX_BLOBS]
    blobs = [
        Blob(label, x, y, x + w, y + h) for label in chosen for x, y, w, h in [stats[label, :4].tolist()]
    ]
    labels.ravel()[inked[~kept[labels.ravel()[inked].astype(np.intp)]]] = 0
    return Marks([part for blob in blobs for part in _unstacked(blob, labels, size)], labels, size)


def _unstacked(blob: Blob, labels: Image, size: float) -> list[Blob]:
    """Digits of two rows that touch are cut apart at their narrowest."""
    if blob.height < 1.9 * size:
        return [blob]
    own = labels[blob.top : blob.bottom, blob.left : blob.right] == blob.label
    margin = int(0.75 * size)
    cut = margin + int(own[margin:-margin].sum(axis=1).argmin())
    parts = []
    for top, piece in ((blob.top, own[:cut]), (blob.top + cut, own[cut:])):
        x, y, width, height = cv2.boundingRect(piece.astype(np.uint8))
        parts += _unstacked(
            Blob(blob.label, blob.left + x, top + y, blob.left + x + width, top + y + height), labels, size
        )
    return parts


def lies_sideways(marks: Marks) -> bool:
    """Whether the nearest neighbour of most marks is above or below them, rather than beside."""
    boxes = np.array([(b.left, b.top, b.right, b.bottom) for b in marks.blobs[:600]], np.float32).reshape(
        -1, 4
    )
    boxes = boxes[(boxes[:, 2:] - boxes[:, :2]).max(axis=1) > 0.5 * marks.size]
    if len(boxes) < 4:
        return False
    gaps = np.maximum(boxes[:, None, :2] - boxes[None, :, 2:], boxes[None, :, :2] - boxes[:, None, 2:])
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    offsets = np.abs(centres[:, None] - centres[None])
    distance = np.linalg.norm(gaps.clip(0), axis=2) + 0.2 * np.linalg.norm(offsets, axis=2)
    np.fill_diagonal(distance, np.inf)
    nearest = offsets[np.arange(len(boxes)), distance.argmin(axis=1)]
    return bool((nearest[:, 1] > nearest[:, 0]).mean() > 0.5)


def find_lines(marks: Marks) -> list[Line]:
    """Follows each line of writing from left to right, so that it may drift up or down."""
    size = marks.size
    lines: list[Line] = []
    small = []
    for blob in sorted(marks.blobs, key=lambda blob: blob.left):
        if blob.height < 0.55 * size:
            small.append(blob)
            continue
        line = min(
            lines, key=lambda line: abs(line.y - blob.y) - 0.04 * size * min(len(line.blobs), 5), default=None
        )
        if line is None or abs(line.y - blob.y) > 0.62 * size + 0.015 * min(
            max(0, blob.left - line.blobs[-1].right), 15 * size
        ):
            lines.append(line := Line())
        line.blobs.append(blob)
        line.y = fmean(blob.y for blob in line.blobs[-6:])
    lines = _joined(lines, size)
    # Points, minus signs and broken strokes belong to the line of the nearest full-sized mark.
    owners = [line for line in lines for _ in line.blobs]
    full = np.array([(b.left, b.right, b.y) for line in lines for b in line.blobs]).reshape(-1, 3)
    for blob in small if owners else ():
        beside = np.maximum(full[:, 0] - blob.right, blob.left - full[:, 1]).clip(0)
        above = np.abs(full[:, 2] - blob.y)
        nearest = int((beside + 2 * above).argmin())
        speck = max(blob.width, blob.height) < 0.3 * size
        if beside[nearest] < (0.8 if speck else 1.2) * size and above[nearest] < 0.9 * size:
            owners[nearest].blobs.append(blob)
        elif (
            min(blob.width, blob.height) > 0.3 * size
            and (level := np.abs(full[:, 2] - blob.y) + 0.05 * beside).min() < 0.7 * size
        ):
            owners[int(level.argmin())].blobs.append(blob)  # A small lone 0.
    for line in lines:
        line.blobs.sort(key=lambda blob: blob.x)
    return lines


def _joined(lines: list[Line], size: float) -> list[Line]:
    """Two lines that lie at nearly one height, and never one above the other, are one."""
    for line in lines:
        line.y = fmean(blob.y for blob in line.blobs)
    joined: list[Line] = []
    for line in sorted(lines, key=lambda line: line.y):
        last = joined[-1] if joined else None
        if last and line.y - last.y < 0.95 * size:
            few, many = sorted((len(last.blobs), len(line.blobs)))
            stacked = sum(
                min(a.right, b.right) - max(a.left, b.left) > 0.3 * size and abs(a.y - b.y) > 0.8 * size
                for a in last.blobs
                for b in line.blobs
            )
            if stacked < max(2, 0.2 * few) or line.y - last.y < (0.85 if 2 * few < many else 0.6) * size:
                last.blobs += line.blobs
                last.y = fmean(blob.y for blob in last.blobs)
                continue
        joined.append(line)
    return joined
