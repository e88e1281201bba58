"""Tells the kind of a file from its bytes, since extensions lie, and hands it to its reader."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto

from grader.errors import UnreadableError
from grader.files.encoding import decode
from grader.ingest.formats import inline_pictures, markdown
from grader.ingest.formats.flow.blocks import Block, Grid, Title
from grader.ingest.formats.flow.document import read_blocks
from grader.ingest.model import Document, Ocr, Place

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_TEXT_BYTES = 10_000_000

_PICTURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00{4}|....ftyp", re.DOTALL
)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_NOTEBOOK = re.compile(
    rb'\{\s*"(?:(?:cells|worksheets)"\s*:\s*\[\s*[]{]|nbformat(?:_minor)?"\s*:|metadata"\s*:\s*\{)'
)
_PACKED_PICTURE = re.compile(rb"/media/|Pictures/|\x89PNG\r\n|\xff\xd8\xff[\xdb\xe0\xe1]")
_SAMPLE = 4096
_TOO_MUCH_TEXT = f"it holds more than {MAX_TEXT_BYTES // 10**6} MB of text"


class Format(Enum):
    TEXT = auto()
    """With Markdown, LaTeX and web pages."""
    PICTURE = auto()
    PDF = auto()
    WORD = auto()
    WORKBOOK = auto()
    NOTEBOOK = auto()
    OPEN_TEXT = auto()
    RICH_TEXT = auto()


def read_file(name: str, data: bytes, ocr: Ocr = Ocr.AUTO) -> Document:
    """What the file says. A file that cannot be read raises `UnreadableError` with the reason."""
    match format_of(data):
        case Format.PICTURE:
            from grader.ingest.picture.page import read_picture

            return read_picture(data, Place(name), ocr)
        case Format.PDF:
            from grader.ingest.formats.pdf import read_pdf

            return read_pdf(data, name, ocr)
    blocks = blocks_of(data)
    if sum(len(block) for block in blocks if isinstance(block, str)) > MAX_TEXT_BYTES:
        raise UnreadableError(_TOO_MUCH_TEXT)
    return read_blocks(blocks, name, ocr)


def blocks_of(data: bytes, is_embedded: bool = False) -> list[Block]:
    """What a document shows, in order. A picture or a PDF has pages instead."""
    with _opening():
        match format_of(data):
            case Format.TEXT:
                return list(markdown.blocks(decode(data)))
            case Format.NOTEBOOK:
                from grader.ingest.formats import notebook

                return list(notebook.blocks(data))
            case Format.WORD:
                from grader.ingest.formats.office import word

                return list(word.blocks(data, (lambda _: []) if is_embedded else _embedded))
            case Format.WORKBOOK:
                from grader.ingest.formats import workbook

                return list(workbook.blocks(data, is_embedded))
            case Format.OPEN_TEXT:
                from grader.ingest.formats.office import odt

                return list(odt.blocks(data))
            case Format.RICH_TEXT:
                from grader.ingest.formats.office import rtf

                return list(rtf.blocks(data))
            case Format.PICTURE | Format.PDF:
                return []


def is_quick_to_read(data: bytes) -> bool:
    """Whether it is text or a workbook, and holds no picture."""
    form = format_of(data)
    if form is Format.WORKBOOK:  # The names of a zip's parts are not packed.
        return not _PACKED_PICTURE.search(data)
    return form is Format.TEXT and b"data:image/" not in data.replace(b"\0", b"")


def format_of(data: bytes) -> Format:
    if not data or data.isspace():
        raise UnreadableError("the file is empty")
    if _PICTURE.match(data):
        return Format.PICTURE
    if data.startswith(b"PK\x03\x04"):
        return _format_of_package(data)
    start = data[:_SAMPLE].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if _NOTEBOOK.match(start):
        return Format.NOTEBOOK
    if b"%PDF-" in data[:1024]:
        return Format.PDF
    if data.startswith(_OLD_OFFICE):
        if "WordDocument".encode("utf-16-le") in data:
            raise UnreadableError("it is in the old Word format; save it as .docx")
        return Format.WORKBOOK
    if start.startswith(b"{\\rtf"):
        return Format.RICH_TEXT
    if (
        len(data) > MAX_TEXT_BYTES
        and len(re.sub(inline_pictures.INLINE_PICTURE.encode(), b"", data)) > MAX_TEXT_BYTES
    ):
        raise UnreadableError(_TOO_MUCH_TEXT)
    return Format.TEXT


def _embedded(data: bytes) -> list[Block]:
    """The sheets of a workbook within a document are numbered among that document's tables."""
    try:
        blocks = [block for block in blocks_of(data, is_embedded=True) if not isinstance(block, Title)]
    except UnreadableError:
        return []
    return [replace(block, sheet=None) if isinstance(block, Grid) else block for block in blocks]


def _format_of_package(data: bytes) -> Format:
    with _opening(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.namelist()
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise UnreadableError(f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
        kind = archive.open("mimetype").read(100) if "mimetype" in parts else b""
    if any(part.startswith("word/") for part in parts):
        return Format.WORD
    if any(part.startswith("xl/") for part in parts) or b"spreadsheet" in kind:
        return Format.WORKBOOK
    if b"opendocument.text" in kind:
        return Format.OPEN_TEXT
    raise UnreadableError("it is an archive, or a kind of document that is not read; save it as a PDF")


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError):
        raise UnreadableError("it is damaged or cut off, and cannot be opened") from None
    except RecursionError:
        raise UnreadableError("its parts are nested too deeply") from None
