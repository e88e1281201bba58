"""Puts a page's words and figures in reading order, keeping apart what only stands side by side."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.ingest.formats.pdf.geometry import Rect, around
from grader.ingest.formats.pdf.layout import TextLine
from grader.ingest.formats.pdf.pictures import Picture
from grader.ingest.formats.pdf.words import DECIMAL, SAME_LINE, Word, in_lines

_GUTTER = 0.8  # Of an em. LaTeX leaves 10 points between columns of 12-point type.
_MIDDLE = (0.22, 0.78)  # Of the page's width; where a gutter may be.
_MAX_TRIED, _MAX_DEPTH = 12, 4
_PROSE_WIDTH = 11  # Ems. A narrower stretch of words is a heading or a cell.
_PROSE_LETTERS = 0.7  # The share of its characters that are letters.
_EXACTLY_LEVEL = 0.1  # Ems. Columns of prose meet only by chance, so a looser match says nothing.
_NEXT_ROW = 2.5  # Ems of space between the rows of one table, at most.
_LEAST_LINES = 3
_MOST = 0.8
_NARROWEST_TABLE = 100  # Points; a shorter rule may be a blank to fill in.
_DIGITS = re.compile(r"\d+")


class Figure(NamedTuple):
    """Something that is read as a whole, apart from the lines beside it."""

    box: Rect
    parts: Sequence[TextLine | Picture]


class _Phrase(NamedTuple):
    box: Rect
    words: list[Word]
    is_prose: bool


class _Cut(NamedTuple):
    worth: tuple[float, float]
    x: float
    top: float
    bottom: float


def in_order(
    words: list[Word], figures: list[Figure], rules: list[Rect], page: Rect, margin: float = 0, depth: int = 0
) -> Iterator[TextLine | Picture]:
    lines = in_lines(words)
    phrases = [phrase for line in lines for phrase in _phrases(line)] if depth < _MAX_DEPTH else []
    cut = max(_cuts(phrases, figures, rules, page), default=None)
    if cut is None:
        yield from _stacked([TextLine(tuple(line), margin) for line in lines], figures)
        return

    def quarter(box: Rect) -> int:
        return 0 if box.y < cut.top else 3 if box.y > cut.bottom else 1 if box.x < cut.x else 2

    parts = [[word for word in words if quarter(word.box) == n] for n in range(4)]
    shift = min(word.left for word in parts[2]) - min(word.left for word in parts[1])
    for n, part in enumerate(parts):
        own = [figure for figure in figures if quarter(figure.box) == n]
        ruled = [rule for rule in rules if quarter(rule) == n]
        yield from in_order(part, own, ruled, page, margin + (shift if n == 2 else 0), depth + 1)


def _phrases(line: list[Word]) -> Iterator[_Phrase]:
    start = 0
    for k, word in enumerate(line, 1):
        if k == len(line) or line[k].left - word.right > _GUTTER * word.size:
            words = line[start:k]
            box = Rect(words[0].left, words[0].box.top, word.right, words[0].baseline)
            text = "".join(word.text for word in words)
            is_wordy = sum(map(str.isalpha, text)) > _PROSE_LETTERS * len(text)
            is_prose = is_wordy and box.width > _PROSE_WIDTH * word.size
            yield _Phrase(box, words, is_prose and not DECIMAL.search(text))
            start = k


def _cuts(phrases: list[_Phrase], figures: list[Figure], rules: list[Rect], page: Rect) -> Iterator[_Cut]:
    edges = [p.box.left - 2 for p in phrases] + [p.box.right + 3 for p in phrases if p.is_prose]
    edges += [rule.left - 2 for rule in rules if rule.width > _NARROWEST_TABLE]
    places = Counter(round(x) for x in edges if _MIDDLE[0] < (x - page.left) / page.width < _MIDDLE[1])
    boxes = [phrase.box for phrase in phrases] + [figure.box for figure in figures] + rules
    for x, _ in places.most_common(_MAX_TRIED):
        top = -float("inf")
        crossing = sorted((box.top, box.bottom) for box in boxes if box.left < x < box.right)
        for bottom, next_top in [*crossing, (float("inf"), 0)]:
            band = [p for p in phrases if top < p.box.y < bottom] if bottom - top > 20 else []
            left, right = [p for p in band if p.box.x < x], [p for p in band if p.box.x > x]
            if min(len(left), len(right)) >= _LEAST_LINES:
                within = [rule for rule in rules if top < rule.y < bottom]
                if _are_apart(left, right, within):
                    purity = max(sum(p.is_prose for p in side) / len(side) for side in (left, right))
                    yield _Cut((len(band), purity), x, top, bottom)
            top = max(top, next_top)


def _are_apart(left: list[_Phrase], right: list[_Phrase], rules: list[Rect]) -> bool:
    """A table has gutters too, so something has to show that the two sides are not one."""
    prose = [
        len({_DIGITS.sub("", "".join(word.text for word in p.words)) for p in side if p.is_prose})
        for side in (left, right)
    ]
    if min(prose) >= _LEAST_LINES:
        return True
    sides = [
        [TextLine(tuple(line)) for line in in_lines(w for p in side for w in p.words)]
        for side in (left, right)
    ]
    boxes = [around(p.box for p in side) for side in (left, right)]
    if min(box.bottom for box in boxes) < max(box.top for box in boxes):
        return False
    if max(prose) > _LEAST_LINES:
        return min(_level(one, other, _EXACTLY_LEVEL) for one, other in (sides, sides[::-1])) < _MOST
    rows = [[line for line in side if line.is_row] for side in sides]
    if min(map(len, rows)) < _LEAST_LINES:
        return False
    if max(_level(rows[0], sides[1], SAME_LINE), _level(rows[1], sides[0], SAME_LINE)) < _MOST:
        return True
    long = [rule for rule in rules if rule.width > _NARROWEST_TABLE]
    return all(
        sum(r.left < box.x < r.right and r.width > _MOST * box.width for r in long) > 1 for box in boxes
    )


def _level(lines: list[TextLine], others: list[TextLine], reach: float) -> float:
    """The share of the lines that have one of the others within so many ems of their baseline."""
    baselines = [other.words[0].baseline for other in others]
    starts = [line.words[0] for line in lines]
    return sum(any(abs(y - w.baseline) <= reach * w.size for y in baselines) for w in starts) / len(lines)


def _stacked(lines: list[TextLine], figures: list[Figure]) -> Iterator[TextLine | Picture]:
    """A figure comes after the lines that stand beside it, and never among the rows of a table."""
    places: dict[int, list[Figure]] = {}
    for figure in figures:
        k = sum(line.box.y < figure.box.bottom for line in lines)
        while 0 < k < len(lines) and _is_beside(lines[k - 1], lines[k], figure):
            k += 1
        places.setdefault(k, []).append(figure)
    for k in range(len(lines) + 1):
        for figure in _across_then_down(places.get(k, [])):
            yield from figure.parts
        yield from lines[k : k + 1]


def _is_beside(row: TextLine, following: TextLine, figure: Figure) -> bool:
    is_close = following.box.top - row.box.bottom < _NEXT_ROW * row.size
    return row.box.bottom > figure.box.top and is_close and row.is_row and following.is_row


def _across_then_down(figures: list[Figure]) -> Iterator[Figure]:
    pending = sorted(figures, key=lambda figure: figure.box.top)
    while pending:
        count = max(1, sum(figure.box.top < pending[0].box.y for figure in pending))
        yield from sorted(pending[:count], key=lambda figure: figure.box.left)
        pending = pending[count:]
