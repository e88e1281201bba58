"""The characters that a page's text holds, each with its place and the direction of its line."""

import cmath
import ctypes
import math
import unicodedata
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from grader.frozen import frozen
from grader.ingest.formats.pdf.canvas import Canvas
from grader.ingest.formats.pdf.geometry import Rect

UNKNOWN = "\ufffd"

_ANGLE_STEP = 10  # Degrees. Text that is tilted by less than half of this still shares the level lines.
_LEAST_SIZE = 0.01  # Points. Lengths are divided by a font's size.
_SYMBOL_FONT = range(0xF020, 0xF03F)  # Word's codes for the digits and signs of the Symbol font.
_HIGH_SURROGATES, _LOW_SURROGATES = range(0xD800, 0xDC00), range(0xDC00, 0xE000)


class Font(NamedTuple):
    name: str
    address: bytes


@frozen
class Glyph:
    text: str
    left: float
    right: float
    baseline: float
    """These three are on the page when it is turned so that the line runs from left to right."""
    size: float
    ink: Rect
    """What it covers on the page as shown."""
    angle: int
    font: Font
    owner: bytes
    """The address of its text object."""


class _Style(NamedTuple):
    font: Font
    size: float
    angle: int
    turn: complex


def turning(angle: int) -> complex:
    """The factor that levels a line at this angle, for points as complex numbers."""
    return cmath.rect(1, -math.radians(angle))


def turned(box: Rect, angle: int) -> Rect:
    if not angle:
        return box
    corners = [complex(x, y) * turning(angle) for x in box[::2] for y in box[1::2]]
    xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
    return Rect(min(xs), min(ys), max(xs), max(ys))


def glyphs_of(canvas: Canvas) -> Iterator[Glyph]:
    """Those of the objects that are switched on, whether or not they can be seen."""
    a, b, c, d, e, f = canvas.matrix.get()
    is_upright = (a, d) == (1, -1)

    def shown(left: float, bottom: float, right: float, top: float) -> Rect:
        if is_upright:
            return Rect(left + e, f - top, right + e, f - bottom)
        return Rect(*canvas.matrix.on_rect(left, bottom, right, top))

    x, y, left, right, bottom, top = (ctypes.c_double() for _ in range(6))
    loose = raw.FS_RECTF()
    styles: dict[bytes, _Style] = {}
    with closing(canvas.page.get_textpage()) as textpage:
        text = textpage.raw
        for n, character in _characters(text):
            if not (handle := raw.FPDFText_GetTextObject(text, n)):
                continue
            if (owner := bytes(handle)) not in styles:
                styles[owner] = _style(canvas, text, n, handle)
            font, size, angle, turn = styles[owner]
            raw.FPDFText_GetCharOrigin(text, n, x, y)
            raw.FPDFText_GetCharBox(text, n, left, right, bottom, top)
            raw.FPDFText_GetLooseCharBox(text, n, loose)
            origin = complex(a * x.value + c * y.value + e, b * x.value + d * y.value + f) * turn
            ink = shown(left.value, bottom.value, right.value, top.value)
            if is_upright and not angle:
                end = loose.right + e
            else:
                end = turned(shown(loose.left, loose.bottom, loose.right, loose.top), angle).right
            if math.isfinite(sum(ink) + end + size + origin.imag + origin.real):
                yield Glyph(character, origin.real, end, origin.imag, size, ink, angle, font, owner)


def _characters(text: Any) -> Iterator[tuple[int, str]]:
    high = 0
    for n in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, n)
        if code in _HIGH_SURROGATES:
            high = code
            continue
        if high and code in _LOW_SURROGATES:
            code = 0x10000 + ((high & 0x3FF) << 10) + (code & 0x3FF)
        high = 0
        character = _character(code)
        if character and not (character == UNKNOWN and raw.FPDFText_IsGenerated(text, n)):
            yield n, character


@lru_cache(maxsize=4096)
def _character(code: int) -> str:
    character = chr(code - 0xF000 if code in _SYMBOL_FONT else min(code, 0x10FFFF))
    if code == ord("\N{SOFT HYPHEN}"):
        return "-"
    if unicodedata.category(character) in ("Zs", "Cf"):
        return ""
    if not character.isprintable():
        return UNKNOWN
    # Ligatures and the italic and bold letters of an equation are plain letters; raised digits are not.
    is_styled = unicodedata.decomposition(character).startswith("<font>") or "ﬀ" <= character <= "ﬆ"
    return unicodedata.normalize("NFKC", character) if is_styled else character


def _style(canvas: Canvas, text: Any, n: int, handle: Any) -> _Style:
    raw.FPDFText_GetMatrix(text, n, own := raw.FS_MATRIX())
    a, b, c, d, _, _ = canvas.matrix.get()
    size = raw.FPDFText_GetFontSize(text, n)
    along = complex(a * own.a + c * own.b, b * own.a + d * own.b) * math.copysign(1, size)
    if not along or not cmath.isfinite(along):
        along = 1
    angle = round(math.degrees(cmath.phase(along)) / _ANGLE_STEP) * _ANGLE_STEP % 360
    font = raw.FPDFTextObj_GetFont(handle)
    raw.FPDFFont_GetBaseFontName(font, name := ctypes.create_string_buffer(128), len(name))
    height = max(abs(size * (own.a * own.d - own.b * own.c)) / abs(along), _LEAST_SIZE)
    return _Style(Font(name.value.decode("latin-1"), bytes(font)), height, angle, turning(angle))
