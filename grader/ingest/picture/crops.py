"""Cuts one cell's ink out for the recogniser, leaving behind its neighbours and anything crossed out."""

from dataclasses import dataclass

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.blobs import Blob, Marks, bounds
from grader.ingest.picture.ink import FAINTEST, box_kernel
from grader.ingest.picture.lattice import Patch

_MARGIN = 0.23  # In digit heights. A wide margin costs accuracy, and so does making the crop black and white.


@dataclass(frozen=True)
class Crop:
    image: Image
    """Grey, dark on white."""
    box: Box
    doubt: str | None = None


Crops = list[list[Crop | None]]


def crops_of(table: list[list[Patch]], writing: Image, marks: Marks) -> Crops:
    crops = [[crop_of(patch, writing, marks) for patch in row] for row in table]
    columns = [[crop.box for crop in column if crop] for column in zip(*crops, strict=True)]
    for row, patches in zip(crops, table, strict=True):
        boxes = [crop.box for crop in row if crop]
        for x, column in enumerate(columns):
            if boxes and not patches[x].blobs and 2 * len(column) > len(crops):
                (left, _, right, _), (_, top, _, bottom) = (
                    np.median(found, axis=0).astype(int).tolist() for found in (column, boxes)
                )
                row[x] = _faint((left, top, right, bottom), writing, marks)
    return crops


def _faint(box: Box, writing: Image, marks: Marks) -> Crop | None:
    """A second look at an empty cell: pencil among pen is as faint as what has been rubbed out."""
    left, top, right, bottom = box
    margin = int(_MARGIN * marks.size)
    if (writing[top:bottom, left:right] > 0.7 * FAINTEST).mean() < 0.08:
        return None
    ink = writing[max(0, top - margin) : bottom + margin, max(0, left - margin) : right + margin]
    image = cv2.bitwise_not(cv2.convertScaleAbs(ink, alpha=225 / max(1.0, float(np.percentile(ink, 98)))))
    return Crop(np.asarray(image), box, "it is very faint, or rubbed out")


def crop_of(patch: Patch, writing: Image, marks: Marks) -> Crop | None:
    """None for a cell that is empty, or holds only a dash or a speck."""
    size = marks.size
    blobs, doubt = patch.blobs, "it runs into the next cell" if patch.crowded else None
    stray = [blob for blob in patch.stray if blob.height > 0.4 * size]
    if struck := [blob for blob in blobs if _is_struck(blob, marks)]:
        doubt = "something in its cell is crossed out"
        left, _, right, _ = bounds(struck)
        beside = [[b for b in blobs if b.x < left], [b for b in blobs if b.x > right], patch.stray]
        correction = max(beside, key=lambda side: sum(blob.width for blob in side))
        if correction and bounds(correction)[2] - bounds(correction)[0] > 0.45 * (right - left):
            blobs = correction
    elif stray:
        blobs, doubt = blobs or patch.stray, "something else is written in its cell"
    if not any(blob.height > 0.36 * size for blob in blobs):
        return None
    return Crop(_image(blobs, writing, marks), bounds(blobs), doubt)


def _own(blobs: list[Blob], box: Box, marks: Marks) -> Image:
    left, top, right, bottom = box
    own = np.zeros((bottom - top, right - left), np.uint8)
    for blob in blobs:
        area = marks.labels[blob.top : blob.bottom, blob.left : blob.right] == blob.label
        own[blob.top - top : blob.bottom - top, blob.left - left : blob.right - left] |= area
    return own


def _image(blobs: list[Blob], writing: Image, marks: Marks) -> Image:
    left, top, right, bottom = bounds(blobs)
    box = (
        max(0, left - 3),
        max(0, top - 3),
        min(writing.shape[1], right + 3),
        min(writing.shape[0], bottom + 3),
    )
    window, own = (slice(box[1], box[3]), slice(box[0], box[2])), _own(blobs, box, marks)
    # Faint marks stay in, for one of them may be the decimal point.
    foreign = cv2.dilate(((marks.labels[window] > 0) & (own == 0)).astype(np.uint8), box_kernel(5, 5))
    ink = writing[window] * ((foreign == 0) | (own > 0))
    peak = float(np.percentile(ink[own > 0], 85))
    margin = _MARGIN * marks.size
    above, beside = int(max(margin - 3, (1.2 * marks.size - len(ink)) / 2, 0)), int(margin)
    padded = cv2.copyMakeBorder(
        cv2.convertScaleAbs(ink, alpha=225 / peak), above, above, beside, beside, cv2.BORDER_CONSTANT
    )
    return np.asarray(cv2.bitwise_not(padded))


def _is_struck(blob: Blob, marks: Marks) -> bool:
    """Whether a long straight stroke, or a scribble, runs through the middle of several digits."""
    size = marks.size
    if blob.width < 2.2 * size:
        return False
    own = _own([blob], (blob.left, blob.top, blob.right, blob.bottom), marks)
    if own.mean() > 0.55 and blob.width > 2.8 * size:
        return True
    thick = cv2.dilate(own, box_kernel(1, 3))
    x = np.arange(blob.width // 12, blob.width - blob.width // 12)
    slopes = np.linspace(-1, 1, 21)[:, None, None] * blob.height / blob.width
    y = np.arange(blob.height * 0.3, blob.height * 0.7)[:, None] + slopes * (x - blob.width / 2)
    return bool(thick[y.round().astype(int).clip(0, blob.height - 1), x].mean(axis=2).max() > 0.93)
