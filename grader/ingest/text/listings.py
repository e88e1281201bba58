"""Views of a file's lines as blocks of numbers, for work that was never set out as a table.

Nothing says where a listing starts or ends, so the same lines are offered cut in several ways.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from grader.frozen import frozen
from grader.ingest.model import Line, Reading, Row, Table
from grader.ingest.text.numbers import reading

_MAX_GAP = 60  # In lines: a page break with its figure, or a matrix printed between two levels.
_MAX_RECORD = 12  # In lines.
_LETTERS = re.compile(r"[^\W\d_]|['′]|\*(?=\W*=)")  # With the marks that tell y* and y' from y.
_EQUALS = re.compile(r"(?:[=≈]|\\approx)\W{0,3}$|\\boxed\{$")
_OPERATOR = re.compile(r"[\])}\s]*(?:[-+−–×·*/]|\\(?:times|cdot|left\(|right\)\s*[-+]))[^=:]*")
_BRACKETS = re.compile(r"[][(){}\s,;]*")


@frozen
class _Record:
    """The numbers of one line, or of a few that belong together."""

    first: int
    last: int
    numbers: tuple[Reading, ...]
    names: Row
    """The words before each number."""
    form: str
    """Its letters, which the lines of one listing have in common."""


def listings_in(lines: Sequence[Line]) -> list[Table]:
    """Each run of lines that are alike, as a table under the names of its numbers; and each wrapped list."""
    records = list(_records(lines))
    groups = [*_alike(records, lambda record: "", gap=1), *_alike(records, lambda r: r.form, _MAX_GAP)]
    cuts = _goes_back, _starts_again, _follows_a_blank
    groups += [part for group in groups for cut in cuts for part in _cut(group, cut)]
    groups += [joined for group in groups if (joined := _with_lines_between(group, records))]
    distinct = {tuple((record.first, record.last) for record in group): group for group in groups}
    tables = [_table(group) for group in distinct.values() if len(group) > 1]
    return tables + [Table((stream,)) for stream in _streams(lines)]


def _records(lines: Sequence[Line]) -> Iterator[_Record]:
    """A line that starts with an equals sign goes on from the one before."""
    starts = [k for k, line in enumerate(lines) if k == 0 or not line[0].text.startswith(("=", "≈"))]
    for first, end in pairwise([*starts, len(lines)]):
        cells = _without_operands(tuple(cell for line in lines[first:end] for cell in line))
        if not cells[0].number and (index := reading(cells[0].text.partition("=")[0], cells[0].place)):
            cells = (replace(index, number=index.label), *cells) if index.label else cells  # The 3 of y3.
        found = [
            (cell, before if before and not before.number else cell if "=" in cell.text else None)
            for before, cell in pairwise((None, *cells))
            if cell and cell.number
        ]
        if found:
            names = tuple(
                name and Reading("".join(name.text.rpartition("=")[:2]) or name.text, name.place)
                for _, name in found
            )
            form = "".join(_LETTERS.findall(" ".join(name.text for name in names if name)))
            yield _Record(first, end - 1, tuple(cell for cell, _ in found), names, form.lower())


def _without_operands(cells: Line) -> Line:
    """Of a line of working, only what it works out and the result."""
    is_sum = any(
        before.number and not cell.number and after.text and _OPERATOR.fullmatch(cell.text)
        for before, cell, after in zip(cells, cells[1:], cells[2:], strict=False)
    )
    equals = [k for k, cell in enumerate(cells[:-1]) if not cell.number and _EQUALS.search(cell.text)]
    if not (equals and (is_sum or any(re.search(r"=.*\+", cell.text) for cell in cells))):
        return cells
    first = next(k for k, cell in enumerate(cells) if k == equals[0] or "=" in cell.text)
    subject = Reading(cells[first].text.partition("=")[0] + "=", cells[first].place)
    results = [k + 1 for k in equals if cells[k + 1].number and not _is_an_operand(cells, k + 1)]
    return (*cells[:first], subject, cells[results[-1]]) if results else (subject,)


def _is_an_operand(cells: Line, k: int) -> bool:
    return k + 2 < len(cells) and _OPERATOR.fullmatch(cells[k + 1].text) is not None


def _alike(records: Sequence[_Record], form: Callable[[_Record], str], gap: int) -> Iterator[list[_Record]]:
    kinds: dict[tuple[int, str], list[_Record]] = defaultdict(list)
    for record in records:
        kinds[len(record.numbers), form(record)].append(record)
    for kind in kinds.values():
        yield from _cut(kind, lambda part, record: record.first - part[-1].last > gap)


def _cut(group: list[_Record], ends: Callable[[list[_Record], _Record], bool]) -> Iterator[list[_Record]]:
    part = group[:1]
    for record in group[1:]:
        if ends(part, record):
            yield part
            part = []
        part.append(record)
    yield part


def _leading(record: _Record, count: int) -> list[float]:
    return [cell.number.value for cell in record.numbers[:count] if cell.number]


def _goes_back(part: list[_Record], record: _Record) -> bool:
    """Labels that have been counting up start again."""
    rising = len(part) > 1 and len(record.numbers) > 1 and _leading(part[-2], 1) < _leading(part[-1], 1)
    return rising and _leading(record, 1) < _leading(part[-1], 1)


def _starts_again(part: list[_Record], record: _Record) -> bool:
    return len(part) > 2 and _leading(record, 2) == _leading(part[0], 2) != _leading(part[-1], 2)


def _follows_a_blank(part: list[_Record], record: _Record) -> bool:
    """It stands further from the line before than that does from its own."""
    lines = [one.numbers[0].place.line or 0 for one in (*part[-2:], record)]
    return len(part) > 1 and lines[2] - lines[1] > lines[1] - lines[0]


def _with_lines_between(group: list[_Record], records: Sequence[_Record]) -> list[_Record]:
    """Where each step is printed over several lines, those lines as one."""
    periods = {after.first - before.first for before, after in pairwise(group)}
    if len(group) < 3 or len(periods) > 1 or not 1 < (period := periods.pop()) <= _MAX_RECORD:
        return []
    starts = {record.first + n: k for k, record in enumerate(group) for n in range(period)}
    steps: dict[int, list[_Record]] = defaultdict(list)
    for record in records:
        if record.first in starts:
            steps[starts[record.first]].append(record)
    return [
        _Record(
            parts[0].first,
            parts[-1].last,
            tuple(cell for part in parts for cell in part.numbers),
            tuple(name for part in parts for name in part.names),
            "",
        )
        for parts in steps.values()
    ]


def _table(group: Sequence[_Record]) -> Table:
    names = group[len(group) // 2].names
    rows = [*([names] if any(names) else []), *(record.numbers for record in group)]
    width = max(map(len, rows))
    return Table(tuple((*row, *[None] * (width - len(row))) for row in rows))


def _streams(lines: Sequence[Line]) -> Iterator[Row]:
    """The numbers that follow one another with nothing but brackets between, over however many lines."""
    stream: list[Reading] = []
    for cell in (*(cell for line in lines for cell in line), None):
        if cell and cell.number and "=" not in cell.text:
            stream.append(cell)
        elif not (cell and _BRACKETS.fullmatch(cell.text)):
            if len(stream) > 1:
                yield tuple(stream)
            stream = [cell] if cell and cell.number else []
