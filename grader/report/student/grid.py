"""The student's table, cut to the parts that fit a page."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from grader.compare import Cell, Position, Verdict
from grader.solve import Solution

_MAX_LEVELS = 60
_CHARACTERS_ACROSS = 78
_CELL_PADDING, _WIDEST_CELL = 4, 12
_REF_WIDTH = 6  # The reference under each value is in small print.


@dataclass(frozen=True)
class Part:
    """Some neighbouring nodes, at every level that is shown."""

    nodes: Sequence[int]
    rows: Sequence[tuple[int, Sequence[Cell | None]] | None]
    """Each level with its cells; None stands for levels that are passed over."""


def parts(cells: Sequence[Cell], solution: Solution, around: Position | None = None) -> list[Part]:
    """In a long table, the levels `around` that cell are shown too."""
    by_position = {cell.position: cell for cell in cells}
    nodes = sorted({cell.i for cell in cells})
    nearby = {cell.j for cell in cells if abs(cell.j - around[1]) < 2} if around else set()
    levels = sorted({*shown_levels(cells, _MAX_LEVELS), *nearby})
    widest = min(_WIDEST_CELL, max((len(cell.reading.text) for cell in cells if cell.reading), default=0))
    count = -(-len(nodes) // (_CHARACTERS_ACROSS // (max(widest, _REF_WIDTH) + _CELL_PADDING)))
    across = -(-len(nodes) // max(count, 1))
    passed_over = {cell.j for cell in cells} - set(levels)
    result = []
    for start in range(0, len(nodes), max(across, 1)):
        part = nodes[start : start + across]
        rows: list[tuple[int, Sequence[Cell | None]] | None] = []
        for before, j in zip([levels[0], *levels], levels, strict=False):
            if _any_between(passed_over, before, j):
                rows.append(None)
            rows.append((j, [by_position.get((i, j)) for i in part]))
        # A plate has y upward.
        result.append(Part(part, rows[::-1] if solution.recurrence.unrolled else rows))
    return result


def shown_levels(cells: Sequence[Cell], limit: int) -> list[int]:
    """All the levels if they fit; otherwise the first, the last and those around each slip."""
    levels = sorted({cell.j for cell in cells})
    if len(levels) <= limit:
        return levels
    faults = sorted({cell.j for cell in cells if cell.verdict in (Verdict.SLIP, Verdict.UNSURE)})
    around = [j + offset for offset in (0, -1, 1, 2) for j in faults]
    wanted = dict.fromkeys([*levels[:3], *levels[-3:], *around])
    present = set(levels)
    return sorted([j for j in wanted if j in present][:limit])


def _any_between(levels: Collection[int], low: int, high: int) -> bool:
    return any(j in levels for j in range(low + 1, high))
