"""The run that takes some columns of a patch as the method's named unknowns, and its rows as steps."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from grader.compare.find.anchors import Anchor, anchors_in, likeliest
from grader.compare.find.axes import Layout
from grader.compare.find.headings import name_of
from grader.compare.find.patches import Patch
from grader.compare.find.placements import Placement, View, nearness
from grader.compare.find.runs import Run, coverage, run_of
from grader.compare.find.shapes import shifted_layouts
from grader.compare.find.soundness import soundness
from grader.compare.find.support import FAIRLY
from grader.ingest import Reading
from grader.solve import Matrix, Position, Solution, Vector

_SHORTLIST, _MAX_TIMES, _MAX_SPARE, _ROWS_COMPARED = 4, 6, 6, 30
_LIKE = 0.35  # A mean nearness. Less is what any two numbers of the same size have.
_LEADS_UP = 0.01  # Of a weight, so that the last of some sweeps is taken with them, and not alone.
_INDEX = re.compile(r"(?<=\w)[_^(\[{]+[ijnk](?:\W?\+\W?1)?[)\]}]*$|\((?:t|x)\w*\)$|\s*\(.{1,5}\)$")


def column_run(patch: Patch, solution: Solution, taken: Mapping[Position, Reading]) -> Run | None:
    anchors = anchors_in(patch.table.rows, solution)
    least = min(solution.marked.sum(), len(solution.recurrence.unknowns)) / 2
    is_hopeless = patch.is_listing and not (taken or any(anchor.weight > 1 for anchor in anchors))
    if len(patch.numbers) < (solution.marked.sum() if is_hopeless else least):
        return None
    views = [View(patch.table, False, solution)] + [View(patch.table, True, solution)] * (
        not patch.is_in_order
    )
    found = [
        placement
        for view in views
        for placement in _placements(
            view, [a.transposed if view.transposed else a for a in anchors], patch, solution, taken
        )
    ]
    # The closest to the key; and the plainest, since an early slip takes a run far from it.
    closest = sorted(found, key=lambda one: -one.promise)[:_SHORTLIST]
    plainest = sorted(found, key=lambda one: (-one.size - one.labels, one.time.backwards, -one.fit))
    runs: dict[Run, Placement] = {}
    for one in (*closest, *plainest[: 2 * _SHORTLIST]):
        if not any(run.weight > one.most_it_could_weigh or run.cells == one.cells for run in runs):
            runs[run_of(one, patch, solution, taken)] = one
    if not runs:
        return None
    best = max(runs, key=lambda run: run.weight)
    best = next((run for run in runs if _goes_a_step_further(run, best)), best)
    if solution.recurrence.is_one_row and coverage(best.cells, solution) == 1:
        rows, (_, columns) = runs[best].rows, runs[best].lines
        before = [
            cell for row in rows for x, _ in columns if (cell := row[x]) and id(cell) not in best.sources
        ]
        return replace(best, superseded=before, weight=best.weight + _LEADS_UP * bool(before))
    others = [run for run in runs if run is not best and (run.is_labelled or run.is_shapely)][:_SHORTLIST]
    return best if best.support.share > FAIRLY else replace(best, others=others)


def _goes_a_step_further(run: Run, other: Run) -> bool:
    """As y(n+1) does beside y(n). Its last row is then the student's, however wrong it is."""
    own, others = ({at: cell.text for at, cell in one.cells.items() if at[1]} for one in (run, other))
    return bool(others) and others.items() < own.items() and run.sources.isdisjoint(other.sources)


def _placements(
    view: View, anchors: Sequence[Anchor], patch: Patch, solution: Solution, taken: Mapping[Position, Reading]
) -> Iterator[Placement]:
    likeness = {time: _likeness(view, time, solution) for time in _times(view, anchors, solution, taken)}
    times = sorted(likeness, key=lambda time: -likeness[time].max(axis=0).sum() * _count(time) - time.labels)
    plain = sorted(times, key=lambda time: (-time.labels, time.backwards, -_count(time)))
    named = _by_name(view, solution)
    for time in dict.fromkeys([*times[:_MAX_TIMES], *plain[:_MAX_TIMES]]):
        columns = [x for x, use in enumerate(view.space.usable) if use and x != time.label_line]
        if patch.is_in_order:
            ways = [dict(enumerate(solution.recurrence.unknowns))]
        else:
            ways = list(_side_by_side(columns, likeness[time], view.values[_first_row(time)], solution))
            alike = _by_likeness(columns, likeness[time], solution)
            # In a plain list of the answers, two that have changed places are wrong.
            ways += [alike] * (_count(time) > 1 or all(alike.keys() != way.keys() for way in ways))
        ways += [{x: i for x, i in way.items() if i in solution.nodes} for way in ways if solution.nodes]
        spaces = (
            Layout(
                tuple(way.get(x) for x in range(len(view.columns))), labels=len(way.items() & named.items())
            )
            for way in (named, *ways)
        )
        yield from view.placements([time], list(dict.fromkeys(spaces)))


