"""Tells writing from the other things that paths draw: plots, frames, ticks and arrows."""

from collections import Counter

from grader.ingest.formats.pdf.geometry import Rect, around, clusters
from grader.ingest.formats.pdf.strokes import Drawing, Stroke
from grader.ingest.formats.pdf.words import Word

_TICK = (1.2, 8)  # The least and most points in the length of a tick on an axis.
_SHORTEST_AXIS = 40
_LEAST_TICKS = 3
_DASHES = 9  # So many in a line are a dashed rule, and not the ticks of plots in a row.
_LABELS = (48, 22, 12, 34)  # Points that labels and a title take to the left, above, to the right and below.
_TICK_LABEL = 1.2  # Ems between an axis and its numbers, at most.
_LETTER = (150, 60)  # The most width and height of a stroke in a word, in points.
_LETTER_GAP = (4, 0.5)  # Half of the room between the strokes of one word, across and down.
_SPACING = 0.5  # Of a stroke's height, where that is more: a large hand leaves large gaps.
_CURVED = 3  # Points in a stroke that is more than a dash.
_LEAST_STROKES, _LEAST_SHAPES = 3, 2  # As in "0.5"; a tick or a ring is one stroke.
_VARIETY, _ALPHABET = 0.3, 8  # A plot's markers repeat a few shapes, and even a font has more than this.
_JOINED_UP, _THINNEST_WORD = 25, 4  # The least corners, and points of height, of a word in one stroke.
_MAX_CLUSTERED = 4000  # Grouping takes the square of the strokes on a line; a page with more is read whole.


def plots_in(drawing: Drawing) -> list[Rect]:
    """Each pair of axes with ticks, and the room for their labels. A table's rules have no ticks."""
    down = [rule for rule in drawing.down if _TICK[0] <= rule.height <= _TICK[1]]
    across = [rule for rule in drawing.across if _TICK[0] <= rule.width <= _TICK[1]]
    at_x, at_y = Counter(round(rule.x) for rule in down), Counter(round(rule.y) for rule in across)
    flat = _axes(drawing.across, [tick for tick in down if at_x[round(tick.x)] < _DASHES])
    upright = _axes(drawing.down, [tick for tick in across if at_y[round(tick.y)] < _DASHES])
    left, top, right, bottom = _LABELS
    frames = [
        around(group)
        for group in clusters(flat + upright, lambda axis: axis.grown(_TICK[1]))
        if any(axis in flat for axis in group) and any(axis in upright for axis in group)
    ]
    return [Rect(box.left - left, box.top - top, box.right + right, box.bottom + bottom) for box in frames]


def labels_of(plot: Rect, words: list[Word]) -> list[Word]:
    """The words of a plot, without those of a table or a paragraph that comes close to it."""
    left, top, right, bottom = _LABELS
    frame = Rect(plot.left + left, plot.top + top, plot.right - right, plot.bottom - bottom)
    inside = [word for word in words if frame.holds(word.ink)]
    beside = [word for word in words if frame.top - word.size < word.ink.y < frame.bottom + word.size / 2]
    under = [word for word in words if plot.left < word.ink.left and word.ink.right < plot.right + word.size]
    ticks = [word for word in beside if 0 < frame.left - word.ink.right < _TICK_LABEL * word.size]
    ticks += [word for word in under if 0 < word.ink.top - frame.bottom < _TICK_LABEL * word.size]
    return list({id(word): word for word in inside + ticks}.values())


def _axes(rules: list[Rect], ticks: list[Rect]) -> list[Rect]:
    long = [rule for rule in rules if max(rule.width, rule.height) >= _SHORTEST_AXIS]
    return [rule for rule in long if sum(map(rule.grown(1).meets, ticks)) >= _LEAST_TICKS]


def written_words(strokes: list[Stroke]) -> list[Rect]:
    """Where strokes stand together as letters and digits do, whether a pen or a font drew them."""
    small = [s for s in strokes if s.box.width <= _LETTER[0] and s.box.height <= _LETTER[1]]
    if len(small) > _MAX_CLUSTERED:
        return [around(stroke.box for stroke in small)] if _is_writing(small) else []
    groups = clusters(small, _reach)
    return [around(stroke.box for stroke in group) for group in groups if _is_writing(group)]


def _reach(stroke: Stroke) -> Rect:
    return stroke.box.grown(max(_LETTER_GAP[0], _SPACING * stroke.box.height), _LETTER_GAP[1])


def _is_writing(strokes: list[Stroke]) -> bool:
    curved = [stroke for stroke in strokes if len(stroke.points) >= _CURVED]
    if len(strokes) < _LEAST_STROKES:
        return any(len(stroke.points) > _JOINED_UP and _doubles_back(stroke) for stroke in curved)
    if not curved or max(s.box.left for s in curved) < min(s.box.x for s in curved):
        return False  # Letters stand side by side; the parts of an arrow lie on one another.
    shapes = {(len(s.points), round(s.box.width, 1), round(s.box.height, 1)) for s in curved}
    return len(shapes) >= max(_LEAST_SHAPES, min(_VARIETY * len(curved), _ALPHABET))


def _doubles_back(stroke: Stroke) -> bool:
    """Whether it goes up and down more than a curve, a tick or a ring does."""
    climb = float(abs(stroke.points.imag[1:] - stroke.points.imag[:-1]).sum())
    return climb > 5 * stroke.box.height and stroke.box.width > stroke.box.height > _THINNEST_WORD
