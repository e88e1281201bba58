"""Joins the runs that continue one another into attempts at the question."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.find.columns import column_run
from grader.compare.find.grids import grid_run
from grader.compare.find.headings import Heading
from grader.compare.find.lines import line_runs
from grader.compare.find.patches import Patch
from grader.compare.find.runs import Run, coverage, is_right
from grader.compare.find.support import FAIRLY, WELL, Support, support_for
from grader.compare.precision import Precision
from grader.ingest import Reading, Table
from grader.solve import Position, Solution

_MAX_ATTEMPTS = 40
_MAX_FOLLOWED = 3
_PATCHES_AHEAD = 8
_SHARP = 0.6  # Of its explained values. The rest may be hidden by rounded coefficients, or by a slip.
_WITH_LABELS = 1.5  # Times a grid's values. A patch with fewer numbers has no room for a second run.


@dataclass(frozen=True, eq=False)
class Attempt:
    runs: tuple[Run, ...]
    """The first is the one that it was found by."""
    solution: Solution

    @cached_property
    def cells(self) -> dict[Position, Reading]:
        """Where runs give a value twice, a run that keeps too few digits gives way to one that has them."""
        cells = dict(self.runs[0].cells)
        is_brief = len(self.runs) > 1 and _keeps_too_few_digits(self.runs[0], self.solution)
        for run in self.runs[1:]:
            for position, cell in run.cells.items():
                if position not in cells or _is_finer(cell, cells[position], is_brief, self.solution):
                    cells[position] = cell
        return cells

    @cached_property
    def support(self) -> Support:
        return self.runs[0].support if len(self.runs) == 1 else support_for(self.cells, self.solution, {})

    @cached_property
    def coverage(self) -> float:
        return coverage(self.cells, self.solution)

    @cached_property
    def heading(self) -> tuple[Heading, str]:
        return self.runs[0].heading(self.solution)

    @property
    def is_sharp(self) -> bool:
        return is_sharp(self.support)

    @cached_property
    def is_flawless(self) -> bool:
        """It is whole, and each value that had to be computed is right."""
        return self.coverage == 1 and all(
            is_right(at, cell, self.solution)
            for at, cell in self.cells.items()
            if self.solution.marked[at[::-1]]
        )

    def joined(self, run: Run) -> "Attempt":
        return Attempt((*self.runs, run), self.solution)

    def disagreements(self, cells: Mapping[Position, Reading]) -> dict[Position, Reading]:
        own = self.cells
        return {p: cell for p, cell in cells.items() if p in own and not agree(own[p], cell, self.solution)}


def is_sharp(support: Support) -> bool:
    return support.sharp >= _SHARP * support.explained > 0


def runs_in(patch: Patch, solution: Solution, taken: Mapping[Position, Reading]) -> list[Run]:
    rows, recurrence = patch.table.rows, solution.recurrence
    if recurrence.names and not recurrence.is_series:
        found = column_run(patch, solution, taken)
        if found and (
            patch.is_in_order or (found.support.share > WELL and len({i for i, _ in found.cells}) > 1)
        ):
            return [found]
        return [*filter(None, [found]), *line_runs(patch, solution, taken, ())]
    is_a_grid = not (recurrence.is_series or recurrence.is_one_row) and len(rows) > 1 and len(rows[0]) > 1
    grid = grid_run(patch, solution, taken) if is_a_grid else None
    if grid is None:
        return line_runs(patch, solution, taken, ())
    if len(patch.numbers) < _WITH_LABELS * len(grid.cells) and (
        grid.support.share > WELL or grid.is_labelled
    ):
        return [grid]
    if grid.support.share <= WELL:
        return [grid, *line_runs(patch, solution, taken, ())]
    grids = [grid, *filter(None, (grid_run(rest, solution, taken) for rest in _above_and_below(grid, patch)))]
    claimed = {source for one in grids if one.support.share > WELL for source in one.sources}
    return [*grids, *line_runs(patch, solution, taken, claimed)]


def _above_and_below(run: Run, patch: Patch) -> Iterator[Patch]:
    """The other rows of its patch, where they are enough for the same table again."""
    rows = patch.table.rows
    own = [y for y, row in enumerate(rows) if not run.sources.isdisjoint(map(id, row))]
    for part in (rows[: own[0]], rows[own[-1] + 1 :]) if own else ():
        if len((rest := replace(patch, table=Table(part))).numbers) >= max(4, len(run.cells)):
            yield rest


def distinct(runs: Iterable[Run], first: Callable[[Run], bool] = lambda _: False) -> list[Run]:
    """Of the runs that read the same numbers in different ways, one that goes `first`, or the weightiest."""
    kept: list[Run] = []
    claimed: set[int] = set()
    for run in sorted(
        _each_once(runs), key=lambda r: (not first(r), -round(r.weight, 6), not r.patch or r.patch.is_listing)
    ):
        if run.sources and not run.sources & claimed:
            kept.append(run)
            claimed |= run.sources
    return kept


def _each_once(runs: Iterable[Run]) -> Iterator[Run]:
    """A run found in several cuts of the same lines belongs to the tightest, and stands under its heading."""
    alike: dict[Hashable, list[Run]] = defaultdict(list)
    for run in runs:
        alike[run.patch is None, frozenset((p, id(cell)) for p, cell in run.cells.items())].append(run)
    for same in alike.values():
        best = max(same, key=lambda run: run.weight)
        patches = (run.patch for run in same if run.patch)
        home = min(patches, key=lambda b: (b.is_listing, -b.start, b is not best.patch), default=None)
        yield best if home is best.patch else replace(best, patch=home)


def attempts_from(runs: Sequence[Run], patches: Sequence[Patch], solution: Solution) -> Iterator[Attempt]:
    """`runs` are distinct, and the weightiest is first."""
    waiting = list(runs)
    used: set[int] = set()
    is_answered = False
    for n in range(_MAX_ATTEMPTS):
        waiting = [run for run in waiting if not run.sources & used]
        if not waiting:
            return
        attempt = Attempt((waiting.pop(0),), solution)
        if attempt.support.share >= FAIRLY and attempt.support.digits:
            attempt = _continued(attempt, waiting)
            if n < _MAX_FOLLOWED and not is_answered and (attempt.coverage or attempt.support.explained > 1):
                attempt = _followed_through(attempt, patches, used)
            is_answered |= attempt.coverage == 1
        used.update(source for run in attempt.runs for source in run.sources)
        yield attempt


def _continued(attempt: Attempt, runs: Iterable[Run]) -> Attempt:
    """With each run that the question explains as well as it does this attempt, and that adds to it."""
    for run in runs:
        found = run.support
        is_alike = is_sharp(found) or not attempt.is_sharp
        is_telling = (
            found.digits >= 1
            if run.is_labelled or _is_next(attempt, run)
            else min(found.digits, attempt.support.digits) >= 4
        )
        is_an_echo = attempt.solution.recurrence.has_lookalikes and run.echoes(attempt.runs[0])
        if (
            found.share >= FAIRLY
            and (is_an_echo or (is_alike and is_telling and not found.starts_elsewhere))
            and not (found.unexplained and run.crosses(attempt.runs[0]))
            and run.heading(attempt.solution)[0] >= min(attempt.heading[0], Heading.SILENT)
            and not attempt.disagreements(run.cells)
        ):
            joined = attempt.joined(run)
            attempt = joined if joined.support.share >= FAIRLY else attempt
    return attempt


def _is_next(attempt: Attempt, run: Run) -> bool:
    """Whether the run takes up at the level where the attempt leaves off, or leads up to it."""
    own, other = ({j for _, j in cells} for cells in (attempt.cells, run.cells))
    return min(other) - max(own) in (0, 1) or min(own) - max(other) in (0, 1)


def _followed_through(attempt: Attempt, patches: Sequence[Patch], used: set[int]) -> Attempt:
    """After a slip, the rest of a run is found only by how it follows from the part before."""
    while attempt.coverage < 1:
        cells = attempt.cells
        last = max(attempt.runs, key=lambda run: max(j for _, j in run.cells))
        if last.patch is None:
            break
        own = used.union(*(run.sources for run in attempt.runs))
        ahead = sorted((b for b in patches if b.start >= last.patch.start), key=lambda patch: patch.start)
        found = distinct(
            run
            for patch in ahead[:_PATCHES_AHEAD]
            for run in runs_in(patch, attempt.solution, cells)
            if not run.sources & own and run.cells.keys() - cells.keys()
        )
        attempt = _continued(attempt, found)
        if len(attempt.cells) == len(cells):
            break
    return attempt


def agree(one: Reading, other: Reading, solution: Solution) -> bool:
    """Whether they are one value, though perhaps to different numbers of digits."""
    if not (one.number and other.number):
        return True
    coarse, fine = sorted((one.number, other.number), key=lambda number: number.decimals or 0)
    shortened = (coarse.decimals or 0) < (fine.decimals or 0) and figures(coarse) >= 2
    return (
        coarse.value == fine.value
        or (shortened and abs(coarse.value - fine.value) < 10.0 ** -(coarse.decimals or 0))
        or bool(Precision.of(solution).agree(np.array(coarse.value), np.array(fine.value)))
    )


def _keeps_too_few_digits(run: Run, solution: Solution) -> bool:
    """Throughout; one short value has only lost its trailing zeros."""
    precision, numbers = Precision.of(solution), (cell.number for cell in run.cells.values())
    return all(n.decimals is None or n.decimals < precision.places(n.value) for n in numbers if n)


def _is_finer(cell: Reading, standing: Reading, is_brief: bool, solution: Solution) -> bool:
    if not (cell.number and standing.number):
        return cell.number is not None
    is_longer = (cell.number.decimals or 0) > (standing.number.decimals or 0)
    return is_brief and is_longer and agree(cell, standing, solution)
