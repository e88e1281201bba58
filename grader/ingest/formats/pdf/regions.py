"""Decides which parts of a page are read from pixels, and which typed words go with them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from grader.ingest.formats.pdf.canvas import finest_scale
from grader.ingest.formats.pdf.geometry import Rect, around, clusters
from grader.ingest.formats.pdf.layout import TextLine
from grader.ingest.formats.pdf.pictures import LEAST_PIXELS, Picture, could_hold_values, whole_page, widened
from grader.ingest.formats.pdf.visible import Backdrop
from grader.ingest.formats.pdf.words import Doubt, Word, in_lines

_INK_SCALE = 3  # Pixels to the point, as for a scanned A4 page.
_REACH = (45, 25)  # Half of the points between the words of one piece of writing, across and down.
_BORDER = 14  # Points of paper left around writing, since what is at a picture's edge may be cut off.
_MOST_PIECES, _MOST_OF_PAGE = 3, 0.45  # Beyond either, a page's writing is read in one pass.
_COVERED = 0.99  # Of a piece's area. So much on a picture is all of it, but for rounding.
_ROW_GAP = 4  # Ems between the rows of a table that leaves room to write in.
_OWN_TABLE = 3  # So many typed rows over a picture are a table of their own, and the picture a background.
_MANY_SCRAPS = 30  # So many tiny pictures are the letters of a scan, and not symbols.
_CELL, _FLAT = (100, 5, 25), 1.5  # A picture of one value: its most width, least and most height, and shape.
_MARKED = 110  # Of 255. Such contrast right under a value is more than a background.
_CONTEXT = 12  # Ems either side of typed text in which a picture's own text is looked for.
_EDGE = 60  # Of 255, between neighbouring pixels.
_BUSY = 0.02  # Of the pixels along a line of text, more than this are edges; a ruled blank has fewer.


def regions(
    images: list[Picture], writing: list[Rect], words: list[Word], backdrop: Backdrop
) -> tuple[list[Picture], set[bytes]]:
    """What to read from pixels, and the text objects that are read with it instead of as text."""
    pictures = [image for image in images if could_hold_values(image)]
    scraps = [image.box for image in images if not could_hold_values(image)]
    writing = writing + (scraps if len(scraps) >= _MANY_SCRAPS else [])
    formulas = [image.box for image in images if _could_be_value(image)]
    # A cell that is only corrected leaves its table as text, which is read more surely than pixels are.
    is_more = len(writing + formulas) > 2 * sum(word.doubt is Doubt.CORRECTED for word in words)
    tables = list(_filled_in(words, writing + formulas)) if is_more else []
    frames = [around(word.ink for word in table) for table in tables]
    cells = [box for box in formulas if any(frame.top < box.y < frame.bottom for frame in frames)]
    pictures = [picture for picture in pictures if picture.box not in cells]
    taken = [*tables, *(_typed_into(picture, words, backdrop) for picture in pictures)]
    owners = {glyph.owner for group in taken for word in group for glyph in word.glyphs}
    drawn = [word.ink for word in words if word.glyphs[0].owner in owners]
    return _with_writing(pictures, writing + frames + cells + drawn, backdrop), owners


def _could_be_value(image: Picture) -> bool:
    box = image.box
    is_sharp = box.height * image.down >= LEAST_PIXELS
    return is_sharp and _FLAT * box.height < box.width < _CELL[0] and _CELL[1] < box.height < _CELL[2]


def marked_in(images: list[Picture], words: list[Word], backdrop: Backdrop) -> list[Word]:
    """Doubts the values that a picture draws on, as a pen does where its ink is kept as pixels."""

    def is_marked(word: Word) -> bool:
        is_under = word.is_number and any(image.box.holds(word.ink) for image in images)
        return is_under and backdrop.contrast(word.ink.grown(-1)) > _MARKED

    return (
        [replace(word, doubt=Doubt.TOUCHED) if is_marked(word) else word for word in words]
        if images
        else words
    )


def _with_writing(pictures: list[Picture], writing: list[Rect], backdrop: Backdrop) -> list[Picture]:
    """Writing on a picture is part of it. The rest makes pictures of its own."""
    page = backdrop.canvas.box
    pieces = [around(group) for group in clusters(writing, lambda word: word.grown(*_REACH))]
    if len(pieces) > _MOST_PIECES:
        pieces = [around(pieces)]
    for piece in pieces:
        if any(picture.box.within(piece).area > _COVERED * piece.area for picture in pictures):
            continue
        box = piece.grown(_BORDER).within(page)
        if not box.area:
            continue
        under = [p for p in pictures if any(p.box.holds(word) for word in writing if piece.holds(word))]
        if under:
            new = widened(under[0], around([box, *(picture.box for picture in under)]))
        elif box.area > _MOST_OF_PAGE * page.area and not pictures:
            new = whole_page(backdrop.canvas)
        else:
            scale = min(_INK_SCALE, finest_scale(box))
            new = Picture(box, scale, scale, is_writing=True)
        pictures = [*(picture for picture in pictures if picture not in under), new]
    return pictures


def _filled_in(words: list[Word], writing: list[Rect]) -> Iterator[list[Word]]:
    """The words of each typed table that has cells written by hand: only together do they make a table."""
    lines = [TextLine(tuple(line)) for line in in_lines(words)] if writing else []
    rows = [line for line in lines if _could_be_row(line)]
    for block in clusters(rows, lambda row: row.box.grown(0, _ROW_GAP * row.size / 2)):
        box = around(row.box for row in block).grown(block[0].size / 2)
        level = [word for word in writing if box.top < word.y < box.bottom]
        is_labels = all(len(row.words) <= 2 for row in block) and len(level) >= len(block)
        if len(block) > 1 and (is_labels or any(map(box.holds, level))):
            yield [word for row in block for word in row.words]


def _could_be_row(line: TextLine) -> bool:
    gaps = [after.left - before.right for before, after in pairwise(line.words)]
    is_spread = bool(gaps) and 2 * sum(gap > line.size for gap in gaps) >= len(gaps)
    return line.is_row or is_spread or (len(line.words) == 1 and line.words[0].is_number)


def _typed_into(picture: Picture, words: list[Word], backdrop: Backdrop) -> list[Word]:
    """The values typed among a picture's own, as when one in a screenshot is painted out and retyped."""
    over = [word for word in words if picture.box.holds(word.ink)]
    lines = [TextLine(tuple(line)) for line in in_lines(over)]
    if sum(line.is_row for line in lines) >= _OWN_TABLE:
        return []
    among: list[Word] = []
    for line in lines:
        box = around(word.ink for word in line.words)
        strip = backdrop.part(box.grown(_CONTEXT * line.size, 0).within(picture.box.grown(-1))).astype(
            np.int16
        )
        is_busy = strip.size > len(strip) and (abs(np.diff(strip)) > _EDGE).mean() > _BUSY
        if is_busy and any(word.is_number for word in line.words):
            among += line.words
    return among
