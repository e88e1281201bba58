"""Holds what a font says its characters are against their shapes, and mends or disowns those that differ."""

from collections.abc import Iterator
from dataclasses import replace

from grader.ingest.formats.pdf.canvas import Canvas
from grader.ingest.formats.pdf.geometry import Rect
from grader.ingest.formats.pdf.glyphs import UNKNOWN, Font, Glyph, turned
from grader.ingest.formats.pdf.standard_shapes import StandardShapes

# TeX's maths fonts keep these signs where a text font has others, and old files do not say so.
_POINTS, _COMMAS, _SLASHES = UNKNOWN + ":", ";", "="
_DASHES = UNKNOWN + "¡"
_CROSSES = UNKNOWN + "£"
_SUSPECT = _POINTS + _COMMAS + _SLASHES + _DASHES + _CROSSES
_NEVER_HANGING = "0123456789<>@ABCDEFGHIKLMNOPRSTUVWXYZ"
_DOT = 0.22  # Of an em: the most that a point measures, and the top of a comma.
_ON_THE_LINE = 0.06
_DIGIT_HEIGHT = 0.69
_LEAST_UNKNOWN = 3
# The shapes by which a character is known, in ems. Heights count downward from the baseline.
_TALL_LETTER = (0.1, 1.2)  # Outside this, the font's em is not the real one.
_DIGIT_HEIGHTS, _DIGIT_WIDTHS = (0.55, 0.85), (0.15, 0.62)
_BRACKET_TOP, _BRACKET_FOOT = -0.55, (0.1, 0.3)
_MATHS_AXIS, _SQUARE, _CROSS_WIDTHS = (-0.27, -0.23), 0.05, (0.4, 0.6)
_SLASH = 0.8  # It is taller than this, and narrower.
_DASH_LEVELS, _LONGEST_HYPHEN = (-0.45, -0.1), 0.4
_FLAT = 2.5  # A dash's width to its height.


def checked(glyphs: list[Glyph], canvas: Canvas, standard: StandardShapes) -> tuple[list[Glyph], list[Glyph]]:
    """The characters that can be taken as text, and those that must be read from pixels."""
    fonts: dict[Font, list[Glyph]] = {}
    for glyph in glyphs:
        fonts.setdefault(glyph.font, []).append(glyph)
    legible, illegible = [], []
    for font, own in fonts.items():
        own = own if font.name else list(_resized(own))
        samples = {glyph.text: glyph for glyph in own if glyph.text != UNKNOWN}
        # Mathematica's fonts keep their brackets where digits and capitals belong.
        brackets = {
            text: standard.bracket(g, canvas) for text, g in samples.items() if _is_misnamed_bracket(g)
        }
        mended = [
            replace(g, text=brackets[g.text])
            if g.text in brackets
            else _mended(g)
            if g.text in _SUSPECT
            else g
            for g in own
        ]
        digits = (glyph for text, glyph in samples.items() if text not in brackets)
        if _is_garbled(mended) or any(standard.is_false_digit(glyph, canvas) for glyph in digits):
            illegible += mended
        else:
            legible += [glyph for glyph in mended if glyph.text != UNKNOWN or _is_digit_shaped(glyph)]
    return legible, illegible


def _shape(glyph: Glyph) -> Rect:
    """What it covers, in ems from the start of its baseline."""
    left, top, right, bottom = turned(glyph.ink, glyph.angle)
    x, y, size = glyph.left, glyph.baseline, glyph.size
    return Rect((left - x) / size, (top - y) / size, (right - x) / size, (bottom - y) / size)


def _is_in(measure: float, limits: tuple[float, float]) -> bool:
    return limits[0] < measure < limits[1]


def _resized(glyphs: list[Glyph]) -> Iterator[Glyph]:
    """A Type 3 font, which has no name, has an em of its own choosing; its tall letters show the real one."""
    heights = sorted(-_shape(glyph).top for glyph in glyphs)
    tall = heights[len(heights) * 9 // 10]
    factor = 1 if _is_in(tall, _TALL_LETTER) or tall <= 0 else tall / _DIGIT_HEIGHT
    return (replace(glyph, size=glyph.size * factor) for glyph in glyphs)


def _mended(glyph: Glyph) -> Glyph:
    shape, text = _shape(glyph), glyph.text
    is_low, is_small = shape.top > -_DOT, max(shape.width, shape.height) < _DOT
    is_centred = _is_in(shape.y, _MATHS_AXIS) and abs(shape.width - shape.height) < _SQUARE
    if text in _POINTS and is_low and is_small and shape.bottom < _ON_THE_LINE:
        text = "."
    elif text in _COMMAS and is_low:
        text = ","
    elif text in _SLASHES and shape.height > _SLASH > shape.width:
        text = "/"
    elif text in _DASHES and shape.width > _FLAT * shape.height and _is_in(shape.y, _DASH_LEVELS):
        text = "−" if shape.width > _LONGEST_HYPHEN else "-"
    elif text in _CROSSES and is_centred and ("CMSY" in glyph.font.name or not glyph.font.name):
        text = "·" if is_small else "×" if _is_in(shape.width, _CROSS_WIDTHS) else text
    return replace(glyph, text=text)


def _is_misnamed_bracket(glyph: Glyph) -> bool:
    shape = _shape(glyph)
    is_tall = shape.top < _BRACKET_TOP and _is_in(shape.bottom, _BRACKET_FOOT)
    return is_tall and shape.width < shape.height / 2 and glyph.text in _NEVER_HANGING


def _is_digit_shaped(glyph: Glyph) -> bool:
    shape = _shape(glyph)
    is_sized = _is_in(shape.height, _DIGIT_HEIGHTS) and _is_in(shape.width, _DIGIT_WIDTHS)
    return is_sized and abs(shape.bottom) < _ON_THE_LINE


def _is_garbled(glyphs: list[Glyph]) -> bool:
    """Whether it has digits that it cannot name, or names its point as something else."""
    unknown = [glyph for glyph in glyphs if glyph.text == UNKNOWN]
    if len(unknown) > len(glyphs) / 5 and sum(map(_is_digit_shaped, unknown)) >= _LEAST_UNKNOWN:
        return True
    for text, glyph in {glyph.text: glyph for glyph in glyphs}.items():
        shape = _shape(glyph)
        is_point = 0 < max(shape.width, shape.height) < _DOT and abs(shape.bottom) < _ON_THE_LINE
        if is_point and text not in ".,·．。…․" and sum(other.text == text for other in glyphs) > 2:
            return sum(map(_is_digit_shaped, glyphs)) >= _LEAST_UNKNOWN
    return False
