"""Separates ink from paper, whatever the light, the pen or the colour of the screen."""

from dataclasses import dataclass

import cv2
import numpy as np

from grader.ingest.picture.arrays import Image

FAINTEST = 30
"""The darkness, of 255, below which a mark is taken for noise. Soft pencil is about twice this."""


_HALVED_ABOVE = 3e6


def box_kernel(width: float, height: float) -> Image:
    return np.ones((max(1, round(height)) | 1, max(1, round(width)) | 1), np.uint8)


def darkness(picture: Image) -> Image:
    """How much darker each pixel is than the paper around it."""
    # Blue and green pens are dark in the red channel, and red pens in the green.
    red, green, blue = cv2.split(picture)
    grey = cv2.min(red, green)
    if _is_light_on_dark(grey):
        grey = cv2.bitwise_not(cv2.max(cv2.max(red, green), blue))
    if min(grey.shape) > 1000:
        grey = cv2.GaussianBlur(grey, (3, 3), 0.7)
    reach = max(19, max(grey.shape) / 70)
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, box_kernel(reach, reach))
    # Dividing by a dark desk would turn its grain into ink.
    floor = int(np.percentile(paper[::8, ::8], 90) * 0.4) + 1
    dark = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, floor), scale=255)
    return np.asarray(cv2.subtract(dark, np.array([float(np.median(dark[::5, ::5]))])))


def _is_light_on_dark(grey: Image) -> bool:
    if np.median(grey[::8, ::8]) > 110:
        return False
    small = grey[::2, ::2]
    detail = small.astype(np.int16) - cv2.medianBlur(small, 15)
    return bool((detail > 40).sum() > 2 * (detail < -40).sum())


def strokes(dark: Image, reach: float, floor: float = FAINTEST) -> Image:
    """1 where a pixel is nearly as dark as the ink within `reach`, so pen and pencil can share a page."""
    peak = cv2.dilate(dark, box_kernel(reach, reach))
    return (dark > np.maximum(cv2.convertScaleAbs(peak, alpha=0.4), int(floor))).astype(np.uint8)


def weighted_median(values: Image, weights: Image) -> float:
    order = np.argsort(values)
    cumulative = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(cumulative, cumulative[-1] / 2)])


@dataclass(frozen=True)
class Writing:
    size: float
    """About how high the digits are."""
    darkness: float
    centres: Image
    """Of the marks that look like single characters."""


def find_writing(dark: Image) -> Writing | None:
    """A first look at the page, whichever way up it lies; None if nothing is written on it."""
    if dark.size > _HALVED_ABOVE:  # Half the size is quicker, and is enough unless the writing is small.
        found = _characters(cv2.resize(dark, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))
        if found and found[0] > 12 and len(found[1]) > 30:
            return _measured(dark, 2 * found[0], 2 * found[1])
    found = _characters(dark)
    return _measured(dark, *found) if found else None


def _measured(dark: Image, size: float, centres: Image) -> Writing:
    corners = (centres[:: 1 + len(centres) // 200] - size / 2).clip(0).astype(int)
    peaks = [dark[y : y + int(size), x : x + int(size)].max() for x, y in corners]
    return Writing(size, float(np.median(peaks)), centres)


def _characters(dark: Image) -> tuple[float, Image] | None:
    """The size and the centres of the marks that look like single characters."""
    sample = np.sort(dark[::2, ::2], axis=None, kind="stable")
    strongest = float(sample[-min(300, len(sample))])
    best, most = None, 0.0
    # Printed ruling joins the digits together at a low threshold, and pencil breaks up at a high one.
    for level in {max(FAINTEST, share * strongest) for share in (0.13, 0.28, 0.5)}:
        _, _, stats, centres = cv2.connectedComponentsWithStats((dark > level).astype(np.uint8))
        short, long = np.sort(stats[1:, 2:4], axis=1).T
        area = stats[1:, 4]
        compact = (
            (long >= 7) & (long < max(dark.shape) / 6) & (short >= 0.3 * long) & (area < 0.75 * short * long)
        )
        if compact.sum() < 3:
            continue
        sizes = np.minimum(long, 1.5 * short)[compact]
        size = weighted_median(sizes, np.minimum(sizes, np.percentile(sizes, 90)) ** 2)
        alike = np.abs(sizes / size - 1) < 0.4
        if alike.sum() * size > most:
            best, most = (size, centres[1:][compact][alike]), alike.sum() * size
    return best
