"""A first look with the detector: where the writing is, how large, and which way up."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.detector import IS_TEXT, chances_of_text
from grader.ingest.picture.handwritten.ruling import Unruled, unrule
from grader.ingest.picture.ink import as_grey, box_kernel, darkness, pen_darkness, weighted_median
from grader.ingest.picture.recogniser import HEIGHT, recogniser
from grader.ingest.picture.runtime import model_input

SIZE = 28
"""Pages are scaled so that digits are about this many pixels high."""

_CORE = 24  # How thick the first look then finds a line.
_FIRST_LOOK, _MAX_PIXELS = 4.5e5, 7e6
_THINNEST = 5.5  # In pixels. The detector draws no core much thinner, however small the writing.
_MAX_ENLARGED = 3
_MARGIN = 5 * SIZE  # For faint or lone marks that the first look missed.
_LONG = 2  # Times its thickness. A shorter core says nothing of the slope.
_PROBES, _CLEAR_LEAD = 8, 6.0
_RED = 25
_DESK = (235, 235, 235)
_PAPER_REACH = 0.75 * SIZE  # No stroke is as wide.
_ALIASED, _BLUR = 0.7, 0.35  # Below that scale a picture is first blurred, by so many of its new pixels.
_EDGE = 0.4 * SIZE  # A number that ends so near to the picture's edge may go on beyond it.
_CLOSEST, _CLOSER = 1.5, 2.5  # The scale of a second look: at most, and against the first.
_PROBE_HEIGHT = 2.2  # In thicknesses of its core.
_LEGIBLE = 0.6  # A character with a lower chance counts against that way up.


@dataclass(frozen=True)
class Upright:
    """The written part of a picture, level and the right way up."""

    original: Image
    warp: Image
    shape: tuple[int, int]
    angle: float
    """In degrees: how far the picture was turned."""

    @cached_property
    def picture(self) -> Image:
        return self._warped(cv2.BORDER_CONSTANT)

    @cached_property
    def dark(self) -> Image:
        paper = cv2.fillConvexPoly(np.zeros(self.shape, np.uint8), self._frame.astype(np.int32), (1,))
        extended = self.picture if self._is_clear_of_the_edge else self._warped(cv2.BORDER_REPLICATE)
        return np.asarray(darkness(extended, _PAPER_REACH) * paper)

    @cached_property
    def unruled(self) -> Unruled:
        page = unrule(self.dark, SIZE, pen_darkness(self.dark))
        # People write across the red margin line of a notebook, so it parts no numbers.
        redness = cv2.subtract(self.picture[..., 0], self.picture[..., 1])
        is_red = cv2.dilate(redness, box_kernel(5, 1)) > np.median(redness[::8, ::8]) + _RED
        return replace(page, down=page.down * ~is_red)

    def _warped(self, border: int) -> Image:
        image, size = self.original, self.shape[::-1]
        if (scale := float(np.hypot(*self.warp[0, :2]))) < _ALIASED:
            image = cv2.GaussianBlur(image, (0, 0), _BLUR / scale)
        return np.asarray(cv2.warpAffine(image, self.warp, size, None, cv2.INTER_CUBIC, border, _DESK))

    @property
    def _is_clear_of_the_edge(self) -> bool:
        """Whether none of it is drawn from beyond the picture. Cubic resampling reaches two pixels."""
        corners = _corners(self.shape, cv2.invertAffineTransform(self.warp))
        return bool(((corners > 2) & (corners + 3 < self.original.shape[1::-1])).all())

    def is_at_the_edge(self, box: Box) -> bool:
        ends = ((box[0], (box[1] + box[3]) / 2), (box[2], (box[1] + box[3]) / 2))
        return any(cv2.pointPolygonTest(self._frame, end, True) < _EDGE for end in ends)

    @cached_property
    def _frame(self) -> Image:
        return _corners(self.original.shape, self.warp)


@dataclass(frozen=True)
class _Core:
    x: float
    y: float
    length: float
    thickness: float
    angle: float


def set_upright(picture: Image) -> Upright | None:
    """None if nothing is written on the picture."""
    height, width = picture.shape[:2]
    if min(height, width) < 20:
        return None
    grey = as_grey(darkness(picture, max(19, max(height, width) / 70)))
    cores = _first_look(grey)
    if not cores:
        return None
    angle, lines = _direction(cores, grey)
    thickness = weighted_median(*np.array([(line.thickness, line.length) for line in lines]).T)

    turn = cv2.getRotationMatrix2D((0, 0), angle, 1)
    boxes = [cv2.boxPoints(((c.x, c.y), (c.length, c.thickness), c.angle)) for c in cores]
    written, frame = np.concatenate(boxes) @ turn[:, :2].T, _corners(picture.shape, turn)
    margin = _MARGIN * thickness / _CORE
    low = np.maximum(written.min(axis=0) - margin, frame.min(axis=0) - thickness)
    high = np.minimum(written.max(axis=0) + margin, frame.max(axis=0) + thickness)
    scale = min(_CORE / thickness, _MAX_ENLARGED, float(_MAX_PIXELS / np.prod(high - low)) ** 0.5)
    across, down = np.maximum(1, (high - low) * scale).astype(int).tolist()
    return Upright(picture, np.column_stack([turn[:, :2], -low]) * scale, (down, across), angle)


def _first_look(grey: Image) -> list[_Core]:
    """Small writing, as on a photo that is pasted into a page, is looked at again more closely."""
    scale = min(1, (_FIRST_LOOK / grey.size) ** 0.5)
    cores = _cores(chances_of_text(grey, scale), scale)
    if not cores or np.median([core.thickness for core in cores]) * scale > _THINNEST:
        return cores
    x, y, length = np.array([(core.x, core.y, core.length) for core in cores]).T
    left, top = (max(0, int((edge - length).min())) for edge in (x, y))
    part = grey[top : int((y + length).max()), left : int((x + length).max())]
    closer = min(_CLOSEST, _CLOSER * scale, (2 * _FIRST_LOOK / part.size) ** 0.5)
    found = _cores(chances_of_text(part, closer), closer)
    return [replace(core, x=core.x + left, y=core.y + top) for core in found] or cores


def _corners(shape: tuple[int, ...], warp: Image) -> Image:
    height, width = shape[:2]
    corners = np.array([[0, 0, 1], [width, 0, 1], [width, height, 1], [0, height, 1]])
    return np.asarray(corners @ warp.T, np.float32)


def _cores(chances: Image, scale: float) -> list[_Core]:
    cores = []
    text = (chances > IS_TEXT).astype(np.uint8)
    for outline in cv2.findContours(text, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        (x, y), (width, height), angle = cv2.minAreaRect(outline)
        length = max(width, height) + 1
        area = cv2.contourArea(outline) + cv2.arcLength(outline, True) / 2 + 1
        if area > 6:
            measures = (x + 0.5, y + 0.5, length, area / length)
            x, y, length, thickness = (measure / scale for measure in measures)
            cores.append(_Core(x, y, length, thickness, (angle + 90 * (width < height)) % 180))
    return cores


def _direction(cores: list[_Core], grey: Image) -> tuple[float, list[_Core]]:
    """The angle at which the writing reads, and the cores that run that way."""
    long = [core for core in cores if core.length > _LONG * core.thickness] or cores
    angles, lengths = np.array([(core.angle, core.length) for core in long]).T
    apart = (angles - angles[:, None] + 90) % 180 - 90
    usual = int(((np.abs(apart) < 12) @ lengths).argmax())
    is_along = np.abs(apart[usual]) < 20
    angle = float(angles[usual]) + weighted_median(apart[usual][is_along], lengths[is_along])
    lines = [core for core, along in zip(long, is_along, strict=True) if along]
    lead = 0.0
    for line in sorted(lines, key=lambda line: -min(line.length / line.thickness, 12))[:_PROBES]:
        sheet = _cut_out(grey, line, angle + (line.angle - angle + 90) % 180 - 90)
        lead += _legibility(sheet) - _legibility(sheet[::-1, ::-1])
        if abs(lead) > _CLEAR_LEAD:
            break
    return (angle + 180 * (lead < 0) + 180) % 360 - 180, lines


def _cut_out(grey: Image, line: _Core, angle: float) -> Image:
    width, height = min(line.length + 2 * line.thickness, 12 * line.thickness), _PROBE_HEIGHT * line.thickness
    turn = cv2.getRotationMatrix2D((line.x, line.y), angle, 1)
    turn[:, 2] = turn[:, 2] + (width / 2 - line.x, height / 2 - line.y)
    crop = cv2.warpAffine(grey, turn, (int(width) + 1, int(height) + 1), borderValue=(255,))
    size = max(HEIGHT, round(HEIGHT * width / height)), HEIGHT
    return model_input(cv2.resize(crop, size, interpolation=cv2.INTER_AREA))


def _legibility(sheet: Image) -> float:
    """Digits upside down still read as digits, but a point then stands high and is lost."""
    slices = recogniser().slices(sheet)
    best, chances = slices.argmax(axis=1), slices.max(axis=1)
    is_point = np.isin(best, [recogniser().alphabet.index(mark) for mark in ".,"])
    return float(((chances - _LEGIBLE) * (1 + 2 * is_point))[best > 0].sum())