def _count(time: Layout) -> int:
    return sum(j is not None for j in time.indices)


def _times(
    view: View, anchors: Sequence[Anchor], solution: Solution, taken: Mapping[Position, Reading]
) -> list[Layout]:
    side, lines = view.time, [y for y, use in enumerate(view.time.usable) if use]
    finals = [
        Layout(tuple(solution.last if y == line else None for y in range(len(side.lines)))) for line in lines
    ]
    if solution.recurrence.is_one_row:
        return finals[::-1][:_ROWS_COMPARED]
    votes = likeliest(((a.j - a.row, a.weight) for a in anchors), 2)
    labelled = (
        side.labelled if len(lines) > 1 or len(view.columns) > len(solution.recurrence.unknowns) else []
    )
    found = [
        *labelled,
        *(layout.one_step_on(side.axis) for layout in labelled),
        *finals[-1:],
        *side.unlabelled(view.space, {j for _, j in taken}),
        *(layout for first in votes for layout in shifted_layouts(side.usable, first, 1, side.axis)),
    ]
    return [time for time in dict.fromkeys(found) if _count(time)]


def _likeness(view: View, time: Layout, solution: Solution) -> Matrix:
    """Of each column of the table to each unknown, in its first rows."""
    placed = sorted((j, y) for y, j in enumerate(time.indices) if j is not None)[:_ROWS_COMPARED]
    levels, rows = map(list, zip(*placed, strict=True))
    key = solution.u[levels][:, solution.recurrence.worked]
    return np.asarray(
        np.nan_to_num(nearness(view.values[rows][:, :, None], key[:, None], solution)).mean(axis=0)
    )


def _first_row(time: Layout) -> int:
    return min((j, y) for y, j in enumerate(time.indices) if j is not None)[1]


def _side_by_side(
    columns: list[int], likeness: Matrix, first: Vector, solution: Solution
) -> Iterator[dict[int, int]]:
    """The likeliest ways for neighbouring columns to hold all the unknowns, in an order that people use."""
    recurrence, count = solution.recurrence, len(solution.recurrence.unknowns)
    orders = recurrence.drawing.numberings if recurrence.drawing else [tuple(range(count))]
    starts = range(min(len(columns) - count, _MAX_SPARE) + 1)
    ways = [(columns[start : start + count], list(order)) for start in starts for order in orders]

    def merit(way: tuple[list[int], list[int]]) -> float:
        sound = soundness(first[way[0]][np.argsort(way[1])], solution)
        return round(float(likeness[way].sum()), 6) + sound

    for own, order in sorted(ways, key=merit, reverse=True)[:_SHORTLIST]:
        yield {x: recurrence.unknowns[k] for x, k in zip(own, order, strict=True)}


def _by_likeness(columns: list[int], likeness: Matrix, solution: Solution) -> dict[int, int]:
    """Where stages stand between them, or some are left out. If one is left over for one, it is that."""
    way: dict[int, int] = {}
    unknowns, own = solution.recurrence.unknowns, likeness[columns]
    for n, k in zip(*np.unravel_index(np.argsort(-own, axis=None, kind="stable"), own.shape), strict=True):
        if own[n, k] < _LIKE and len(columns) > len(unknowns):
            break
        if columns[n] not in way and unknowns[k] not in way.values():
            way[columns[n]] = unknowns[k]
            if len(way) == min(own.shape):
                break
    return way


def _by_name(view: View, solution: Solution) -> dict[int, int]:
    """Of two columns with one name, such as y(n) and y(n+1), the later."""
    names = {bare_name(solution.recurrence.names[i]): i for i in solution.recurrence.unknowns}
    columns = (x for x, use in enumerate(view.space.usable) if use)
    found = {names[name]: x for x in columns if (name := bare_name(name_of(view.columns[x]))) in names}
    return {} if solution.recurrence.drawing else {x: i for i, x in found.items()}


def bare_name(heading: str) -> str:
    """Without the index of the row, or any markup."""
    return re.sub(r"[\W_]", "", _INDEX.sub("", heading.strip("$= "))).lower()
