"""Reads a document's blocks in their order, and gives the numbered lines that its places refer to."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

from grader.files.encoding import plain
from grader.ingest.formats.flow.blocks import Block, Grid, Picture, Title, Unread, merged
from grader.ingest.formats.flow.retyped import with_corrections
from grader.ingest.formats.plain import read_text
from grader.ingest.model import Document, Ocr, Place, joined, relocated
from grader.ingest.text.grids import is_data, read_grid
from grader.ingest.text.heading import heading_of
from grader.ingest.text.numbers import reading
from grader.ingest.text.words import words_in

_MAX_CAPTION = 200

Part = tuple[Place, str | Grid | Title | Picture | Unread]


def read_blocks(blocks: Iterable[Block], file: str, ocr: Ocr) -> Document:
    parts = list(_placed(blocks, file))
    pictures = _read_pictures({place: part for place, part in parts if isinstance(part, Picture)}, ocr)
    documents = []
    caption = ""
    for place, part in parts:
        match part:
            case str():
                documents.append(_read_prose(part, place, caption))
                caption = part.rstrip().rpartition("\n")[2].strip()[:_MAX_CAPTION]
            case Title():
                documents.append(Document((), lines=tuple(filter(None, [words_in(part.sheet, place)]))))
            case Grid():
                documents.append(_read_cells(part, place, part.sheet or caption))
                caption = ""
            case Picture():
                documents.append(pictures[place])
            case Unread():
                documents.append(Document((), unread=(part.note,)))
    whole = joined(documents)
    heading = heading_of((line, 0) for document in documents for line in document.heading.split("\n"))
    return replace(whole, unread=tuple(dict.fromkeys(whole.unread)), heading=heading)


def shown_lines(blocks: Iterable[Block]) -> list[str]:
    """The text, with a line that names each table and picture where it stands."""
    return [line for place, part in _placed(blocks, "") for line in _lines(place, part)]


def cell_name(row: int, column: int) -> str:
    """B3 for row 2 and column 1."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def _placed(blocks: Iterable[Block], file: str) -> Iterator[Part]:
    line, tables = 1, count(1)
    pictures: set[Picture] = set()
    for block in merged(blocks):
        part: Part
        match block:
            case str() if block.strip():
                part = Place(file, line), plain(block).removesuffix("\n")
            case Grid() | Title():
                name = f"table {next(tables)}" if block.sheet is None else f"sheet {block.sheet}"
                part = Place(file, sheet=name), block
            case Picture() if block not in pictures:
                pictures.add(block)
                part = Place(file, sheet=f"picture {len(pictures)}"), block
            case Unread():
                part = Place(file), block
            case _:
                continue
        yield part
        line += len(_lines(*part))


def _lines(place: Place, part: Block) -> list[str]:
    if isinstance(part, str):
        return part.split("\n")
    is_named = isinstance(part, Picture) or (isinstance(part, Grid) and part.sheet is None)
    return [f"[{place.sheet}]"] if is_named else []


def _read_prose(text: str, start: Place, caption: str) -> Document:
    document = read_text(text, start.file)
    if not (before := (start.line or 1) - 1):
        return document
    document = relocated(document, lambda place: replace(place, line=(place.line or 1) + before))
    first = [replace(table, caption=table.caption or caption) for table in document.tables[:1]]
    return replace(document, tables=(*first, *document.tables[1:]))


def _read_cells(grid: Grid, place: Place, caption: str) -> Document:
    cells = [
        [
            reading(text, Place(place.file, sheet=place.sheet, cell=cell_name(y, x))) if text else None
            for x, text in zip(grid.xs or count(), row, strict=False)
        ]
        for y, row in zip(grid.ys or count(), grid.rows, strict=False)
    ]
    if grid.struck:
        cells = with_corrections(cells, grid.struck)
    heading = heading_of(
        (" ".join(cell.text for cell in row if cell), sum(map(bool, row)) if is_data(row) else 0)
        for row in cells
    )
    return replace(read_grid(cells, caption), heading=heading)


def _read_pictures(pictures: dict[Place, Picture], ocr: Ocr) -> dict[Place, Document]:
    if not pictures:
        return {}
    from grader.ingest.formats.flow.pictures import read_pictures

    return read_pictures(pictures, ocr)
