"""The objects that a page draws, each where it is shown, and the pixels of any part of the page."""

import ctypes
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from grader.frozen import frozen
from grader.ingest.formats.pdf.geometry import Rect
from grader.ingest.picture.arrays import Image
from grader.ingest.picture.decoding import ASPECT, LONG_SIDE

_MAX_NESTING = 30
_MAX_CLIP_POINTS = 200  # A longer outline is a shape, such as a letter, and not a crop.
_INSET = 0.02  # Of a pixel. A picture that spills over by a rounding error is resampled, and blurs.
_UNDER_THE_LIMIT = 0.93  # Of the size at which a picture would be shrunk again.


@frozen
class Drawn:
    handle: Any
    box: Rect
    outer: pdfium.PdfMatrix
    """From the space of the form that holds it to the page as shown."""
    clip: Rect

    @property
    def matrix(self) -> pdfium.PdfMatrix:
        raw.FPDFPageObj_GetMatrix(self.handle, own := raw.FS_MATRIX())
        return pdfium.PdfMatrix.from_raw(own).multiply(self.outer)


class Canvas:
    def __init__(self, page: pdfium.PdfPage) -> None:
        self.page = page
        self.box = Rect(0, 0, *page.get_size())
        left, bottom, right, top = page.get_bbox()
        self.matrix = pdfium.PdfMatrix(
            *{
                0: (1, 0, 0, -1, -left, top),
                90: (0, 1, 1, 0, -bottom, -left),
                180: (-1, 0, 0, 1, right, -bottom),
                270: (0, -1, -1, 0, top, right),
            }[page.get_rotation()]
        )
        self.texts: list[Drawn] = []
        self.paths: list[Drawn] = []
        self.images: list[Drawn] = []
        handles = (raw.FPDFPage_GetObject(page, n) for n in range(raw.FPDFPage_CountObjects(page)))
        self._collect(handles, self.matrix, self.box, 0)

    def pixels(self, box: Rect, across: float, down: float, grey: bool = False) -> Image:
        """The part in `box`, at so many pixels to the point."""
        width, height = max(1, round(box.width * across)), max(1, round(box.height * down))
        across, down = (width - 2 * _INSET) / box.width, (height - 2 * _INSET) / box.height
        kind = raw.FPDFBitmap_Gray if grey else raw.FPDFBitmap_BGRx
        bitmap = pdfium.PdfBitmap.new_native(width, height, kind)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        matrix = raw.FS_MATRIX(across, 0, 0, down, _INSET - box.left * across, _INSET - box.top * down)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, self.page, matrix, raw.FS_RECTF(0, 0, width, height), 0)
        drawn = bitmap.to_numpy()
        return np.array(drawn.reshape(height, width) if grey else drawn[..., 2::-1], order="C")

    def whole(self) -> Image:
        """The page at the size that the reading of scans is tuned to."""
        drawn = self.page.render(
            scale=finest_scale(self.box), rev_byteorder=True, draw_annots=False, may_draw_forms=False
        )
        return np.array(drawn.to_numpy()[..., :3])

    @contextmanager
    def without(self, objects: Iterable[Drawn]) -> Iterator[None]:
        handles = [found.handle for found in objects]
        for handle in handles:
            raw.FPDFPageObj_SetIsActive(handle, False)
        try:
            yield
        finally:
            for handle in handles:
                raw.FPDFPageObj_SetIsActive(handle, True)

    def _collect(self, handles: Iterable[Any], outer: pdfium.PdfMatrix, clip: Rect, depth: int) -> None:
        edges = [ctypes.c_float() for _ in range(4)]
        for handle in handles:
            kind = raw.FPDFPageObj_GetType(handle)
            raw.FPDFPageObj_GetBounds(handle, *edges)
            box = Rect(*outer.on_rect(*(edge.value for edge in edges)))
            if not math.isfinite(sum(box)):
                continue
            if kind == raw.FPDF_PAGEOBJ_TEXT and _is_invisible(handle):
                raw.FPDFPageObj_SetIsActive(handle, False)  # Saves decoding a scan to test its hidden text.
            elif kind == raw.FPDF_PAGEOBJ_TEXT:
                self.texts.append(Drawn(handle, box, outer, clip))
            elif kind == raw.FPDF_PAGEOBJ_PATH and box.meets(clip):
                self.paths.append(Drawn(handle, box, outer, clip))
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                self.images.append(Drawn(handle, box, outer, _clipped(handle, outer, clip)))
            elif kind == raw.FPDF_PAGEOBJ_FORM and depth < _MAX_NESTING:
                form = Drawn(handle, box, outer, _clipped(handle, outer, clip))
                count = raw.FPDFFormObj_CountObjects(handle)
                parts = (raw.FPDFFormObj_GetObject(handle, n) for n in range(count))
                self._collect(parts, form.matrix, form.clip, depth + 1)


def finest_scale(box: Rect) -> float:
    """The most pixels to the point at which so much of a page is worth reading."""
    by_area = _UNDER_THE_LIMIT * LONG_SIDE / (ASPECT * box.area) ** 0.5
    return float(min(by_area, 4 * LONG_SIDE / max(box.width, box.height)))


def _is_invisible(text: Any) -> bool:
    return bool(raw.FPDFTextObj_GetTextRenderMode(text) == raw.FPDF_TEXTRENDERMODE_INVISIBLE)


def _clipped(handle: Any, outer: pdfium.PdfMatrix, clip: Rect) -> Rect:
    paths = raw.FPDFPageObj_GetClipPath(handle)
    x, y = ctypes.c_float(), ctypes.c_float()
    for path in range(raw.FPDFClipPath_CountPaths(paths) if paths else 0):
        count = raw.FPDFClipPath_CountPathSegments(paths, path)
        if not 0 < count <= _MAX_CLIP_POINTS:
            continue
        points = []
        for n in range(count):
            raw.FPDFPathSegment_GetPoint(raw.FPDFClipPath_GetPathSegment(paths, path, n), x, y)
            points.append(outer.on_point(x.value, y.value))
        xs, ys = zip(*points, strict=True)
        clip = clip.within(Rect(min(xs), min(ys), max(xs), max(ys)))
    return clip
