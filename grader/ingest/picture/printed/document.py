"""Reads a screenshot, or a printed page that has been set upright."""

import re
from dataclasses import replace

import numpy as np

from grader.ingest.model import Document, Ocr, Place
from grader.ingest.picture.arrays import Image
from grader.ingest.picture.detector import cores_in
from grader.ingest.picture.print_or_hand import Lettering
from grader.ingest.picture.printed.backgrounds import ink_of
from grader.ingest.picture.printed.lines import phrases_in
from grader.ingest.picture.printed.panels import Row, panels_of
from grader.ingest.picture.printed.readings import (
    Frame,
    line_of,
    with_common_factor,
    with_one_decimal_mark,
    with_torn_numbers_mended,
)
from grader.ingest.picture.printed.skimming import skim
from grader.ingest.picture.printed.tables import tables_of
from grader.ingest.picture.printed.words import Word
from grader.ingest.picture.shown import page_of, shown_scale
from grader.ingest.text.numbers import parse_number

_ILLEGIBLE = 0.75
_BLOCK, _BAD_SHARE = 4, 0.15  # So many values that read badly, and this share of all, could hide an answer.


def read_print(picture: Image, grey: Image, lettering: Lettering, place: Place, ocr: Ocr) -> Document:
    """`grey` is read, and `picture`, which is as large, is shown."""
    cores = cores_in(grey, lettering.smallest)
    ink = ink_of(grey, lettering.size, cores)
    words = with_one_decimal_mark(skim(phrases_in(ink, cores, lettering.smallest)))
    if ocr is not Ocr.AUTO:
        words = _read_by_tesseract(words)
    frame = Frame(place, grey.shape[1], grey.shape[0], shown_scale(grey))
    panels = [with_common_factor(with_torn_numbers_mended(_read_rows(rows))) for rows in panels_of(words)]
    numbers = {word: frame.number(word) for rows in panels for row in rows for word in row if word.is_number}
    unread = (
        (f"numbers that are hard to read in {_named(place)}",)
        if _reads_badly(words) or any(word.is_unread for word in words)
        else ()
    )
    return Document(
        tuple(table for rows in panels for table in tables_of(rows, numbers, frame)),
        unread=unread,
        pages=(page_of(picture, place),) if numbers or unread else (),
        lines=tuple(line_of(row, numbers, frame) for rows in panels for row in rows),
    )


def _read_rows(rows: list[Row]) -> list[Row]:
    return [read for row in rows if (read := [word for word in row if word.text])]


def _named(place: Place) -> str:
    return f"the picture on page {place.page}" if place.page else place.sheet or "the picture"


def _reads_badly(words: list[Word]) -> bool:
    values = [word for word in words if len(re.findall(r"\d", word.text)) >= max(2, len(word.text) / 2)]
    bad = sum(word.confidence < _ILLEGIBLE for word in values)
    return bad >= max(_BLOCK, _BAD_SHARE * len(values))


def _read_by_tesseract(words: list[Word]) -> list[Word]:
    """It reads each number, in one call; the layout and the words are ours."""
    from grader.ingest.picture.tesseract import read_by_tesseract

    numbers = [word for word in words if word.is_number]
    crops = [
        np.pad((255 * (1 - word.source.ink)).astype(np.uint8), 2, constant_values=255) for word in numbers
    ]
    other = {
        word: replace(word, text=found.text, confidence=found.confidence, evidence=found.evidence)
        for word, found in zip(numbers, read_by_tesseract(crops), strict=True)
        if parse_number(found.text)
    }
    return [other.get(word, word) for word in words]
