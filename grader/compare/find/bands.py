"""The columns of a page in which the answer may stand, however their rows were cut into tables."""

from collections.abc import Sequence
from dataclasses import replace

from grader.compare.find.anchors import anchors_in
from grader.ingest import Reading
from grader.solve import Solution

SHORTEST, _MAX_COLUMNS = 3, 4
_OVERLAP, _APART = 0.5, 5  # Of the narrower of two numbers; and in heights of a number.


def columns_of(numbers: Sequence[Reading], solution: Solution) -> list[list[Reading]]:
    """Each from the top down: numbers that stand over one another, with values of the key among them."""
    rows = {id(numbers[a.column]): a.j for a in anchors_in([tuple(numbers)], solution) if a.weight > 1}
    columns: list[list[Reading]] = []
    for cell in sorted(numbers, key=lambda one: (one.place.file, one.place.page or 0, _box(one)[1])):
        above = [column for column in columns if _is_under(cell, column[-1])]
        if above:
            min(above, key=lambda column: abs(_middle(column[-1]) - _middle(cell))).append(cell)
        else:
            columns.append([cell])

    def held(column: list[Reading]) -> int:
        return len({rows[id(cell)] for cell in column if id(cell) in rows})

    likely = (column for column in columns if len(column) >= SHORTEST and held(column))
    return sorted(likely, key=held, reverse=True)[:_MAX_COLUMNS]


def _box(cell: Reading) -> tuple[int, int, int, int]:
    return cell.place.box or (0, 0, 0, 0)


def _middle(cell: Reading) -> float:
    return (_box(cell)[0] + _box(cell)[2]) / 2


def _is_under(cell: Reading, above: Reading) -> bool:
    (left, top, right, bottom), (other_left, _, other_right, other_bottom) = _box(cell), _box(above)
    shared = min(right, other_right) - max(left, other_left)
    return (
        replace(cell.place, box=None) == replace(above.place, box=None)
        and shared >= _OVERLAP * min(right - left, other_right - other_left)
        and top - other_bottom < _APART * (bottom - top)
    )
