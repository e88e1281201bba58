"""Finds the tables in a text file, among whatever prose and working surround them."""

import re
from collections.abc import Iterator
from itertools import accumulate

from grader.errors import UnreadableError
from grader.frozen import frozen
from grader.ingest.formats import latex
from grader.ingest.model import Document, Place, Reading, Table
from grader.ingest.text.columns import aligned
from grader.ingest.text.console import NumberedLine, plain_rows
from grader.ingest.text.grids import line_of, tables_in
from grader.ingest.text.heading import heading_of
from grader.ingest.text.lines import SPACES, Field, is_rule, separator_of, split, without_dittos
from grader.ingest.text.numbers import parse_number, reading
from grader.ingest.text.words import words_in
from grader.ingest.text.working import read_working

MAX_LINE_LENGTH = 100_000
MAX_NESTING = 500

_BRACKET = re.compile(r"[][(){}]")
_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=(.)"?[;,]*\n', re.IGNORECASE)
_RESULT = re.compile(r"(?:=|≈|\\approx)(?P<value>[^=≈$&\\]{1,40}(?:\\(?:times|cdot)[^=$&\\]{1,20})?)")
_ONE_COLUMN = re.compile(r"(?:[^\d,\n]*\n)?(?:\s*-?\d+(?:,\d+)?\s*?(?:\n|\Z)){3,}+\s*")
_SUM = re.compile(
    r"^[\s$&]*(?:=|[-+] [\d.]+\s*$)|^(?=.*=).*(?:[\d)] [+-] [\d(]|(?:\\times|\\cdot|[\d)] ?\*) ?(?! |\*|10))"
)
_HEADER_LINES = 3


@frozen
class _Line:
    number: int
    text: str
    separator: str
    fields: list[Field]
    holds_values: bool


def read_text(text: str, file: str) -> Document:
    _check_nesting(text)
    typeset, text = latex.take_tables(text, file) if "\\" in text else (Document(()), text)
    tables, marked_up = list(typeset.tables), typeset.lines
    declared = _separator_throughout(text)
    lines = [_line(numbered, declared) for numbered in plain_rows(text) if not is_rule(numbered[1])]
    tables += _tables(lines, file)
    # A column of stray numbers beside a real table is a figure's axis, or labels that a transcript tore off.
    kept = [table for table in tables if not _is_stray(table)] or tables
    working = [result for line in lines if not line.holds_values for result in _results(line, file)]
    prose = (line for line in lines if not (line.holds_values and line.separator in "|\t"))
    chains = read_working(((line.number, line.text) for line in prose), file)
    shortened = any(line.holds_values and any(field.text == "..." for field in line.fields) for line in lines)
    unread = ('printed output that was cut short with "..."',) if shortened else ()
    in_order = tuple(sorted(kept, key=lambda table: table.place.line or 0))
    heading = heading_of((line.text, len(line.fields) if line.holds_values else 0) for line in lines)
    seen = [
        line_of([reading(f.text, Place(file, line.number)) for f in line.fields])
        if line.holds_values
        else words_in(line.text, Place(file, line.number))
        for line in lines
    ]
    seen = sorted(filter(None, [*seen, *marked_up]), key=lambda line: line[0].place.line or 0)
    return Document(in_order, tuple(working), unread, chains=chains, heading=heading, lines=tuple(seen))


def _check_nesting(text: str) -> None:
    for number, line in enumerate(text.split("\n") if len(text) > MAX_NESTING else (), 1):
        brackets = _BRACKET.findall(line[:MAX_LINE_LENGTH]) if len(line) > MAX_NESTING else ()
        if max(accumulate(1 if bracket in "([{" else -1 for bracket in brackets), default=0) > MAX_NESTING:
            raise UnreadableError(f"line {number} has brackets nested more than {MAX_NESTING} deep")


