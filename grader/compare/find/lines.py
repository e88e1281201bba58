"""The runs that are one row or one column of a patch: a node through time, or a level across the nodes."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from grader.compare.find.anchors import Anchor, anchors_in, likeliest
from grader.compare.find.axes import Direction, Layout
from grader.compare.find.headings import name_of
from grader.compare.find.labels import labelled_layouts
from grader.compare.find.patches import Patch
from grader.compare.find.placements import Placement, Side, View
from grader.compare.find.runs import Run, coverage, run_of
from grader.compare.find.shapes import shifted_layouts, unlabelled_layouts
from grader.compare.find.support import FAIRLY, PLAINLY
from grader.compare.precision import Precision
from grader.ingest import Reading, Row, reading
from grader.solve import Position, Solution

_FEW_LINES = 16  # In a patch of more, only those that hold values of the key are tried.
_FEW_MARKED = 3
_SHORTLIST = 3
_FAR = 0.1  # A placement's fit.
_SMUDGE = re.compile(r"[-−]?[\d#?]*[.,][^\s=+(]*|[\d#?]+")
_STILL_THE_START = 0.02  # Of the first step.
_EVEN = 0.6  # The share of a line's steps that are alike, if it is only a count.
_NAMES = {
    True: re.compile(r"(?i)(?:\b[tjnk]|time|tiempo|step|level)\W{0,3}=[^=]*$"),
    False: re.compile(r"(?i)\b[xri]\W{0,3}=[^=]*$"),
}


def line_runs(
    patch: Patch, solution: Solution, taken: Mapping[Position, Reading], claimed: Collection[int]
) -> list[Run]:
    """The best run of each line that could hold one, leaving out the numbers that are `claimed`."""
    anchors, claimed = anchors_in(patch.table.rows, solution), set(claimed)
    runs: list[Run] = []
    # The longer way first, so that a table of steps is not also tried across each of its rows.
    is_wide = len(patch.table.rows[0]) > len(patch.table.rows)
    for are_rows in (is_wide, not is_wide):
        by_line: dict[int, list[Anchor]] = defaultdict(list)
        for anchor in anchors:
            turned = anchor if are_rows else anchor.transposed
            by_line[turned.row].append(turned)
        for is_level in _kinds_of_line(solution):
            view = View(patch.table, are_rows != is_level, solution)
            across = view.time if is_level else view.space
            for n, cells in enumerate(across.lines):
                few = len(across.lines) <= _FEW_LINES
                if (few or len(by_line[n]) > 1) and not any(
                    c and c.number and id(c) in claimed for c in cells
                ):
                    line = _Line(patch, view, is_level, n, by_line[n], _only(solution))
                    runs += filter(None, [line.best(solution, taken)])
        claimed.update(source for run in runs if _rules_out_others(run, solution) for source in run.sources)
    return runs


def _rules_out_others(run: Run, solution: Solution) -> bool:
    """Those that cross it. The stages of one step may well pass for a few steps."""
    if solution.recurrence.has_lookalikes:
        return run.is_labelled and run.support.explained > 2 and run.support.share > PLAINLY
    return run.support.explained > 1 and run.support.share > FAIRLY


def _kinds_of_line(solution: Solution) -> tuple[bool, ...]:
    """Whether it is a level. Named columns that stand side by side are left to `columns.py`."""
    recurrence = solution.recurrence
    return (False,) * (not recurrence.is_one_row) + (True,) * (not recurrence.names)


def _only(solution: Solution) -> int | None:
    recurrence = solution.recurrence
    return 1 if recurrence.is_one_row else recurrence.unknowns[0] if recurrence.is_series else None


@dataclass(frozen=True)
class _Line:
    patch: Patch
    view: View
    is_level: bool
    number: int
    anchors: Sequence[Anchor]
    """Each has its place along the line as its column."""
    only: int | None
    """The level or node that it must be, where there is no other."""

    @property
    def is_series(self) -> bool:
        return self.only is not None and not self.is_level

    @property
    def along(self) -> Side:
        return self.view.space if self.is_level else self.view.time

    @property
    def across(self) -> Side:
        return self.view.time if self.is_level else self.view.space

    @property
    def cells(self) -> Row:
        return self.across.lines[self.number]

    def best(self, solution: Solution, taken: Mapping[Position, Reading]) -> Run | None:
        filled = _holding_values(self.cells)
        size, axis = sum(filled), self.along.axis
        if not size or (len(self.anchors) < size / 2 and _counts(self.cells)):
            return None
        needed = int(solution.marked[1:].sum(axis=int(self.is_level)).max(initial=1))
        anchored = self._anchored(min(2, needed, size) if self.is_series else min(2, needed))
        fixed = self._across(anchored, taken)
        found = self.along.labels_for(filled, beside=(self.number - 2, self.number - 1)) if fixed else []
        labelled = [layout for layout in found if layout.label_line != self.number]
        could_go_on = bool(taken) and self.is_series
        fits = needed / (1 + solution.symmetric) <= size <= axis.count + 2
        fits |= self.is_series and size in (2 * axis.count - 1, 2 * axis.count - 2)  # With half the step.
        is_bound = any(
            one.binding or (axis.is_counted and self.anchors and one.labels > 1) for one in labelled
        )
        if not (fixed and (anchored or fits or could_go_on or is_bound)):
            return None
        later = [layout.one_step_on(axis) for layout in labelled if solution.recurrence.names]
        guessed = [*later, *self._unlabelled(filled, taken)]
        certain = [one for one in labelled if not one.guessed_edge]
        layouts = [
            one
            for one in dict.fromkeys([*labelled, *guessed])
            if (one in certain and not axis.is_counted) or not self._is_late(one, solution)
        ]
        placements = list(self.view.placements(*((fixed, layouts) if self.is_level else (layouts, fixed))))
        # The closest to the key; and the plainest, since an early slip takes a run far from it.
        closest = sorted(placements, key=lambda one: -one.promise)[:_SHORTLIST]
        plainest = sorted(placements, key=lambda one: (-one.size - one.labels, _is_backwards(one)))
        # Most lines beside such an answer are errors and values of f, which deserve one look.
        is_far = (
            solution.recurrence.has_lookalikes and not self.anchors and all(one.fit < _FAR for one in closest)
        )
        runs: list[Run] = []
        for one in plainest[:1] if is_far else (*closest, *plainest[: 2 * _SHORTLIST]):
            if not any(run.weight > one.most_it_could_weigh or run.cells == one.cells for run in runs):
                runs.append(run_of(one, self.patch, solution, taken, name_of(self.cells)))
        best = max(runs, key=lambda run: run.weight, default=None)
        if best and best.support.share <= FAIRLY and solution.recurrence.names and not is_far:
            whole = (one for one in plainest if not _is_backwards(one) and coverage(one.cells, solution) == 1)
            others = [
                run_of(one, self.patch, solution, taken, best.name) for one in islice(whole, _SHORTLIST)
            ]
            return replace(best, others=others)
        return best

    def _is_late(self, layout: Layout, solution: Solution) -> bool:
        """Whether it takes the initial value for a later one. A rate at the wrong time would then follow."""
        j = min((j for j in layout.indices if j is not None), default=0)
        if not (self.is_series and solution.exists[0, self.only] and 0 < j <= 2):
            return False
        cell, (start, first) = self.cells[layout.indices.index(j)], solution.u[[0, j], self.only]
        is_the_start = bool(
            cell and cell.number and abs(cell.number.value - start) <= _STILL_THE_START * abs(first - start)
        )
        return is_the_start and not Precision.of(solution).agree(start, first)

    def _anchored(self, least: int) -> list[int]:
        """The levels or nodes of which the line holds so many telling values."""
        places: dict[int, set[int]] = defaultdict(set)
        for anchor in self.anchors:
            if anchor.weight > 1:
                places[self._indices(anchor.i, anchor.j)[1]].add(anchor.column)
        return likeliest(((k, len(found)) for k, found in places.items() if len(found) >= least), 2)

    def _indices(self, i: int, j: int) -> tuple[int, int]:
        """Along the line, and across it."""
        return (i, j) if self.is_level else (j, i)

    def _across(self, anchored: Sequence[int], taken: Collection[Position]) -> list[Layout]:
        """Which level or node the line could be."""
        axis, lines = self.across.axis, range(len(self.across.lines))
        if self.only is not None:
            return [Layout(tuple(self.only if n == self.number else None for n in lines))]
        named = list(_named_index(self.cells, self.patch, axis))
        following = [max(j for _, j in taken) + 1] if taken and self.is_level else []
        marked = axis.marked if len(axis.marked) <= _FEW_MARKED else ()
        return [
            Layout(tuple(k if n == self.number else None for n in lines), labels=int(k in named))
            for k in dict.fromkeys([*named, *marked, *anchored, *following])
            if k < axis.count
        ]

    def _unlabelled(self, filled: Sequence[bool], taken: Collection[Position]) -> Iterator[Layout]:
        axis, places = self.along.axis, [n for n, is_filled in enumerate(filled) if is_filled]
        known = {self._indices(*position)[0] for position in taken}
        for head in range(min(2, len(places))):  # A line may start with its own label.
            yield from unlabelled_layouts(places[head:], len(filled), axis, known)
        votes = (
            ((step, self._indices(a.i, a.j)[0] - step * a.column), a.weight)
            for a in self.anchors
            for step in (1, -1)
        )
        for step, first in likeliest(votes, 2):
            yield from shifted_layouts(filled, first, step, axis)


def _holding_values(cells: Row) -> tuple[bool, ...]:
    """After the first number, a smudge such as `0.6#8` holds its place too."""
    first = next((n for n, cell in enumerate(cells) if cell and cell.number), len(cells))
    return tuple(
        bool(cell and (cell.number or (n > first and _SMUDGE.fullmatch(cell.text))))
        for n, cell in enumerate(cells)
    )


def _counts(cells: Row) -> bool:
    """Whether the line is briefly written and goes up in one step, as labels do; some may skip or restart."""
    values = [cell.number.value for cell in cells if cell and cell.number]
    if len(values) < 3 or any(abs(round(value, 3) - value) > 1e-9 for value in values):
        return False
    [(step, times)] = Counter(round(b - a, 6) for a, b in pairwise(values)).most_common(1)
    return step != 0 and times >= max(2, _EVEN * (len(values) - 1))


def _is_backwards(placement: Placement) -> bool:
    return placement.time.backwards or placement.space.backwards


def _named_index(cells: Row, patch: Patch, axis: Direction) -> Iterator[int]:
    """A single level often has its time at its head, or in the caption."""
    texts = [*(cell.text for cell in cells[:1] if cell), *patch.above[:1]]
    for text in texts:
        label = reading(text, patch.numbers[0].place) if "=" in text else None
        if label and label.label and _NAMES[axis.is_time].search(text):
            layouts = labelled_layouts((label,), 0, [True], axis)
            yield from (k for layout in layouts[:1] if (k := layout.indices[0]) is not None)
