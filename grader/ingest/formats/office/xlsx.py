"""How the sheets of an XLSX workbook look. A sheet's XML is only parsed if there is something to learn."""

import re
from collections.abc import Iterator
from functools import cached_property

from grader.ingest.formats.flow.blocks import Block, Picture, Unread, lowered, raised, text_of
from grader.ingest.formats.office import drawings, equations
from grader.ingest.formats.office.package import (
    Element,
    Package,
    amount,
    attribute,
    child,
    is_on,
    name_of,
    parsed,
    refuse_entities,
    within,
)
from grader.ingest.formats.office.sheets import At, Look

_WORKBOOK = "xl/workbook.xml"
_LAST_COLUMN = 16_384
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})")
_HIDING = re.compile(rb"""hidden=["'][1t]|(?:ht|width)=["']0["']""")
_COLOURED = re.compile(rb"conditionalFormatting|tablePart")
_SCRIPTS = {"superscript": raised, "subscript": lowered}


class Xlsx:
    def __init__(self, package: Package) -> None:
        self._package = package
        for part in package.parts:
            # Reading a part also proves its stated size, which the library that reads the values does not.
            refuse_entities(package.read(part) if part.endswith((".xml", ".rels")) else b"")
        self._book = package.xml(_WORKBOOK)
        links = package.links(_WORKBOOK)
        self._parts = {
            s.get("name", ""): links.get(attribute(s, "id"), "") for s in within(self._book, "sheet")
        }

    @property
    def active(self) -> str:
        names = list(self._parts)
        index = int(amount(child(self._book, "bookViews", "workbookView"), "activeTab"))
        return names[index] if 0 <= index < len(names) else ""

    def look(self, name: str) -> Look:
        xml = self._package.read(part := self._parts.get(name, ""))
        look = Look(floating=list(self._floating(part)))
        struck, blank, white = self._styles
        blank = blank if _COLOURED.search(xml) else blank | white
        if not (xml and (struck or blank or self._rich or _HIDING.search(xml) or b"rPr>" in xml)):
            return look
        sheet = parsed(xml)
        hidden = (column for column in within(sheet, "col") if _is_hidden(column, "width"))
        for first, last in {(int(amount(one, "min")), int(amount(one, "max"))) for one in hidden}:
            look.hidden_columns.update(range(max(first - 1, 0), min(last, _LAST_COLUMN)))
        y = -1
        for row in within(sheet, "row"):
            y, x = int(amount(row, "r", y + 2)) - 1, -1
            look.hidden_rows.update([y] if _is_hidden(row, "ht") else [])
            for cell in row:
                x = _at(cell.get("r", ""), (y, x + 1))[1]
                style = cell.get("s", "0")
                runs = (
                    self._rich.get(cell.findtext("{*}v", "")) if cell.get("t") == "s" else child(cell, "is")
                )
                if style in blank:
                    look.texts[y, x] = ""
                elif runs is not None and child(runs, "r") is not None:
                    look.texts[y, x] = _standing(runs, style in struck)
                    look.struck.update([] if look.texts[y, x].strip() else [(y, x)])
                elif style in struck:
                    look.struck.add((y, x))
        return look

    @cached_property
    def _styles(self) -> tuple[set[str], set[str], set[str]]:
        """Those that strike a cell out, that show nothing of it, and that write white on no fill."""
        styles = self._package.xml("xl/styles.xml")
        fonts, formats = (
            list(part) if (part := child(styles, n)) is not None else [] for n in ("fonts", "cellXfs")
        )
        struck = {str(k) for k, font in enumerate(fonts) if is_on(child(font, "strike"))}
        white = {str(k) for k, font in enumerate(fonts) if _is_white(child(font, "color"))}
        blank = {one.get("numFmtId") for one in within(styles, "numFmt") if one.get("formatCode") == ";;;"}
        numbered = [(str(k), one) for k, one in enumerate(formats)]
        return (
            {k for k, one in numbered if one.get("fontId") in struck},
            {k for k, one in numbered if one.get("numFmtId") in blank},
            {k for k, one in numbered if one.get("fontId") in white and one.get("fillId", "0") == "0"},
        )

    @cached_property
    def _rich(self) -> dict[str, Element]:
        """The shared strings that change font part of the way through."""
        xml = self._package.read("xl/sharedStrings.xml")
        strings = within(parsed(xml), "si") if b"rPr" in xml else ()
        return {str(k): one for k, one in enumerate(strings) if child(one, "r") is not None}

    def _floating(self, sheet: str) -> Iterator[tuple[At, list[Block]]]:
        for part in self._package.links(sheet).values():
            if re.fullmatch(r"xl/drawings/[^/]*\.xml", part):
                links = self._package.links(part)
                for anchor in self._package.xml(part):
                    y, x = (anchor.findtext(f".//{{*}}from/{{*}}{axis}", "0")[:7] for axis in ("row", "col"))
                    at = (int(y), int(x)) if y.isdecimal() and x.isdecimal() else (0, 0)
                    yield at, self._drawn(anchor, links)

    def in_cells(self) -> Iterator[Block]:
        """Pictures placed in a cell rather than over it, which the workbook keeps apart from its sheets."""
        for part in ("xl/richData/richValueRel.xml", "xl/cellimages.xml"):
            yield from (Picture(self._package.read(one)) for one in self._package.links(part).values())

    def _drawn(self, element: Element, links: dict[str, str]) -> list[Block]:
        def content(parent: Element) -> list[Block]:
            return [block for part in parent for block in self._drawn(part, links)]

        match name := name_of(element):
            case "sp" | "pic" | "grpSp" if drawings.is_hidden(element):
                return []
            case "AlternateContent":
                return [] if (choice := drawings.shown_choice(element)) is None else content(choice)
            case "blip":
                return list(drawings.picture(element, self._package, links))
            case "contentPart":
                return [Unread("writing in digital ink")]
            case "r" if attribute(child(element, "rPr"), "strike", "noStrike") != "noStrike":
                return []
            case "t":
                return [element.text or ""]
            case "p" | "br":
                return [*content(element), "\n"]
            case _ if name in equations.PARTS:
                return list(equations.equation(element, content))
        return content(element)


def _at(address: str, default: At) -> At:
    if not (found := _ADDRESS.fullmatch(address)):
        return default
    column = sum(26**k * (ord(letter) - 64) for k, letter in enumerate(reversed(found[1])))
    return int(found[2]) - 1, column - 1


def _is_hidden(line: Element, size: str) -> bool:
    return line.get("hidden") in ("1", "true") or amount(line, size, 1) == 0


def _is_white(colour: Element | None) -> bool:
    is_white = attribute(colour, "rgb").upper().endswith("FFFFFF") or attribute(colour, "theme") == "0"
    return is_white and not amount(colour, "tint")


def _standing(runs: Element, is_struck: bool) -> str:
    """A run without a font of its own has the cell's."""
    return text_of(
        _SCRIPTS.get(attribute(child(font, "vertAlign"), "val"), str)(run.findtext("{*}t", ""))
        for run in runs.iterchildren("{*}r")
        if not (is_struck if (font := child(run, "rPr")) is None else is_on(child(font, "strike")))
    )
