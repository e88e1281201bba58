"""Takes ruled lines, printed or drawn, out of a level page, and keeps the writing that crosses them."""

from dataclasses import dataclass

import cv2
import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.ink import FAINTEST, box_kernel

# In digit heights. A line is followed in short straight pieces, so that it may wave.
_PIECE = 2.0
_SHORTEST_LINE = 3.4
_LONGEST_VALUE = 7.8
_DENSE_PITCH = 2.9  # No table has columns this narrow throughout, so such lines are squared paper.
_MENDED = 0.42  # The widest break that taking a line out leaves in a stroke.
_SIDES = (0.22, 0.55)  # From a line, the rows in which writing shows that it is no rule.
_THICKEST = 0.28  # On average. What is thicker may be digits that touch.
_RIDGE, _PRINTED_RUN = 1.8, 3.8  # Printed lines are closer than the first, and go on for the second.

# Of the darkness of the pen.
_PLAINLY_PEN, _INKED, _DARK_LINE, _FAINTEST_DRAWN = 0.8, 0.5, 0.55, 0.33

_FAINTEST_LINE = 0.45 * FAINTEST  # Printed lines are paler than any writing.
# Times the darkness of a printed line: its own variation, and a drawn line against near ones and all.
_SHADOW, _THAN_NEARBY, _THAN_USUAL = 1.3, 1.5, 1.6
_ON_BOTH_SIDES, _ON_ONE_SIDE = 0.3, 0.5  # Shares of a line's length that have writing beside them.
_SQUARED = 0.6  # The share of the page that such dense lines must cover.


@dataclass(frozen=True)
class Unruled:
    writing: Image
    """The darkness of the page without its lines."""
    across: Image
    down: Image
    """Where someone drew a line each way."""
    undivided: Image
    """The darkness of the page without those that were drawn down it."""


def unrule(dark: Image, size: float, ink: float) -> Unruled:
    across = _lines(dark, size, ink)
    turned = _lines(cv2.transpose(dark), size, ink)
    down = cv2.transpose(turned)
    drawn_across, drawn_down = _drawn(across, ink, size), cv2.transpose(_drawn(turned, ink, size))
    # Ink over a printed line is darker than the line, and stays.
    lines = cv2.dilate(cv2.max(across, down), box_kernel(3, 3))
    shadow = cv2.convertScaleAbs(lines, alpha=_SHADOW, beta=12)
    covered = cv2.bitwise_and(cv2.compare(dark, shadow, cv2.CMP_LE), _above(shadow, 12))
    # A drawn line varies along its length, so all of it goes, unless the pen is plainly darker.
    penned = cv2.subtract(_above(dark, _PLAINLY_PEN * ink), _above(lines, _INKED * ink))
    covered = cv2.bitwise_or(covered, cv2.subtract(cv2.max(drawn_across, drawn_down), penned))
    writing = cv2.bitwise_and(dark, cv2.bitwise_not(covered))
    # A stroke that goes into a line and comes out on the other side is mended.
    span = _MENDED * size
    for kernel, drawn in ((box_kernel(1, span), across), (box_kernel(span, 1), down)):
        bridge = cv2.min(cv2.morphologyEx(writing, cv2.MORPH_CLOSE, kernel), dark)
        writing = cv2.max(writing, cv2.bitwise_and(bridge, cv2.dilate(_above(drawn, 0), box_kernel(3, 3))))
    return Unruled(writing, drawn_across, drawn_down, np.where(drawn_down, writing, dark))


def _lines(dark: Image, size: float, ink: float) -> Image:
    """The darkness of the horizontal lines alone."""
    thickened = cv2.dilate(dark, box_kernel(3, 3))
    pieces = cv2.morphologyEx(thickened, cv2.MORPH_OPEN, box_kernel(_PIECE * size, 1))
    found = _above(pieces, _FAINTEST_LINE)
    long = np.zeros((len(found) + 2, found.shape[1] + 2), np.uint8)  # OpenCV fills a mask with a border.
    for outline in cv2.findContours(found, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        if cv2.boundingRect(outline)[2] >= _SHORTEST_LINE * size:
            cv2.floodFill(found, long, outline[0, 0].tolist(), (0,), flags=8 | cv2.FLOODFILL_MASK_ONLY)
    lines = pieces * long[1:-1, 1:-1]
    # A short line among writing strikes it out, or is only a run of digits that touch. A dark one may
    # lie along a printed line, so those are looked for apart.
    near, far = (int(side * size) for side in _SIDES)
    for level in (0, _DARK_LINE * ink):
        for outline in cv2.findContours(_above(lines, level), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            x, y, width, height = cv2.boundingRect(outline)
            middle = y + height // 2
            if width < _LONGEST_VALUE * size and far < middle < len(dark) - far:
                sides = dark[middle - far : middle - near], dark[middle + near : middle + far]
                inked = [(side[:, x : x + width] > _INKED * ink).any(axis=0).mean() for side in sides]
                thick = cv2.contourArea(outline) > _THICKEST * size * width
                if min(inked) > _ON_BOTH_SIDES if level else thick and max(inked) > _ON_ONE_SIDE:
                    lines[max(0, y - 2) : y + height + 2, x : x + width] = 0
    return lines


def _drawn(lines: Image, ink: float, size: float) -> Image:
    floor = _FAINTEST_DRAWN * ink
    sample = lines[::2, ::2]
    present = sample[sample > 0]
    length = max(np.diff(sample > 0, axis=axis).sum() for axis in (0, 1))
    if not present.size or length < _SQUARED * lines.size / (_DENSE_PITCH * size):
        return np.asarray(_above(lines, floor))
    # Printed lines are darker where the photo is sharper, so each is also measured against its neighbours.
    ridges = cv2.morphologyEx(lines, cv2.MORPH_CLOSE, box_kernel(1, _RIDGE * size))
    printed = cv2.morphologyEx(ridges, cv2.MORPH_OPEN, box_kernel(1, _PRINTED_RUN * size))
    stands_out = cv2.compare(lines, cv2.convertScaleAbs(printed, alpha=_THAN_NEARBY), cv2.CMP_GT)
    is_dark = _above(lines, max(floor, _THAN_USUAL * float(np.median(present))))
    return np.asarray(cv2.bitwise_and(stands_out, is_dark))


def _above(image: Image, level: float) -> Image:
    return np.asarray(cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1])