def _separator_throughout(text: str) -> str | None:
    if declared := _DECLARED_SEPARATOR.match(text):
        return declared[1]
    # Lines like 0,8 are one column with decimal commas, unless what stands before the commas counts up.
    if "," in text and _ONE_COLUMN.fullmatch(text):
        starts = [line.partition(",")[0] for line in text.split() if line[-1].isdigit()]
        if starts != [str(n + (starts[0] == "1")) for n in range(len(starts))]:
            return ";"
    return None


def _line(numbered: NumberedLine, declared: str | None) -> _Line:
    number, text = numbered
    if len(text) > MAX_LINE_LENGTH:
        raise UnreadableError(f"line {number} is longer than {MAX_LINE_LENGTH:,} characters")
    text = without_dittos(text)
    separator = declared or separator_of(text)
    fields = split(text, separator) if text.strip() else []
    words = [field.text for field in fields if field.text.strip("-–— ")]
    numbers = [word for word in words if parse_number(word)]
    named = sum("=" in word for word in numbers)
    # Two named numbers are a heading in the working, such as "i = 1, j = 0".
    holds_values = 2 * len(numbers) >= len(words) > 0 and (len(numbers) > named or named > 2)
    if separator == SPACES and len(numbers) == 1 < len(words):
        first = reading(words[0], Place(""))
        holds_values = holds_values and numbers == words[1:] and bool(first and first.label)
    if separator not in "|\t" and _SUM.search(text):
        holds_values = False
    return _Line(number, text, separator, fields, holds_values)


def _tables(lines: list[_Line], file: str) -> Iterator[Table]:
    taken = 0
    for first, last in _runs(lines):
        separator = lines[first].separator
        body = lines[first : last + 1]
        width = max(len(line.fields) for line in body)
        above = [line for line in lines[max(taken, first - 8) : first] if line.fields][-_HEADER_LINES:]
        below = [line for line in lines[last + 1 : last + 3] if line.fields][:1]
        header = [line for line in above if _could_head(line, separator, width)]
        footer = [line for line in below if not line.holds_values and _could_head(line, separator, width)]
        caption = next((line.text.strip() for line in reversed(above) if line not in header), "")
        rows = [
            (
                Place(file, line.number),
                line.fields if line.separator == separator else split(line.text, separator),
            )
            for line in header + body + footer
        ]
        yield from tables_in(aligned(rows, separator), caption)
        taken = last + 1


def _runs(lines: list[_Line]) -> Iterator[tuple[int, int]]:
    """The first and last of each run of lines of values that share a separator."""
    first = last = -1
    for k, line in enumerate(lines):
        if first >= 0 and line.fields and not _continues(line, lines[first]):
            yield first, last
            first = -1
        if line.holds_values:
            first, last = (k if first < 0 else first), k
    if first >= 0:
        yield first, last


def _continues(line: _Line, first: _Line) -> bool:
    if _is_label(line) or (line.holds_values and len(line.fields) == 1 < len(first.fields)):
        return True
    if line.separator != first.separator:
        return False
    return line.holds_values or line.separator != SPACES or parse_number(line.fields[0].text) is not None


def _is_label(line: _Line) -> bool:
    """Whether the line is only something like `t = 0.02` or `Step 3:`."""
    if len(line.fields) != 1 or line.holds_values:
        return False
    cell = reading(line.fields[0].text, Place(""))
    return cell is not None and cell.label is not None


def _could_head(line: _Line, separator: str, width: int) -> bool:
    if _is_label(line):
        return True
    if separator == SPACES:
        prose = line.separator != SPACES or "$$" in line.text or line.text.rstrip().endswith((".", ":"))
        return not prose and 2 <= width <= len(line.fields) + 2 and 2 <= len(line.fields) <= width + 1
    return line.separator == separator


def _is_stray(table: Table) -> bool:
    lines = [cell.place.line or 0 for row in table.rows for cell in row if cell]
    return len(table.rows[0]) == 1 and lines[-1] - lines[0] >= len(lines) + 1


def _results(line: _Line, file: str) -> Iterator[Reading]:
    for found in _RESULT.finditer(line.text):
        result = reading(found["value"].strip(" ,.;"), Place(file, line.number))
        if result and result.number:
            yield result
