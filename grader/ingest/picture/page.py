"""Reads one picture, as print or as handwriting according to its pixels."""

from dataclasses import replace

import cv2

from grader.ingest.model import Document, Ocr, Place, joined
from grader.ingest.picture.arrays import Image
from grader.ingest.picture.decoding import frames
from grader.ingest.picture.handwritten.document import HandwrittenPage
from grader.ingest.picture.handwritten.upright import Upright, set_upright
from grader.ingest.picture.print_or_hand import lettering_of
from grader.ingest.picture.printed.document import read_print
from grader.ingest.picture.shown import page_of

# Turned print comes back as doubtful words and as numbers without a point.
_SURE, _GARBLED, _FEWEST_TURNED = 0.9, 0.7, 8

cv2.setNumThreads(1)  # Each worker has a core of its own.


def read_picture(data: bytes, place: Place, ocr: Ocr) -> Document:
    """A picture file. Only a TIFF has more than one page."""
    return joined(read_page(frame, replace(place, page=number), ocr) for number, frame in frames(data))


def read_page(picture: Image, place: Place, ocr: Ocr) -> Document:
    grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
    lettering = lettering_of(grey)
    if not (lettering.is_printed and lettering.is_square) or lettering.is_written_on:
        upright = set_upright(picture)
        return _read_paper(upright, place, ocr) if upright else Document(())
    printed = read_print(picture, grey, lettering, place, ocr)
    # Print that reads badly may only be on its side or upside down.
    if _is_garbled(printed) and (upright := set_upright(picture)) and abs(upright.angle) > 45:
        turned = _read_paper(upright, place, ocr)
        return turned if _sure_digits(turned) > _sure_digits(printed) else printed
    return printed


def _read_paper(upright: Upright, place: Place, ocr: Ocr) -> Document:
    """A scan or a photo, of print or of handwriting."""
    grey = cv2.bitwise_not(upright.unruled.writing)
    lettering = lettering_of(grey)
    if lettering.is_printed and lettering.is_level and not lettering.is_written_on:
        printed = read_print(upright.picture, grey, lettering, place, ocr)
        if printed.tables:
            return replace(printed, pages=printed.pages or (page_of(upright.picture, place),))
    return HandwrittenPage(upright, place).read(ocr)


def _is_garbled(document: Document) -> bool:
    cells = [cell for line in document.lines for cell in line]
    garbled = sum(cell.confidence < _SURE or cell.text.isdecimal() for cell in cells)
    return len(cells) >= _FEWEST_TURNED and garbled > _GARBLED * len(cells)


def _sure_digits(document: Document) -> int:
    cells = (cell for line in document.lines for cell in line if cell.number and cell.confidence >= _SURE)
    return sum(len(cell.text) for cell in cells if "." in cell.text)
