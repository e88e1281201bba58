"""Compares the look of a character with the digits and brackets of the standard fonts."""

import ctypes
from contextlib import closing
from functools import cache

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from numpy.typing import NDArray

from grader.ingest.formats.pdf.canvas import Canvas
from grader.ingest.formats.pdf.glyphs import Font, Glyph, glyphs_of

_DIGITS = "0123456789"
_BRACKETS = "()[]{}/|"
_MODELS = (b"Helvetica", b"Times-Roman", b"Courier", b"Helvetica-Bold", b"Times-Italic")
_WIDTH, _HEIGHT, _FINER = 8, 12, 3
_LIKE, _RATHER = 0.8, 0.3  # A digit is false if it correlates so well with another, and so much better.


class StandardShapes:
    """How much each character of one file looks like each digit and bracket, so that it is drawn once."""

    def __init__(self) -> None:
        self._known: dict[tuple[Font, str], dict[str, float]] = {}

    def is_false_digit(self, glyph: Glyph, canvas: Canvas) -> bool:
        if glyph.text not in _DIGITS or not (likeness := self._likeness(glyph, canvas)):
            return False
        best = max(likeness[digit] for digit in _DIGITS)
        return best > _LIKE and best - likeness[glyph.text] > _RATHER

    def bracket(self, glyph: Glyph, canvas: Canvas) -> str:
        """The one that it looks most like."""
        likeness = self._likeness(glyph, canvas)
        return max(_BRACKETS, key=likeness.__getitem__) if likeness else glyph.text

    def _likeness(self, glyph: Glyph, canvas: Canvas) -> dict[str, float]:
        if glyph.angle % 90 or not glyph.ink.area:
            return {}
        if (key := (glyph.font, glyph.text)) not in self._known:
            others = [text for text in canvas.texts if bytes(text.handle) != glyph.owner]
            with canvas.without(o for o in others + canvas.paths + canvas.images if o.box.meets(glyph.ink)):
                scores = (_models() @ _look(glyph, canvas)).max(axis=0)
            self._known[key] = dict(zip(_DIGITS + _BRACKETS, scores.tolist(), strict=True))
        return self._known[key]


def _look(glyph: Glyph, canvas: Canvas) -> NDArray[np.float64]:
    """Its darkness on a coarse grid, scaled so that the product of two is their correlation."""
    width, height = (_HEIGHT, _WIDTH) if glyph.angle % 180 else (_WIDTH, _HEIGHT)
    box = glyph.ink
    pixels = canvas.pixels(box, _FINER * width / box.width, _FINER * height / box.height, grey=True)
    coarse = np.rot90(pixels, glyph.angle // 90).reshape(_HEIGHT, _FINER, _WIDTH, _FINER).mean(axis=(1, 3))
    look = coarse.mean() - coarse.ravel()
    return np.asarray(look / (np.linalg.norm(look) or 1))


@cache
def _models() -> NDArray[np.float64]:
    """The look of each digit and bracket in each of the standard fonts."""
    models = []
    with closing(pdfium.PdfDocument.new()) as pdf:
        for name in _MODELS:
            page = pdf.new_page(700, 60)
            text = raw.FPDFPageObj_NewTextObj(pdf, name, 30)
            spaced = ctypes.create_string_buffer((" ".join(_DIGITS + _BRACKETS) + "\0").encode("utf-16-le"))
            raw.FPDFText_SetText(text, ctypes.cast(spaced, raw.FPDF_WIDESTRING))
            raw.FPDFPageObj_Transform(text, 1, 0, 0, 1, 10, 20)
            raw.FPDFPage_InsertObject(page, text)
            canvas = Canvas(page)
            models.append([_look(glyph, canvas) for glyph in glyphs_of(canvas)])
    return np.array(models)
