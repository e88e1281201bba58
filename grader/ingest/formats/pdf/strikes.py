"""Withdraws what is struck out, and doubts what a pen has touched."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from grader.ingest.formats.pdf.cells import Surroundings, moved
from grader.ingest.formats.pdf.geometry import Rect
from grader.ingest.formats.pdf.glyphs import Glyph
from grader.ingest.formats.pdf.replacements import with_replacements
from grader.ingest.formats.pdf.words import DECIMAL, Doubt, Word, word_from

_BAND = (0.12, 0.58)  # Ems above the baseline. An underline is below this, and a fraction's bar above.
_THICKEST = 0.3  # Of an em.
_CROSSED = 0.6  # Of the width of a word or a character.
_CENTRE = 0.2  # Of the width, either side of the middle.
_BINS = 12
_PEN_REACH = 0.6  # Ems from handwriting to a value that it may amend.


def without_struck(words: list[Word], near: Surroundings) -> list[Word]:
    rules = _strikes(words, near.across)
    if not (rules or near.pen.size or near.writing):
        return words
    kept: list[Word] = []
    struck: list[tuple[Word, bool]] = []
    for word in words:
        box = word.box
        cover, is_touched = _pen_on(word, near.pen)
        if cover >= _CROSSED and len(word.text) > 1:
            struck.append((word, True))
        elif not (rest := _rest(word, [rule for rule in rules if rule.meets(box)])):
            struck.append((word, False))
        else:
            is_touched |= any(map(box.grown(_PEN_REACH * word.size).meets, near.writing))
            kept.append(replace(rest, doubt=Doubt.TOUCHED) if is_touched else rest)
    return with_replacements(kept, struck, near)


def _strikes(words: list[Word], rules: list[Rect]) -> list[Rect]:
    """The rules that run through words, but for those of a grid, which has others that run through none."""
    if not (words and rules):
        return []
    left, right, baseline, size = np.array([(w.left, w.right, w.baseline, w.size) for w in words]).T
    through: list[Rect] = []
    clear: list[Rect] = []
    for rule in rules:
        rise = (baseline - rule.y) / size
        hit = (rise > _BAND[0]) & (rise < _BAND[1]) & (left < rule.right - 1) & (right > rule.left + 1)
        (through if hit.any() else clear).append(rule)

    def is_grid(rule: Rect) -> bool:
        alike = sum(abs(rule.left - other.left) + abs(rule.right - other.right) < 1 for other in clear)
        return alike > 1 and not any(abs(w.left - rule.left) < 1 and rule.meets(w.box) for w in words)

    return [rule for rule in through if not is_grid(rule)]


def _rest(word: Word, rules: list[Rect]) -> Word | None:
    """What the rules leave of a word, closed up: a tracked change may strike a single digit."""

    def is_struck(glyph: Glyph) -> bool:
        return any(
            _BAND[0] < (glyph.baseline - rule.y) / glyph.size < _BAND[1]
            and rule.height <= _THICKEST * glyph.size
            and min(rule.right, glyph.right) - max(rule.left, glyph.left)
            >= _CROSSED * (glyph.right - glyph.left)
            for rule in rules
        )

    left = [glyph for glyph in word.glyphs if not is_struck(glyph)] if rules else list(word.glyphs)
    if len(left) == len(word.glyphs):
        return word
    if not left:
        return None
    rest = word_from(left)
    # A line may stop short of the last digit, and it takes a power or an index with it.
    is_scrap = DECIMAL.search(word.text) or rest.size < word.size
    return None if is_scrap and not DECIMAL.search(rest.text) else moved(rest, word.left, word.baseline)


def _pen_on(word: Word, pen: NDArray[np.complex128]) -> tuple[float, bool]:
    """The share of a word's width that a pen runs through, and whether it touches it at all."""
    if not pen.size:
        return 0, False
    box = word.box
    first, last = np.searchsorted(pen.imag, (box.top, box.bottom))
    points = pen[first:last]
    points = points[(points.real > box.left) & (points.real < box.right)]
    if not points.size:
        return 0, False
    rise = (word.baseline - points.imag) / word.size
    along = (points.real - box.left) / box.width
    is_in_band = (rise > _BAND[0]) & (rise < _BAND[1])
    # A slanting line leaves the band at both ends; a ring or an underline keeps clear of the very middle.
    is_central = (is_in_band & (abs(along - 0.5) < _CENTRE)).any()
    return len(np.unique((along[is_in_band | is_central] * _BINS).astype(int))) / _BINS, True
