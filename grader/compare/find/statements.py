"""Typed lines of working as a table: a column for each thing that is worked out, and a row for each round.

In `x1` the 1 may count the unknowns or the steps, so the same lines are offered in several ways.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from grader.compare.find.patches import Patch, Submitted
from grader.compare.working import result_of
from grader.ingest import Chain, Reading, Table, reading

_MAX_COLUMNS = 120
_LINES_ON = 8  # A sum may run over so many before its result.
_NUMBER = r"\d+(?:\.\d+)?"
_STAGE = re.compile(r"[klm]\d\D*")
_WITHOUT_THE_STEP: tuple[Callable[[str], str], ...] = (
    lambda name: name if _STAGE.fullmatch(name) else re.sub(rf"{_NUMBER}(?=\D*$)", "", name),
    lambda name: name if _STAGE.fullmatch(name) else re.sub(_NUMBER, "", name, count=1),
    lambda name: name,
)


def statements_in(submitted: Submitted) -> list[Patch]:
    """One for each file and way of reading its names."""
    numbers: dict[tuple[str, int | None], list[Reading]] = defaultdict(list)
    for cell in submitted.numbers:
        numbers[cell.place.file, cell.place.line].append(cell)
    files = [list(_statements(chains, numbers)) for chains in submitted.chains]
    tables = (_table(statements, stem) for statements in files if statements for stem in _WITHOUT_THE_STEP)
    distinct = {
        tuple(tuple(cell and cell.text for cell in row) for row in table.rows[1:]): table
        for table in tables
        if table
    }
    return [submitted.patch(table, is_listing=True) for table in distinct.values()]


def _statements(
    chains: Sequence[Chain], numbers: dict[tuple[str, int | None], list[Reading]]
) -> Iterator[tuple[str, Reading]]:
    """Each name with its result, which is the very number of its line wherever that can be told."""
    taken: set[int] = set()
    for chain in chains:
        name = re.sub(r"[\s_{}\\]", "", chain.sides[0].text).lower()
        if not ((result := result_of(chain)) and result.number and name[:1].isalpha()):
            continue
        first = chain.place.line or 0
        lines = (numbers.get((chain.place.file, line), []) for line in range(first, first + _LINES_ON))
        alike = ([c for c in line if c.number == result.number and id(c) not in taken] for line in lines)
        cells = next(filter(None, alike), [result])
        taken.add(id(cell := cells[0 if len(chain.sides) == 2 else -1]))
        yield name, cell


def _table(statements: Sequence[tuple[str, Reading]], stem: Callable[[str], str]) -> Table | None:
    """The first column has the step that the first name of each row gives, if any does."""
    rows: list[dict[str, Reading | None]] = [{}]
    said: dict[str, Reading] = {}
    for name, cell in statements:
        column = stem(name)
        is_restated = column != name and name in said and said[name].number == cell.number
        if not is_restated:
            rows += [{}] * (column in rows[-1])
            rows[-1][column] = said[name] = cell
            if step := _step_in(name, column):
                rows[-1].setdefault("", reading(step, cell.place))
    columns = sorted(dict.fromkeys(column for row in rows for column in row), key=bool)
    if len(columns) > _MAX_COLUMNS:
        return None
    header = tuple(Reading(f"{column} =", statements[0][1].place) if column else None for column in columns)
    return Table((header, *(tuple(map(row.get, columns)) for row in rows)))


def _step_in(name: str, column: str) -> str:
    numbers = re.finditer(_NUMBER, name)
    return next((one[0] for one in numbers if name[: one.start()] + name[one.end() :] == column), "")
