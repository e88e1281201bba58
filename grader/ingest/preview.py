"""A file as a person needs to see it: the lines that places refer to, and pages to look at."""

import io
from itertools import islice

from grader.files.encoding import decode
from grader.ingest.files import Format, blocks_of, format_of
from grader.ingest.formats.flow.document import shown_lines


def lines_of(data: bytes) -> dict[int | None, list[str]]:
    """By page, where the file has pages."""
    match format_of(data):
        case Format.PICTURE:
            return {}
        case Format.PDF:
            from grader.ingest.formats.pdf import typed_pages

            return {number: text.split("\n") for number, text in enumerate(typed_pages(data), 1)}
    return {None: shown_lines(blocks_of(data))}


def source_lines(data: bytes) -> dict[int | None, list[str]]:
    """Of a text file that could not be read, as it was typed."""
    return {None: decode(data).split("\n")} if format_of(data) is Format.TEXT else {}


def picture_of(data: bytes, page: int) -> bytes:
    """A page of a PDF or a picture, as a JPEG."""
    from PIL import Image

    if format_of(data) is Format.PDF:
        from grader.ingest.formats.pdf import rendered

        pixels = rendered(data, page)
    else:
        from grader.ingest.picture.decoding import frames

        [(_, pixels)] = islice(frames(data), page - 1, page)
    Image.fromarray(pixels).save(file := io.BytesIO(), "JPEG", quality=70)
    return file.getvalue()
