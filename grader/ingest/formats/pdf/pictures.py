"""Finds the parts of a page that are pasted pictures, and the resolution at which each was made."""

import ctypes
import math

import pypdfium2.raw as raw

from grader.frozen import frozen
from grader.ingest.formats.pdf.canvas import Canvas, Drawn, finest_scale
from grader.ingest.formats.pdf.geometry import Rect, around, clusters

_SCANNED = 0.85  # A picture that covers so much of its page is the page.
_SEAM = 0.75  # Points between the strips of one picture, at most.
_LAYERED = 0.4  # Of the smaller of two pictures; pasted ones that overlap by accident share less.
_ALIKE = 0.03  # The strips of one picture differ in resolution by less than this share.
_STRETCH = 1.6  # A picture that is stretched more than this was made with oblong pixels, as a fax is.
_LOGO = 60  # Points. What is narrower holds no table, and no line of output unless it is flat.
_FLAT = 2
_LEAST_POINTS, LEAST_PIXELS = 4, 8  # The height of a line that can be read.


@frozen
class Picture:
    """A part of a page that has to be read from its pixels."""

    box: Rect
    across: float
    down: float
    """Pixels to the point."""
    is_page: bool = False
    is_writing: bool = False
    """Whether it is cut around strokes or type, and not pasted."""


def whole_page(canvas: Canvas) -> Picture:
    scale = finest_scale(canvas.box)
    return Picture(canvas.box, scale, scale, is_page=True)


def pasted(canvas: Canvas) -> list[Picture]:
    """Every picture, large or small, with its strips and layers put together."""
    pieces = [piece for image in canvas.images if (piece := _piece(image))]
    groups = clusters(pieces, lambda piece: piece.box.grown(_SEAM / 2), _are_one)
    found = [_merged(group) for group in groups]
    if any(picture.box.area >= _SCANNED * canvas.box.area for picture in found):
        return [whole_page(canvas)]
    return found


def could_hold_values(picture: Picture) -> bool:
    """Whether it is more than a logo, a symbol or a rule."""
    box = picture.box
    if min(box.width, box.height) < _LEAST_POINTS:
        return False
    if min(box.width * picture.across, box.height * picture.down) < LEAST_PIXELS:
        return False
    return max(box.width, box.height) > _LOGO or (box.width > _LOGO / 2 and box.width > _FLAT * box.height)


def widened(picture: Picture, box: Rect) -> Picture:
    """The picture with `box` taken in, on the same grid of pixels."""
    return _merged([picture, Picture(box, 0, 0)])


def _piece(image: Drawn) -> Picture | None:
    width, height = ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFImageObj_GetImagePixelSize(image.handle, width, height)
    a, b, c, d, _, _ = image.matrix.get()
    shown = image.box.within(image.clip)
    if not (shown.area and width.value and height.value and a * d - b * c):
        return None
    across, down = width.value / math.hypot(a, b), height.value / math.hypot(c, d)
    if abs(b) > abs(a):
        across, down = down, across
    return Picture(_snapped(shown, image.box, across, down), across, down)


def _snapped(box: Rect, grid: Rect, across: float, down: float) -> Rect:
    """`box` with its edges on the pixels of the picture that fills `grid`, unless they are coarse."""
    if min(across, down) < 1 / 2:
        return box
    left, right = (grid.left + round((x - grid.left) * across) / across for x in box[::2])
    top, bottom = (grid.top + round((y - grid.top) * down) / down for y in box[1::2])
    return Rect(left, top, right, bottom)


def _are_one(one: Picture, other: Picture) -> bool:
    shared = one.box.within(other.box)
    if shared.area > _LAYERED * min(one.box.area, other.box.area):
        return True
    stacked = max(abs(one.box.left - other.box.left), abs(one.box.right - other.box.right)) < _SEAM
    abreast = max(abs(one.box.top - other.box.top), abs(one.box.bottom - other.box.bottom)) < _SEAM
    return (stacked and math.isclose(one.across, other.across, rel_tol=_ALIKE)) or (
        abreast and math.isclose(one.down, other.down, rel_tol=_ALIKE)
    )


def _merged(pieces: list[Picture]) -> Picture:
    box = around(piece.box for piece in pieces)
    large = [piece for piece in pieces if could_hold_values(piece)] or pieces
    finest = max(large, key=lambda piece: piece.across * piece.down)
    across, down = finest.across, finest.down
    if max(across, down) > _STRETCH * min(across, down):
        across = down = max(across, down)
    if box.area and (excess := math.sqrt(across * down) / finest_scale(box)) > 1:
        across, down = across / excess, down / excess
    return Picture(_snapped(box, finest.box, across, down), across, down)
