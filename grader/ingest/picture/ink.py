"""Separates ink from paper, whatever the light, the pen or the colour of the screen."""

import cv2
import numpy as np

from grader.ingest.picture.arrays import Image

FAINTEST = 30
"""The darkness, of 255, below which a mark is taken for noise. Soft pencil is about twice this."""
_GRAIN = 0.7  # Pixels of blur, which take a camera's noise out of a large picture.
_DARKEST_PAPER = 0.4  # Of the lightest. Dividing by a dark desk would turn its grain into ink.
_STROKE_EDGE = 0.4  # Of the darkness of the stroke's middle.


def box_kernel(width: float, height: float) -> Image:
    return np.ones((max(1, round(height)) | 1, max(1, round(width)) | 1), np.uint8)


def darkness(picture: Image, reach: float) -> Image:
    """How much darker each pixel is than the paper within `reach`, which no stroke is as wide as."""
    # Blue and green pens are dark in the red channel, and red pens in the green.
    red, green, blue = cv2.split(picture)
    grey = cv2.min(red, green)
    if _is_light_on_dark(grey):
        grey = cv2.bitwise_not(cv2.max(cv2.max(red, green), blue))
    if min(grey.shape) > 1000:
        grey = cv2.GaussianBlur(grey, (3, 3), _GRAIN)
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, box_kernel(reach, reach))
    floor = int(percentile(paper[::8, ::8], 90) * _DARKEST_PAPER) + 1
    dark = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, floor), scale=255)
    return np.asarray(cv2.subtract(dark, np.array([percentile(dark[::5, ::5], 50)])))


def pen_darkness(dark: Image) -> float:
    """Of the middle of a usual stroke."""
    sample = dark[::2, ::2]
    marked = sample[sample > min(FAINTEST, sample.max() / 3)]
    return percentile(marked, 85) if marked.size else FAINTEST


def as_grey(dark: Image) -> Image:
    """Dark on white, and as dark in pencil as in pen."""
    return np.asarray(
        cv2.bitwise_not(cv2.convertScaleAbs(dark, alpha=200 / max(FAINTEST, pen_darkness(dark))))
    )


def _is_light_on_dark(grey: Image) -> bool:
    if np.median(grey[::8, ::8]) > 110:
        return False
    small = grey[::2, ::2]
    detail = small.astype(np.int16) - cv2.medianBlur(small, 15)
    return bool((detail > 40).sum() > 2 * (detail < -40).sum())


def strokes(dark: Image, reach: float, floor: float = FAINTEST) -> Image:
    """1 where a pixel is nearly as dark as the ink within `reach`, so pen and pencil can share a page."""
    peak = cv2.dilate(dark, box_kernel(reach, reach))
    return np.asarray((dark > cv2.convertScaleAbs(peak, alpha=_STROKE_EDGE)) & (dark > int(floor))).view(
        np.uint8
    )


def components(ink: Image) -> tuple[Image, Image]:
    """Each pixel's label, and each label's left, top, width, height and area. The paper, 0, has no size."""
    # OpenCV's own measures visit all the paper too, and take several times as long.
    count, labels = cv2.connectedComponents(ink)
    inked = np.flatnonzero(ink > 0)
    owners = labels.take(inked).astype(np.intp)
    stats = np.zeros((5, count), np.intp)
    stats[:2, 1:] = ink.size
    for start, size, at in zip(stats[:2], stats[2:4], np.divmod(inked, ink.shape[1])[::-1], strict=True):
        np.minimum.at(start, owners, at)
        np.maximum.at(size, owners, at + 1)
        size -= start
    stats[4] = np.bincount(owners, minlength=count)
    return labels, stats.T


def percentile(shades: Image, percent: int) -> float:
    """As numpy's, but by counting, which is several times as fast for bytes."""
    ends = cv2.calcHist([shades], [0], None, [256], [0, 256]).astype(int).cumsum()
    rank, part = divmod((shades.size - 1) * (percent / 100), 1)
    low, high = ends.searchsorted((rank, rank + 1), "right").tolist()
    return float(low + (high - low) * part)


def weighted_median(values: Image, weights: Image) -> float:
    order = np.argsort(values)
    cumulative = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(cumulative, cumulative[-1] / 2)])
