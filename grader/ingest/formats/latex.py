"""Tables in LaTeX: `tabular`, `array` and the matrix environments."""

import re
from collections.abc import Iterator
from dataclasses import replace

from grader.errors import UnreadableError
from grader.ingest.formats.flow.blocks import MAX_DEPTH, TOO_DEEP
from grader.ingest.formats.latex_source import ARGUMENT, OPTIONS, as_drawn, blank
from grader.ingest.model import Document, Place, joined
from grader.ingest.text.columns import aligned
from grader.ingest.text.grids import read_grid
from grader.ingest.text.lines import Field
from grader.ingest.text.numbers import parse_number

_WITH_WIDTH = r"tabular[xy*]|xltabular"
_WITH_COLUMNS = r"tabular|array|longtable\*?|supertabular|(?:long)?tblr"
_MATRIX = r"(?:[pbvBV]|small)?matrix\*?"
_EDGE = re.compile(
    rf"\\begin\{{(?:(?:{_WITH_WIDTH})\}}\s*{ARGUMENT}|(?:{_WITH_COLUMNS})\}}|(?P<matrix>{_MATRIX})\}})"
    rf"(?(matrix)(?:\[[lcr]\])?|\s*{OPTIONS}\s*(?:{ARGUMENT})?)"
    rf"|(?P<end>\\end\{{(?:{_WITH_WIDTH}|{_WITH_COLUMNS}|{_MATRIX})\}})"
)
_ROW_END = re.compile(r"\\\\\*?(?:\[[^\]\n]{0,20}\])?|\\tabularnewline|\\cr\b")
_DECORATION = re.compile(
    r"(?<!\\)%.*|\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace)(?:\[[\w.]*\])?|\\end(?:first)?head"
    rf"|\\end(?:last)?foot|\\(?:cline|hhline|cmidrule|rowcolor|noalign)(?:\(\w*\)|\[\w*\])?{ARGUMENT}"
)
_STACKED = re.compile(rf"\\(?:makecell|thead|shortstack){OPTIONS}({ARGUMENT})")
_SPAN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,2}})\}}\s*{ARGUMENT}\s*\{{(.*)\}}", re.DOTALL)
_MULTIROW = re.compile(rf"\\multirow\s*{OPTIONS}{ARGUMENT}\s*(?:{ARGUMENT}|\*)")
_CAPTION = re.compile(rf"\\caption\*?{OPTIONS}({ARGUMENT})")
_NEARBY = 300


def take_tables(text: str, file: str) -> tuple[Document, str]:
    """The tables, and the text that is drawn, with blank lines where they stood."""
    text = as_drawn(text)
    found: list[Document] = []
    rest: list[str] = []
    position, line, last_line = 0, 1, 0
    for begin, body, stop in _environments(text):
        before, whole = text[position : begin.start()], text[begin.start() : stop]
        line += before.count("\n")
        # Tables that share a line are told apart by their number.
        name = f"table {len(found) + 1}" if line == last_line else None
        rows = list(_rows(body, Place(file, line + begin[0].count("\n"), name)))
        caption = _caption(before[-_NEARBY:], text[stop : stop + _NEARBY])
        document = read_grid(aligned(rows, "&"), caption)
        line, position = line + whole.count("\n"), stop
        # An array that holds working is laid out like a table, and stays in the text.
        if document.tables and body.count("=") < max(1, body.count("&")):
            found.append(document)
            rest += [before, blank(whole)]
            last_line = line
        else:
            rest += [before, blank(begin[0]), re.sub(r"(?<!\\)&", " ", _DECORATION.sub("", body))]
    return joined(found), "".join(rest) + text[position:]


def _environments(text: str) -> Iterator[tuple[re.Match[str], str, int]]:
    """The opening, body and end of each table."""
    opened: list[re.Match[str]] = []
    cells: list[tuple[int, int, str]] = []
    for edge in _EDGE.finditer(text):
        if not edge["end"]:
            opened.append(edge)
            if len(opened) > MAX_DEPTH:
                raise UnreadableError(TOO_DEEP)
        elif opened:
            begin = opened.pop()
            body = _with_cells(text, begin.end(), edge.start(), cells)
            if opened and _is_a_cell(body):
                cell = _ROW_END.sub(" ", body).replace("&", " ")
                cells.append((begin.start(), edge.end(), blank(begin[0]) + cell))
            else:
                opened.clear()  # What is around it only lays out the page.
                yield begin, body, edge.end()
    if opened:
        yield opened[-1], _with_cells(text, opened[-1].end(), len(text), cells), len(text)


def _is_a_cell(body: str) -> bool:
    """Whether a table within another only breaks a heading over lines."""
    fields = re.split(r"&|\\\\", _DECORATION.sub("", body))
    return sum(parse_number(field) is not None and "=" not in field for field in fields) < 2


def _with_cells(text: str, start: int, end: int, cells: list[tuple[int, int, str]]) -> str:
    """The stretch of text, with the tables in it that are only cells taken from `cells` and written out."""
    parts = []
    while cells and cells[-1][0] >= start:
        first, last, cell = cells.pop()
        parts += [text[last:end], cell]
        end = first
    return "".join(reversed([*parts, text[start:end]]))


def _rows(body: str, start: Place) -> Iterator[tuple[Place, list[Field]]]:
    line = start.line or 1
    body = _STACKED.sub(lambda cell: _ROW_END.sub(" ", cell[1][1:-1]), _DECORATION.sub("", body))
    for row in _ROW_END.split(body):
        if row.strip():
            place = replace(start, line=line + row[: len(row) - len(row.lstrip())].count("\n"))
            yield place, [field for cell in re.split(r"(?<!\\)&", row) for field in _fields(cell)]
        line += row.count("\n")


def _fields(cell: str) -> list[Field]:
    cell = " ".join(_MULTIROW.sub("", cell).split())
    if span := _SPAN.fullmatch(cell):
        return [Field(span[2]), *[Field("")] * (int(span[1]) - 1)]
    return [Field(cell)]


def _caption(before: str, after: str) -> str:
    above = _CAPTION.search(before.rpartition("\\begin{table}")[2]) if "\\begin{table}" in before else None
    if caption := above or _CAPTION.search(after.partition("\\end{table}")[0].partition("\\begin")[0]):
        return caption[1][1:-1]
    lines = [
        line.strip("$ ") for line in before.split("\n") if not re.match(r"\s*\\(?:begin|center|\[)", line)
    ]
    return next((line for line in reversed(lines) if line), "")
