"""Gathers characters into lines and words, with powers as `^{...}` and indices as `_{...}`."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from operator import attrgetter
from statistics import median
from typing import Protocol, TypeVar

from grader.frozen import frozen
from grader.ingest.formats.pdf.geometry import Rect
from grader.ingest.formats.pdf.glyphs import Glyph, turned

SAME_LINE = 0.5  # Of an em: a power stands 0.41 above its line, and the next line 1.0 below.
DIGIT_HEIGHT = 0.7  # Of an em, in most fonts.
DECIMAL = re.compile(r"\d[.,]\d")

_SPACE = 0.2  # Of an em: TeX's thin space is 0.17, and a squeezed space between words 0.22.
_SCRIPT_SPACE = 0.45
_SCRIPT_SIZE, _SCRIPT_RISE = 0.9, 0.1
_SAME_BASELINE = 0.08
_SAME_WIDTH, _SAME_SIZE = 0.05, 0.1  # Ems by which fixed-width characters, and the type of one run, differ.
_OVER_A_BAR, _UNDER_A_BAR = (0.1, 0.7), (0.7, 1.3)  # Ems from a fraction's bar to the baselines of its parts.
_MOST_OUTSIZED = 1.6  # Times a word's size. A line of larger type reaches no further for it.
_BRACKETS = frozenset("()[]{}|")
_TALL = 1.8  # Times the size of most type on the page.
_NUMBER = re.compile(r"[(\[]*[-−–+]?[.,]?\d[\d.,]*(?:[eE][-−+]?\d+)?[)\],;]*")


class Doubt(Enum):
    TOUCHED = "a pen has written on or beside it"
    CORRECTED = "it is struck out, and what replaces it is not certain"


@frozen
class Word:
    glyphs: tuple[Glyph, ...]
    text: str
    left: float
    right: float
    baseline: float
    size: float
    doubt: Doubt | None = None

    @property
    def box(self) -> Rect:
        """About what its digits cover."""
        return Rect(self.left, self.baseline - DIGIT_HEIGHT * self.size, self.right, self.baseline)

    @property
    def ink(self) -> Rect:
        """Where it is on the page as shown."""
        return turned(self.box, -self.angle)

    @property
    def angle(self) -> int:
        return self.glyphs[0].angle

    @property
    def is_number(self) -> bool:
        return _NUMBER.fullmatch(self.text) is not None


class _Set(Protocol):
    @property
    def left(self) -> float: ...
    @property
    def baseline(self) -> float: ...
    @property
    def size(self) -> float: ...


Set = TypeVar("Set", bound=_Set)


def is_typewritten(*words: Word) -> bool:
    """Whether all their characters are equally wide."""
    widths = [glyph.right - glyph.left for word in words for glyph in word.glyphs]
    return max(widths) - min(widths) < _SAME_WIDTH * words[0].size


def in_lines(items: Iterable[Set], reach: float = SAME_LINE) -> list[list[Set]]:
    """From the top down, and each from left to right. Large type founds the lines, and small type joins."""
    levels: dict[tuple[float, float], list[Set]] = {}
    for item in items:
        levels.setdefault((item.size, item.baseline), []).append(item)
    baselines: list[float] = []
    lines: list[list[Set]] = []
    for (size, baseline), level in sorted(levels.items(), key=lambda e: (-round(e[0][0], 1), -len(e[1]))):
        k = bisect_left(baselines, baseline)
        beside = (n for n in (k - 1, k) if 0 <= n < len(lines))
        near = min(beside, key=lambda n: abs(baselines[n] - baseline), default=None)
        if near is not None and abs(baselines[near] - baseline) <= reach * min(
            lines[near][0].size, _MOST_OUTSIZED * size
        ):
            lines[near] += level
        else:
            baselines.insert(k, baseline)
            lines.insert(k, level)
    return [sorted(line, key=attrgetter("left")) for line in lines]


def words_of(glyphs: list[Glyph], bars: Sequence[Rect] = ()) -> list[Word]:
    """Small type over or under one of the `bars` is a fraction, and not a power or an index."""
    glyphs = _without_tall_brackets(glyphs)
    angles = sorted({glyph.angle for glyph in glyphs})
    return [word for angle in angles for word in _words([g for g in glyphs if g.angle == angle], bars)]


def _without_tall_brackets(glyphs: list[Glyph]) -> list[Glyph]:
    """One character stretched round a matrix would take all its rows for powers and indices."""
    sizes = {round(glyph.size) for glyph in glyphs if glyph.text not in _BRACKETS}
    tall = _TALL * median(glyph.size for glyph in glyphs) if glyphs else 0
    return [glyph for glyph in glyphs if glyph.size < tall or round(glyph.size) in sizes]


def _words(glyphs: list[Glyph], bars: Sequence[Rect]) -> list[Word]:
    """Words are made on each baseline alone, so that the next column's lines cannot draw them apart."""
    runs = [run for line in in_lines(glyphs, _SAME_BASELINE) for run in _runs(line)]
    words: list[list[Glyph]] = []
    open_: list[list[Glyph]] = []
    for run in sorted(runs, key=lambda run: run[0].left):
        first = run[0]
        open_ = [word for word in open_ if first.left - word[-1].right < word[0].size]
        hosts = [
            word
            for word in open_
            if abs(word[0].baseline - first.baseline) <= SAME_LINE * word[0].size
            and _continues(word, first)
            and not any(_is_in_fraction(first, bar) and word[0].left < bar.left - 1 for bar in bars)
        ]
        if hosts:
            min(hosts, key=lambda word: abs(word[0].baseline - first.baseline)).extend(run)
        else:
            words.append(run)
            open_.append(run)
    return [word_from(word) for word in words]


def _is_in_fraction(glyph: Glyph, bar: Rect) -> bool:
    rise = (bar.y - glyph.baseline) / glyph.size
    nearest, furthest = _OVER_A_BAR if rise > 0 else _UNDER_A_BAR
    return bar.left - 1 < glyph.left < bar.right and nearest < abs(rise) < furthest


def word_from(glyphs: list[Glyph]) -> Word:
    body = glyphs[0]
    text, script = "", ""
    for glyph in glyphs:
        kind = _script(glyph, body) if glyph.size != body.size else ""
        if kind != script:
            text += ("}" if script else "") + (kind + "{" if kind else "")
        text, script = text + glyph.text, kind
    right = max(glyph.right for glyph in glyphs)
    return Word(tuple(glyphs), text + ("}" if script else ""), body.left, right, body.baseline, body.size)


def _runs(line: list[Glyph]) -> Iterator[list[Glyph]]:
    run, end = [line[0]], line[0].right
    for glyph in line[1:]:
        if glyph.left - end > _SPACE * glyph.size or abs(glyph.size - run[-1].size) > _SAME_SIZE * glyph.size:
            yield run
            run, end = [], glyph.right
        run.append(glyph)
        end = max(end, glyph.right)
    yield run


def _script(glyph: Glyph, body: Glyph) -> str:
    rise = (body.baseline - glyph.baseline) / body.size
    if glyph.size > _SCRIPT_SIZE * body.size or abs(rise) < _SCRIPT_RISE:
        return ""
    return "^" if rise > 0 else "_"


def _continues(word: list[Glyph], glyph: Glyph) -> bool:
    body = word[0]
    rise = abs(glyph.baseline - body.baseline) / body.size
    gap = (glyph.left - max(other.right for other in word[-8:])) / body.size
    if _script(glyph, body):
        return gap < _SCRIPT_SPACE
    return -SAME_LINE < gap <= _SPACE and rise < _SPACE
