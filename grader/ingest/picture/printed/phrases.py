"""A phrase is what the recogniser is given at once: part of a line, up to a wide gap in its ink."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from grader.ingest.picture.arrays import Box, Image

INKED = 0.38
"""A pixel with this share of the darkness of its line's strokes is part of a character."""

# In heights of the line's digits.
APART = 1.5
"""More than one space of any font."""
_LEAST_PITCH, _USUAL_PITCH, _MOST_PITCH = 0.45, 0.8, 1.2  # Other steps are to a point, or over a space.
_BAR_TAIL, _WIDEST_BAR = 0.16, 0.3
_TALLEST_DASH = 0.45
_SPACE = 0.75
_LONGEST = 36  # Some 45 characters. A longer line is cut at a space, so that none is ever squeezed.
_RULE_INK = 0.1  # Of a rule's columns, no more reach its top or its foot.
_EVEN_STROKE = 0.6  # Of the ink in a bar's fullest row, nearly all its rows have more.
_AGREEING, _LEAST_REFIT = 0.6, 0.85  # Shares of the marks, and of the usual height, to refit a line by.
_NEARLY_WIDEST = 0.8  # Of the widest gap. The cut is at the most central of such gaps.


@dataclass(frozen=True, eq=False)
class Phrase:
    """Characters that stand close together on one line."""

    box: Box
    """From the top of the digits to the line that they stand on."""
    ink: Image
    """0 to 1, over the width of the box and with some rows above and below it."""
    above: int
    """How many rows of `ink` are above the box."""

    @property
    def height(self) -> int:
        return self.box[3] - self.box[1]

    @property
    def body(self) -> Image:
        return self.ink[self.above : self.above + self.height]

    @cached_property
    def marks(self) -> list[tuple[int, int]]:
        """Where each character, or each run of characters that touch, starts and ends in `ink`."""
        return runs_of(self.ink[self.above : self.above + self.height + 1].max(axis=0) > INKED)

    @cached_property
    def pitch(self) -> float:
        """How far apart the characters are, in heights."""
        steps = np.diff([(start + end) / 2 for start, end in self.marks]) / self.height
        single = steps[(steps > _LEAST_PITCH) & (steps < _MOST_PITCH)]
        return float(np.median(single)) if len(single) > 3 else _USUAL_PITCH

    def part(self, start: int, end: int) -> "Phrase":
        left, top, _, bottom = self.box
        return Phrase((left + start, top, left + end, bottom), self.ink[:, start:end], self.above)


def runs_of(flags: Image) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def phrases_of(line: Phrase, size: float) -> list[Phrase]:
    return [_refitted(phrase, size) for phrase in _cut(_without_bars(line)) if not _is_rule(phrase)]


def _without_bars(line: Phrase) -> Phrase:
    """A table's bar looks like a 1, but it is one thin stroke that goes on below the line."""
    pixels, foot = line.ink.copy(), line.above + line.height
    below = foot + max(1, round(_BAR_TAIL * line.height))
    thin = [(start, end) for start, end in line.marks if end - start <= max(2, _WIDEST_BAR * line.height)]
    for start, end in thin if below <= len(pixels) else ():
        stroke = pixels[line.above : below, start:end]
        rows = stroke.sum(axis=1)
        is_even = np.percentile(rows, 20) > _EVEN_STROKE * rows.max() and stroke.min(axis=0).max() > INKED
        # A bracket has a foot that is wider than its stem.
        foot_width = (pixels[foot:, max(0, start - 3) : end + 3] > INKED).any(axis=0).sum()
        if is_even and foot_width <= end - start:
            pixels[:, max(0, start - 1) : end + 1] = 0
    return replace(line, ink=pixels)


def _is_rule(phrase: Phrase) -> bool:
    """A row of dashes, perhaps with a few crosses."""
    inked, third = phrase.body > INKED, max(1, phrase.height // 3)
    reaching = min(inked[:third].any(axis=0).mean(), inked[-third:].any(axis=0).mean())
    return (
        inked.shape[1] > 3 * phrase.height
        and reaching < _RULE_INK
        and len(_extents(phrase)) < len(phrase.marks) / 3
    )


def _extents(phrase: Phrase) -> list[tuple[int, int]]:
    """The first and last row of each mark that is more than a point or a dash."""
    rows = (np.flatnonzero((phrase.body[:, a:b] > INKED).any(axis=1)) for a, b in phrase.marks)
    return [(int(r[0]), int(r[-1]) + 1) for r in rows if len(r) > _TALLEST_DASH * phrase.height]


def _refitted(phrase: Phrase, size: float) -> Phrase:
    """Brackets, or a neighbour, may have made the line higher than its digits are."""
    extents = np.array(_extents(phrase))
    if len(extents) < 3:
        return phrase
    top, bottom = np.median(extents, axis=0).round().astype(int).tolist()
    agree = (np.abs(extents - (top, bottom)) <= 1).all(axis=1).mean()
    if agree < _AGREEING or not _LEAST_REFIT * size <= bottom - top < phrase.height - 1:
        return phrase
    left, first, right, _ = phrase.box
    return Phrase((left, first + top, right, first + bottom), phrase.ink, phrase.above + top)


def _cut(line: Phrase) -> Iterator[Phrase]:
    marks, height = line.marks, line.height
    if not marks:
        return
    start, end = max(0, marks[0][0] - 1), min(marks[-1][1] + 1, line.ink.shape[1])
    gaps = [(after[0] - before[1], before[1]) for before, after in pairwise(marks)]
    widest = max(gaps, default=(0, 0))[0]
    if widest >= APART * height or (end - start > _LONGEST * height and widest > _SPACE * height):
        wide = (gap for gap in gaps if gap[0] >= max(_NEARLY_WIDEST * widest, min(widest, APART * height)))
        width, at = min(wide, key=lambda gap: abs(gap[1] - (start + end) / 2))
        yield from _cut(line.part(0, at + width // 2))
        yield from _cut(line.part(at + width // 2, line.ink.shape[1]))
    else:
        yield line.part(start, end)
