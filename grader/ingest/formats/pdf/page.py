"""One page as a person sees it: its typed lines and its pictures, in reading order."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from grader.frozen import frozen
from grader.ingest.formats.pdf.canvas import Canvas
from grader.ingest.formats.pdf.cells import Surroundings
from grader.ingest.formats.pdf.fonts import checked
from grader.ingest.formats.pdf.geometry import Rect, around
from grader.ingest.formats.pdf.glyphs import turned, turning
from grader.ingest.formats.pdf.layout import TextLine, without_wrap_marks
from grader.ingest.formats.pdf.order import Figure, in_order
from grader.ingest.formats.pdf.pictures import Picture, pasted
from grader.ingest.formats.pdf.regions import marked_in, regions
from grader.ingest.formats.pdf.stacked import WIDEST_BAR, unwrapped, with_fractions
from grader.ingest.formats.pdf.standard_shapes import StandardShapes
from grader.ingest.formats.pdf.strikes import without_struck
from grader.ingest.formats.pdf.strokes import MAX_SEGMENTS, Drawing, drawing_of, points_along
from grader.ingest.formats.pdf.visible import Backdrop, visible_glyphs
from grader.ingest.formats.pdf.words import Doubt, Word, in_lines, words_of
from grader.ingest.formats.pdf.writing import labels_of, plots_in, written_words


@frozen
class SeenPage:
    box: Rect
    parts: tuple[TextLine | Picture, ...]
    typed: tuple[int, ...]
    """Which of the page's text objects are read as text, and so are left out of its pictures."""
    unread: tuple[str, ...]


def look_at(canvas: Canvas, standard: StandardShapes) -> SeenPage:
    backdrop = Backdrop(canvas)
    glyphs, illegible = checked(visible_glyphs(backdrop), canvas, standard)
    drawing = drawing_of(backdrop)
    plots = plots_in(drawing)

    def is_plotted(box: Rect) -> bool:
        return any(plot.holds(box) for plot in plots)

    drawing = replace(drawing, strokes=[stroke for stroke in drawing.strokes if not is_plotted(stroke.box)])
    writing = written_words(drawing.strokes)
    unnamed = [word.ink for word in words_of(illegible) if not is_plotted(word.ink)]
    images = pasted(canvas)
    words = words_of(glyphs, [rule for rule in drawing.across if rule.width < WIDEST_BAR])
    words = list(_mended(marked_in(images, words, backdrop), drawing, writing))
    pictures, drawn = regions(images, writing + unnamed, words, backdrop)
    words = [word for word in words if word.glyphs[0].owner not in drawn]

    unread = []
    if any(word.doubt is Doubt.CORRECTED for word in words):
        unread.append("a correction to a typed value")
    if not drawing.is_whole:
        unread.append(f"a drawing of more than {MAX_SEGMENTS:,} pieces")
    owners = {glyph.owner for glyph in glyphs} - drawn
    typed = tuple(n for n, text in enumerate(canvas.texts) if bytes(text.handle) in owners)
    return SeenPage(
        canvas.box, tuple(_arranged(words, pictures, plots, drawing, canvas.box)), typed, tuple(unread)
    )


def _mended(words: list[Word], drawing: Drawing, writing: list[Rect]) -> Iterator[Word]:
    points = points_along(drawing.strokes)
    for angle in sorted({word.angle for word in words}):
        rules = [turned(rule, angle) for rule in drawing.across + drawing.down if angle % 90 == 0]
        pen = points * turning(angle)
        near = Surroundings(
            [rule for rule in rules if rule.width > rule.height],
            [rule for rule in rules if rule.width <= rule.height],
            pen[np.argsort(pen.imag)],
            [turned(box, angle) for box in writing],
        )
        own = [word for word in words if word.angle == angle]
        yield from unwrapped(without_struck(with_fractions(own, near), near), near)


def _arranged(
    words: list[Word], pictures: list[Picture], plots: list[Rect], drawing: Drawing, page: Rect
) -> Iterator[TextLine | Picture]:
    """The page is turned to suit most of its text. A plot's labels, and text at other angles, stand apart."""
    angles = Counter(word.angle for word in words)
    main = max(angles, key=angles.__getitem__, default=0)
    figures = [Figure(turned(picture.box, main), [picture]) for picture in pictures]
    asides = [[word for word in words if word.angle == angle] for angle in angles if angle != main]
    words = [word for word in words if word.angle == main]
    for plot in plots:
        asides.append(labels := labels_of(plot, words))
        taken = set(map(id, labels))
        words = [word for word in words if id(word) not in taken]
    for aside in filter(None, asides):
        lines = [TextLine(tuple(line)) for line in in_lines(aside)]
        figures.append(Figure(turned(around(word.ink for word in aside), main), lines))
    rules = [turned(rule, main) for rule in (drawing.down if main % 180 else drawing.across)]
    return without_wrap_marks(in_order(words, figures, rules, turned(page, main)))
