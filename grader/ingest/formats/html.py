"""A web page, or a piece of HTML, as a browser shows it. Nothing is fetched, and no script is run."""

import re
from collections.abc import Iterator, Mapping

import lxml.html
from lxml.html import HtmlElement

from grader.errors import UnreadableError
from grader.ingest.formats import css
from grader.ingest.formats.flow.blocks import (
    LINKED,
    TOO_DEEP,
    Block,
    Mark,
    Picture,
    check_size,
    lowered,
    raised,
    text_of,
)
from grader.ingest.formats.flow.cells import MAX_SPAN, table
from grader.ingest.formats.inline_pictures import without_pictures
from grader.ingest.formats.office.mathml import formula

_UNSEEN = {"title", "script", "style", "template", "noscript", "select", "button", "svg"}
_LINES = {"p", "div", "li", "pre", "dt", "dd", "hr", "blockquote", "section", "article", "caption", "center"}
_LINES |= {"figcaption", "summary", "textarea", "tr", *(f"h{level}" for level in range(1, 7))}
_SCRIPTS = {"sup": raised, "sub": lowered}
_CODE = {"jp-CodeMirrorEditor", "input_area", "jp-InputPrompt", "jp-OutputPrompt", "prompt", "anchor-link"}
_CODE |= {"codeinput", "cell-code", "inputWrapper", "katex-html", "MathJax_Preview", "headerlink"}
"""The classes of code and prompts in what Jupyter, Quarto and MATLAB export, and of a formula's twin."""
_OUTPUT = {"jp-Cell", "cell", "codeoutput"}
_LOOK_BACK = 50
_CLOSING = re.compile(r"</(?:body|html)\s*>", re.IGNORECASE)
"""A browser shows what follows these, but the parser would stop."""
_ELSEWHERE = re.compile(r"attachment:|cid:|https?://(?!.*(?:badge|shields\.io|logo|\.svg))", re.IGNORECASE)
"""Pictures that the student saw and we cannot. One that is a file beside this is read as that file."""


def blocks(
    text: str, pictures: Mapping[str, bytes] | None = None, keeps_lines: bool = False
) -> Iterator[Block]:
    """In Markdown, where the caller `keeps_lines`, the text between the tags is laid out already."""
    text, inline = without_pictures(text)
    start = "" if re.search("<body[ >]", text, re.IGNORECASE) else "<body>"
    parser = lxml.html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = lxml.html.document_fromstring(f"<html>{start}{_CLOSING.sub('', text)}".encode(), parser)
    if any("depth" in error.message for error in parser.error_log):
        raise UnreadableError(TOO_DEEP)
    page = _Page(css.Sheet(root), {**inline, **(pictures or {})})
    return iter(page.content(root, keeps_lines))


class _Page:
    def __init__(self, sheet: css.Sheet, pictures: Mapping[str, bytes]) -> None:
        self._sheet, self._pictures = sheet, pictures

    def content(self, element: HtmlElement, keeps_lines: bool) -> list[Block]:
        found: list[Block] = [_spaced(element.text, keeps_lines)] if element.text else []
        for part in element:
            is_line = part.tag in _LINES
            if is_line and found and not _ends_a_line(found):
                found.append("\n")
            # Within a row of a Markdown table, a break is only a space.
            is_break = part.tag == "br" and not (keeps_lines and _last_line(found).lstrip().startswith("|"))
            found += ["\n"] if is_break else self._blocks(part, keeps_lines)
            tail = _spaced(part.tail or "", keeps_lines)
            if is_line or is_break:
                found += [] if _ends_a_line(found) else ["\n"]
                tail = tail.lstrip(" ").removeprefix("\n") if tail[:1] == "\n" or tail.isspace() else tail
            found += [tail] if tail else []
        return found

    def _blocks(self, element: HtmlElement, keeps_lines: bool) -> list[Block]:
        tag, style = str(element.tag), self._sheet.style(element)
        if tag == "body":  # A page may hide itself until its script has run.
            return self.content(element, keeps_lines)
        if tag == "script" and element.get("type", "").startswith("math/tex"):
            return [element.text or ""]
        if tag in _UNSEEN or self._takes_no_room(element) or _is_code(element):
            return []
        if css.is_invisible(style) or self._sheet.is_white_on_white(element, style):
            return []
        if tag in ("del", "s", "strike") or css.is_struck(style):
            return [Mark.STRUCK]
        match tag:
            case "br":
                return [" "]
            case "img":
                address = element.get("src", "").strip()
                if address in self._pictures:
                    return [Picture(data)] if (data := self._pictures[address]) else []
                return [LINKED] if _ELSEWHERE.match(address) else []
            case "input":
                return [element.get("value", "")] if element.get("type", "text") in ("text", "number") else []
            case "math":
                return formula(element)
            case "table":
                captions = [b for part in element.iterchildren("caption") for b in self._blocks(part, False)]
                return ["\n", *captions, "\n", *table(self._rows(element))]
        keeps_lines = (
            keeps_lines or tag in ("pre", "textarea") or style.get("white-space", "").startswith("pre")
        )
        found = self.content(element, keeps_lines)
        if tag in _SCRIPTS:
            return [_SCRIPTS[tag](text_of(found))]
        return found if _OUTPUT.isdisjoint(element.classes) else [Mark.BREAK, *found]

    def _takes_no_room(self, element: HtmlElement) -> bool:
        style = self._sheet.style(element)
        is_gone = element.get("hidden") is not None or style.get("display") == "none"
        return is_gone or (len(element) == 0 and element.tag not in ("td", "th") and css.is_tiny(style))

    def _own(self, element: HtmlElement, tags: tuple[str, ...]) -> Iterator[HtmlElement]:
        for part in element:
            if part.tag not in ("table", "caption") and not self._takes_no_room(part):
                yield from [part] if part.tag in tags else self._own(part, tags)

    def _rows(self, element: HtmlElement) -> list[list[list[Block]]]:
        rows, size = [], 0
        covered: dict[int, int] = {}
        for y, line in enumerate(self._own(element, ("tr",))):
            style = self._sheet.style(line)
            row: list[list[Block]] = []
            for cell in self._own(line, ("td", "th")):
                while covered.get(len(row), 0) > y:
                    row.append([])
                across, down = _span(cell, "colspan"), _span(cell, "rowspan")
                covered |= dict.fromkeys(range(len(row), len(row) + across), y + down)
                row += [
                    [Mark.STRUCK] if css.is_struck(style) else self._blocks(cell, False),
                    *[[]] * (across - 1),
                ]
            check_size("a table", size := size + len(row))
            rows += [] if css.is_invisible(style) else [row]
        return rows


def _is_code(element: HtmlElement) -> bool:
    return not _CODE.isdisjoint(element.get("class", "").split())


def _spaced(text: str, keeps_lines: bool) -> str:
    return text if keeps_lines or text.strip(" \t\n") else text and " "


def _last_line(found: list[Block]) -> str:
    return text_of(found[-_LOOK_BACK:]).rpartition("\n")[2]


def _ends_a_line(found: list[Block]) -> bool:
    last = next(
        (block for block in reversed(found[-_LOOK_BACK:]) if block not in (" ", "", Mark.STRUCK)), "\n"
    )
    return not isinstance(last, str) or last.endswith("\n")


def _span(cell: HtmlElement, name: str) -> int:
    value = re.fullmatch(r"[0-9]{1,4}", cell.get(name, "").strip())
    return min(max(int(value[0]), 1), MAX_SPAN) if value else 1
