"""Reads the tables on one picture of a page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from grader.ingest.model import Document, Ocr, Page, Place, Reading, Table, joined
from grader.ingest.numbers import parse_number, reading
from grader.ingest.picture.arrays import Image
from grader.ingest.picture.blobs import Marks, find_lines, find_marks, lies_sideways
from grader.ingest.picture.crops import Crop, crop_of
from grader.ingest.picture.engines import Recognition, engine_for
from grader.ingest.picture.images import frames
from grader.ingest.picture.lattice import Patch, find_tables, rows_of
from grader.ingest.picture.ruling import Unruled, unrule
from grader.ingest.picture.straighten import straighten

MAX_CELLS = 2000
_SHOWN_PIXELS = 2e6
_SHOWN_QUALITY = 62
_PROBES = 3
_CLEAR_LEAD = 1.2
_LEGIBLE_SHARE = 0.5
_POWER = re.compile(r"(?<=[x×X*]10)\s?(?=-\d$)")
_PLAIN = re.compile(r"-?[\d.,]+(?:[eE][-+]\d+)?")

cv2.setNumThreads(1)  # Each worker has a core of its own.


@dataclass(frozen=True)
class _Layout:
    """The page after so many quarter turns, with the crops of whatever is laid out like a table."""

    quarters: int
    marks: Marks
    tables: list[list[list[Crop | None]]]

    @classmethod
    def of(cls, page: Unruled, size: float, quarters: int, marks: Marks | None = None) -> "_Layout":
        page = page.turned(quarters)
        marks = marks or find_marks(page.writing, size)
        found = find_tables(rows_of(find_lines(marks), page.down, marks.size), marks.size)
        return cls(
            quarters,
            marks,
            [[[_crop(patch, page, marks) for patch in row] for row in table] for table in found],
        )


def _crop(patch: Patch, page: Unruled, marks: Marks) -> Crop | None:
    return crop_of(patch, page.writing, marks)


def read_picture(data: bytes, place: Place, ocr: Ocr) -> Document:
    """A picture file. Only a TIFF has more than one page."""
    return joined(read_page(frame, replace(place, page=number), ocr) for number, frame in frames(data))


def read_page(picture: Image, place: Place, ocr: Ocr) -> Document:
    level = straighten(picture)
    if level is None:
        return Document(())
    page = unrule(level.dark, level.size, level.darkness)
    marks = find_marks(page.writing, level.size)
    sideways = lies_sideways(marks)
    layout, chosen = None, []
    for quarters in (1, 0) if sideways else (0, 1):
        attempt = _Layout.of(page, level.size, quarters, None if quarters else marks)
        if _is_upside_down(attempt):
            attempt = _Layout.of(page, level.size, quarters + 2)
        if (chosen := [table for table in attempt.tables if _holds_numbers(table)]) or layout is None:
            layout = attempt
        if chosen:
            break
    assert layout is not None
    shown, scale = _shown(picture, level.warp, level.dark.shape, layout.quarters, place)
    tables = list(_tables(chosen, place, scale, ocr))
    return Document(tuple(tables), pages=(shown,))


def _samples(table: list[list[Crop | None]]) -> list[Image]:
    """Crops of ordinary length, in an order that soon visits every part of the table."""
    crops = sorted(
        (crop.image for row in table for crop in row if crop), key=lambda image: image.shape[1] / len(image)
    )
    middle = crops[len(crops) // 3 : max(1, len(crops) * 7 // 8)]
    return [middle[n] for n in np.random.default_rng(0).permutation(len(middle))]


def _numberhood(crops: Sequence[Image]) -> list[float]:
    return [found.confidence * bool(parse_number(found.text)) for found in engine_for(Ocr.AUTO).read(crops)]


def _is_upside_down(layout: _Layout) -> bool:
    size = layout.marks.size
    # A decimal point sits low. That settles most pages; the recogniser is asked about the rest.
    votes = 0
    for line in find_lines(layout.marks):
        for before, blob, after in zip(line.blobs, line.blobs[1:], line.blobs[2:], strict=False):
            if (
                max(blob.width, blob.height) < 0.45 * size < min(before.height, after.height)
                and before.right - 2 <= blob.x <= after.left + 2
            ):
                offset = (blob.y - (before.y + after.y) / 2) / size
                votes += (offset > 0.2) - (offset < -0.2)
    if abs(votes) >= 10 or not layout.tables:
        return votes < 0
    lead = votes / 10
    for crop in _samples(max(layout.tables, key=lambda table: len(table) * len(table[0])))[:8]:
        upright, inverted = _numberhood([crop, np.ascontiguousarray(crop[::-1, ::-1])])
        if abs(lead := lead + upright - inverted) > _CLEAR_LEAD:
            break
    return lead < 0


def _holds_numbers(table: list[list[Crop | None]]) -> bool:
    """Lines of working line up too. A few probes tell them from a table, without reading them all."""
    cells = [crop for row in table for crop in row if crop]
    if not 3 <= len(cells) <= MAX_CELLS:
        return False
    hits = misses = 0
    for crop in _samples(table):
        [found] = engine_for(Ocr.AUTO).read([crop])
        hit = len(found.text) > 1 and parse_number(found.text) is not None
        hits, misses = hits + hit, misses + (not hit)
        if hits - misses >= 2 or misses - hits >= (_PROBES if len(cells) < 20 else 2 * _PROBES):
            break
    return hits > misses


def _tables(layouts: list[list[list[Crop | None]]], place: Place, scale: float, ocr: Ocr) -> Iterator[Table]:
    crops = [crop for table in layouts for row in table for crop in row if crop]
    recognitions = iter(engine_for(ocr).read([crop.image for crop in crops]))
    for layout in layouts:
        grid = [
            [_reading(crop, next(recognitions), place, scale) if crop else None for crop in row]
            for row in layout
        ]
        cells = [cell for row in grid for cell in row if cell]
        if sum(cell.label is not None for cell in cells) >= _LEGIBLE_SHARE * len(cells):
            columns = [column for column in zip(*filter(any, grid), strict=True) if any(column)]
            yield Table(tuple(zip(*columns, strict=True)))


def _reading(crop: Crop, found: Recognition, page: Place, scale: float) -> Reading:
    left, top, right, bottom = (round(edge * scale) for edge in crop.box)
    place = replace(page, box=(left, top, right, bottom))
    # Console output brings its brackets along, and a raised power comes back level with its 10.
    text = _POWER.sub("^", found.text.lstrip("[ ").rstrip("],; "))
    cell = reading(text, place) or Reading(text or "?", place)
    doubt = crop.doubt or (None if _PLAIN.fullmatch(text) else f"it seems to say {text}, but is hard to read")
    return replace(cell, confidence=found.confidence, evidence=found.evidence, doubt=doubt)


def _shown(
    picture: Image, warp: Image, shape: tuple[int, ...], quarters: int, place: Place
) -> tuple[Page, float]:
    """The page as a report shows it, and its scale against the page that was read."""
    scale = min(1, (_SHOWN_PIXELS / (shape[0] * shape[1])) ** 0.5)
    size = round(shape[1] * scale), round(shape[0] * scale)
    image = cv2.warpPerspective(
        picture, np.diag([scale, scale, 1]) @ warp, size, borderMode=cv2.BORDER_REPLICATE
    )
    image = cv2.cvtColor(np.ascontiguousarray(np.rot90(image, quarters)), cv2.COLOR_RGB2BGR)
    jpeg = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, _SHOWN_QUALITY])[1].tobytes()
    return Page(place, image.shape[1], image.shape[0], jpeg), scale
