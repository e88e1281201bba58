"""Reads a PDF's typed text as text and the rest from pixels, in the order of its pages."""

from dataclasses import replace
from itertools import groupby

from grader.ingest.formats.pdf.layout import TextLine
from grader.ingest.formats.pdf.margins import without_margins
from grader.ingest.formats.pdf.opening import canvases, opened_at
from grader.ingest.formats.pdf.page import SeenPage, look_at
from grader.ingest.formats.pdf.picture_reader import PictureReader
from grader.ingest.formats.pdf.standard_shapes import StandardShapes
from grader.ingest.formats.pdf.typed import Numbered, numbered, read_lines
from grader.ingest.model import Document, Ocr, joined
from grader.ingest.picture.arrays import Image
from grader.ingest.text.heading import heading_of


def read_pdf(data: bytes, file: str, ocr: Ocr) -> Document:
    whole = _seen(data)
    pages = without_margins(whole)
    pictures = PictureReader(data, pages)
    parts: list[Document] = []
    for is_typed, stretch in groupby(numbered(pages), lambda part: isinstance(part, Numbered)):
        found = list(stretch)
        if is_typed:
            parts.append(read_lines([line for line in found if isinstance(line, Numbered)], file))
        parts += [pictures.read(*part, file, ocr) for part in found if isinstance(part, tuple)]
    document = joined(parts)
    notes = [f"{note} on page {n}" for n, page in enumerate(pages, 1) for note in page.unread]
    # A name and number often stand in the running head.
    lines = (part for page in whole for part in page.parts if isinstance(part, TextLine))
    heading = heading_of((line.plain, len(line.words) if line.is_row else 0) for line in lines)
    return replace(document, unread=(*document.unread, *notes, *pictures.unread()), heading=heading)


def typed_pages(data: bytes) -> list[str]:
    """The lines that the places of typed readings refer to."""
    pages = without_margins(_seen(data))
    lines = [line for line in numbered(pages) if isinstance(line, Numbered)]
    return ["\n".join(line.text for line in lines if line.page == n + 1) for n in range(len(pages))]


def rendered(data: bytes, page: int) -> Image:
    with opened_at(data, page) as canvas:
        return canvas.whole()


def _seen(data: bytes) -> list[SeenPage]:
    standard = StandardShapes()
    return [look_at(canvas, standard) for canvas in canvases(data)]
