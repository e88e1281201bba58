"""The content of any OpenDocument file as it looks, with its tracked changes accepted."""

import re
from collections.abc import Callable, Iterator

from grader.errors import UnreadableError
from grader.ingest.formats.flow.blocks import LINKED, Block, Grid, Mark, Picture, lowered, raised, text_of
from grader.ingest.formats.flow.cells import MAX_SPAN, table
from grader.ingest.formats.inline_pictures import from_base64
from grader.ingest.formats.office import mathml
from grader.ingest.formats.office.metafile import drawn
from grader.ingest.formats.office.odf_frames import as_framed
from grader.ingest.formats.office.odf_styles import Style, Styles, is_struck, is_unseen, layered
from grader.ingest.formats.office.package import DAMAGED, Element, Package, amount, attribute, child, name_of

_CHARACTERS = {"tab": "\t", "line-break": "\n"}
_UNSEEN = {"tracked-changes", "annotation", "note-citation", "title", "desc", "forms", "hidden-text"}
_UNSEEN |= {"table-of-content-source", "ruby-text", "number"}
_GROUPS = {"table-header-rows", "table-rows", "table-row-group"}
_GROUPS |= {"table-header-columns", "table-columns", "table-column-group"}
_SPACE = re.compile(r"[ \t\r\n]+")
_MAX_REPEATED = 500_000
"""Cells and characters that a file may gain by saying that something is repeated."""


class OpenText:
    def __init__(
        self, package: Package, sheets_in: Callable[[Package, str], Iterator[Block]], folder: str = ""
    ) -> None:
        """`sheets_in` reads a spreadsheet that is embedded in this file, from its folder."""
        if b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise UnreadableError("it is protected by a password; ask for a copy without one")
        root = package.xml(f"{folder}content.xml")
        if (body := child(root, "body")) is None:
            raise UnreadableError(DAMAGED)
        self.body, self.styles = body, Styles(package.xml(f"{folder}styles.xml"), root)
        self._package, self._sheets_in, self._folder = package, sheets_in, folder
        self._floating: list[Block] = []
        self._objects: dict[str, list[Block]] = {}
        self._repeated = 0

    def content(self, element: Element, style: Style, is_text: bool = False) -> list[Block]:
        """Only within a paragraph is what stands between the tags text."""
        found = _written(element.text, style) if is_text else []
        for part in element:
            found += self.blocks(part, style, is_text)
            found += _written(part.tail, style) if is_text else []
        return found

    def blocks(self, element: Element, outer: Style, is_text: bool = False) -> list[Block]:
        name = name_of(element)
        style = layered(outer, self.styles.of(element))
        match name:
            case _ if name in _UNSEEN or attribute(element, "display") == "none":
                return []
            case _ if name in _CHARACTERS:
                return [_CHARACTERS[name]]
            case "s":
                return [" " * min(int(amount(element, "c", 1)), MAX_SPAN)]
            case "p" | "h":
                around, self._floating = self._floating, []
                found = [*self.content(element, style, is_text=True), "\n", *self._floating]
                self._floating = around
                return [] if attribute(child(element, "hidden-paragraph"), "is-hidden") == "true" else found
            case "table":
                return list(table(self._rows(element, style)))
            case "frame" | "custom-shape" | "rect" | "note":
                found = self._framed(element, self.styles.of(element))
                is_inline = not is_text or attribute(element, "anchor-type") == "as-char"
                self._floating += [] if is_inline else [*found, "\n"]
                return found if is_inline else []
        return self.content(element, style, is_text)

    def _framed(self, frame: Element, style: Style) -> list[Block]:
        """A frame lists the forms of one thing, the best first."""
        unknown = {"background-color": "?"}
        if name_of(frame) != "frame":
            return [Mark.BREAK, *self.content(frame, unknown), Mark.BREAK]
        for part in frame:
            address = attribute(part, "href").removeprefix("./").rstrip("/")
            match name_of(part):
                case "text-box":
                    return [Mark.BREAK, *self.content(part, unknown), Mark.BREAK]
                case "object" if (found := self._object(part, address)) is not None:
                    return found
                case "image" if not address.endswith((".svg", ".svm", ".pdf")) or part.getnext() is None:
                    data = self._package.read(self._folder + address) if address else b""
                    data = data or from_base64(part.findtext("{*}binary-data", ""))
                    return list(drawn(as_framed(Picture(data), frame, style))) if data else [LINKED]
        return []

    def _object(self, element: Element, address: str) -> list[Block] | None:
        """A formula, a spreadsheet or a chart."""
        if (math := child(element, "math")) is not None:
            return mathml.formula(math)
        if address in self._objects:
            return self._objects[address] if len(self._objects[address]) < MAX_SPAN else []
        root = self._package.xml(f"{address}/content.xml")
        if self._folder or name_of(root) == "none":
            return None
        found = mathml.formula(root) if name_of(root) == "math" else []
        if child(root, "body", "spreadsheet") is not None:
            found = list(self._sheets_in(self._package, f"{address}/"))
        return self._objects.setdefault(address, found)

    def _rows(self, element: Element, style: Style) -> list[list[list[Block]]]:
        rows = []
        for line in lines_of_table(element, "table-row"):
            row: list[list[Block]] = []
            behind = layered(style, self.styles.of(line))
            for cell in line:
                is_covered = name_of(cell) != "table-cell"
                found = [] if is_covered else self.content(cell, layered(behind, self.styles.of(cell)))
                row += [found] * self._repeats(cell, "number-columns-repeated", [found])
            rows += [row] * self._repeats(line, "number-rows-repeated", row)
        return rows

    def _repeats(self, element: Element, name: str, cells: list[list[Block]]) -> int:
        if (count := max(1, int(amount(element, name, 1)))) > 1:
            self.note_repeats((count - 1) * max(1, sum(1 + _size(cell) for cell in cells)))
        return count

    def note_repeats(self, size: int) -> None:
        self._repeated += size
        if self._repeated > _MAX_REPEATED:
            raise UnreadableError(f"its tables repeat more than {_MAX_REPEATED:,} cells or characters")


def _size(cell: list[Block]) -> int:
    grids = (block for block in cell if isinstance(block, Grid))
    return len(cell) + len(text_of(cell)) + sum(len(row) for grid in grids for row in grid.rows)


def lines_of_table(element: Element, kind: str) -> Iterator[Element]:
    """Its rows or its columns, through any groups of them."""
    for part in element:
        if name_of(part) == kind:
            yield part
        elif name_of(part) in _GROUPS:
            yield from lines_of_table(part, kind)


def _written(text: str | None, style: Style) -> list[Block]:
    if not text or is_unseen(style):
        return []
    if is_struck(style):
        return [Mark.STRUCK]
    text = _SPACE.sub(" ", text) if "\n" in text else text
    position = style.get("text-position", "0")
    return [
        text
        if position.startswith("0")
        else lowered(text)
        if position.startswith(("sub", "-"))
        else raised(text)
    ]
