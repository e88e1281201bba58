"""Chooses among the placements of one table, and decides whether it is an answer to this problem at all."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from grader.compare.marking import mark
from grader.compare.methods import diagnose_method
from grader.compare.placement.candidates import Candidate, View
from grader.compare.placement.long_form import pivots
from grader.compare.verdicts import Cause, Cells, Position, Verdict
from grader.compare.written import Written
from grader.ingest import Reading, Table
from grader.solve import Solution

# Labels that fit this well need no second opinion from the table's shape.
_GOOD_FIT_WITH_BINDING_LABELS = 0.6
_GOOD_FIT = 0.9
_BEYOND_DOUBT = 0.75  # With labels on both axes that account for every number, it is not tried sideways.
_HONEST_REPEATS = 4  # With r = 1/2 and a symmetric problem, each value stands in four cells.
_SHORTLIST, _LONGLIST = 4, 60
_CLOSE_EVIDENCE = 0.75  # Of the best candidate's; a carried error blurs the evidence but not this much.


@dataclass(frozen=True)
class Choice:
    cells: list[tuple[Position, Reading]]
    fit: float
    warning: str | None = None
    marked: Cells | None = None
    """The verdicts, where it had to be marked to be chosen."""


@dataclass(frozen=True)
class _Tried:
    candidate: Candidate
    marked: Cells
    sound: int
    """Computed cells that are right, or follow from the student's own values."""
    computed: int
    sound_given: int
    needless: int
    """Slips in cells that need not have been written: a sign that labels were taken for values."""

    variety: int
    """How many different values the sound cells hold. Zeros and halves fit almost anywhere."""

    @property
    def is_flawless(self) -> bool:
        return self.sound + self.sound_given == len(self.candidate.cells)

    @property
    def rank(self) -> tuple[float, bool, float]:
        candidate = self.candidate
        return (
            self.sound
            + self.sound_given / 2
            - self.needless * (0.5 if candidate.is_plain else 1.5)
            + candidate.label_weight
            + candidate.near_misses,
            candidate.is_plain,
            candidate.evidence,
        )


def choose(table: Table, solution: Solution, taken: Mapping[Position, Reading]) -> Choice | None:
    """Where the table lies, given the cells that earlier tables have `taken`; None if it lies nowhere."""
    numbers = sum(cell.number is not None for row in table.rows for cell in row if cell)
    candidates = _candidates(table, numbers, solution, taken)
    if solution.symmetric:  # Without labels, backwards is the same placement again.
        candidates = [c for c in candidates if c.space.labels or not c.space.backwards]
    candidates.sort(key=lambda candidate: (-candidate.evidence, candidate.space.backwards))
    best = _best([c for c in candidates if not c.overrules_labels], solution, taken)
    if best is None:
        return None
    if (
        best.computed >= 6
        and best.sound < best.computed / 2
        and (found := _by_another_method(candidates, best, solution))
    ):
        return Choice(found.cells, found.fit)
    warning = None
    if candidates[0].overrules_labels:
        rival = _try(candidates[0], solution, taken)
        if rival.rank > best.rank and rival.sound >= max(3, 0.8 * rival.computed):
            warning = f"the labels of the table at {table.place} do not match its values"
    if not warning and not _speaks_for_itself(best, solution):
        # Neither its labels nor its values show it to be an answer, so it must have just the right shape.
        exact = (c for c in candidates if not c.overrules_labels and c.size + c.labels >= 0.6 * numbers)
        fitting = next(
            (c for c in (best.candidate, *exact) if _coverage(c, solution) == 1 and _takes_no_header(c)), None
        )
        return Choice(fitting.cells, fitting.fit) if fitting else None
    if (
        len(solution.scheme.x) > 1
        and best.sound < 0.75 * best.computed
        and best.candidate.size + best.candidate.labels < 0.6 * numbers
    ):
        warning = warning or f"only part of the table at {table.place} could be placed, and it fits badly"
    return Choice(best.candidate.cells, best.candidate.fit, warning, best.marked)


def _candidates(
    table: Table, numbers: int, solution: Solution, taken: Mapping[Position, Reading]
) -> list[Candidate]:
    """No more ways are looked for once the labels have settled it."""
    views: list[View] = []
    candidates: list[Candidate] = []
    for transposed in (False, True):
        views.append(View(table, transposed, solution))
        candidates += views[-1].by_labels()
        best = max(candidates, key=lambda found: found.evidence, default=None)
        if (
            best
            and best.fit >= _BEYOND_DOUBT
            and best.size + best.labels == numbers
            and best.time.binding
            and best.space.binding
        ):
            break
    else:
        turned = Table(tuple(zip(*table.rows, strict=True)), table.caption)
        long_forms = (
            View(pivot, flip, solution)
            for pivot in (*pivots(table), *pivots(turned))
            for flip in (False, True)
        )
        candidates += [candidate for view in long_forms for candidate in view.by_labels()]
        best = max(candidates, key=lambda found: found.evidence, default=None)
    if best and _is_settled(best, numbers, solution):
        return candidates
    views += [View(table, True, solution)] if len(views) == 1 else []
    return candidates + [candidate for view in views for candidate in view.by_shape(taken)]


def _by_another_method(candidates: list[Candidate], best: _Tried, solution: Solution) -> Candidate | None:
    """A table worked by another method is far from the reference every way round, but sound in one."""
    complete = (
        c for c in candidates[: 5 * _LONGLIST] if not c.overrules_labels and _coverage(c, solution) == 1
    )
    plain = sorted((c for c in complete if c.is_plain), key=lambda c: (-c.labels, c.space.backwards, -c.size))
    for candidate in (best.candidate, *plain[: 2 * _SHORTLIST]):
        written = Written(dict(candidate.cells))
        cells = mark(written, solution)
        if any(cell.cause is Cause.REPEATED for cell in cells.values()):
            continue
        if (found := diagnose_method(written, cells, solution)) and found[0].name != "wrong_initial":
            return (
                candidate
                if candidate.size >= 0.7 * best.candidate.size and _coverage(candidate, solution) > 0.7
                else None
            )
    return None


def _takes_no_header(candidate: Candidate) -> bool:
    """Whether no placed row or column holds words, as one with a corner does."""
    rows, (levels, nodes) = candidate.rows, candidate.lines
    cells = [*(cell for y, _ in levels for cell in rows[y]), *(row[x] for x, _ in nodes for row in rows)]
    return all(cell.label for cell in cells if cell)


def _is_settled(candidate: Candidate, numbers: int, solution: Solution) -> bool:
    binding = candidate.time.binding and candidate.space.binding
    covers = candidate.size + candidate.labels >= 0.7 * numbers or (binding and candidate.labels > 5)
    good = _GOOD_FIT_WITH_BINDING_LABELS if binding else _GOOD_FIT
    return (
        covers
        and candidate.fit >= good
        and not candidate.overrules_labels
        and _coverage(candidate, solution) > 0.95
    )


def _best(
    candidates: list[Candidate], solution: Solution, taken: Mapping[Position, Reading]
) -> _Tried | None:
    """Closeness to the reference makes the shortlist; marking, which knows carried errors, picks from it."""
    close = [c for c in candidates if c.evidence >= _CLOSE_EVIDENCE * candidates[0].evidence]
    # A large carried error can make a shifted table look closer, so the plain placements are always heard.
    labelled = (c for c in close if c.labels >= close[0].labels > 0 and c.is_plain)
    complete = (c for c in candidates[:_LONGLIST] if _coverage(c, solution) == 1)
    tried: list[_Tried] = []
    for candidate in chain(
        close[:_SHORTLIST], islice(labelled, 2 * _SHORTLIST), islice(complete, _SHORTLIST)
    ):
        most_it_could_reach = candidate.size + candidate.label_weight + candidate.near_misses
        if any(
            earlier.rank[0] > most_it_could_reach or earlier.candidate.cells == candidate.cells
            for earlier in tried
        ):
            continue
        if tried and tried[0].is_flawless and candidate.evidence < tried[0].candidate.evidence:
            break
        tried.append(_try(candidate, solution, taken))
        if len(tried) == 1 and _fills_the_grid_soundly(tried[0], solution):
            break
    return max(tried, key=lambda one: one.rank, default=None)


def _fills_the_grid_soundly(tried: _Tried, solution: Solution) -> bool:
    """Had the table been shifted, or labels taken for values, a whole line of it would be unsound."""
    unsound = len(tried.candidate.cells) - tried.sound - tried.sound_given
    return tried.candidate.size == solution.u.size and unsound < min(solution.u.shape) - 2


def _try(candidate: Candidate, solution: Solution, taken: Mapping[Position, Reading]) -> _Tried:
    own = dict(candidate.cells)
    cells = mark(Written({**taken, **own}), solution)
    sound = [
        position
        for position in own
        if (cell := cells.get(position))
        and (cell.verdict in (Verdict.CORRECT, Verdict.CARRIED) or cell.cause is Cause.PRECISION)
    ]
    # In a block of equal values every cell follows from the last, wherever the block is put.
    uses = Counter(own[position].text for position in sound if cells[position].verdict is Verdict.CARRIED)
    sound = [
        p for p in sound if cells[p].verdict is not Verdict.CARRIED or uses[own[p].text] <= _HONEST_REPEATS
    ]
    given = sum(bool(solution.given[j, i]) for i, j in sound)
    needless = sum(j == 0 or bool(solution.given[j, i]) for i, j in own.keys() - sound)
    computed = sum(not solution.given[j, i] for i, j in own)
    variety = len({number.value for position in sound if (number := own[position].number)})
    return _Tried(candidate, cells, len(sound) - given, computed, given, needless, variety)


def _speaks_for_itself(tried: _Tried, solution: Solution) -> bool:
    time, space = tried.candidate.time, tried.candidate.space
    labelled = (
        time.labels and (space.labels or len(solution.scheme.x) == 1) and (time.binding or space.binding)
    )
    few = min(3, int(solution.marked.sum()))
    fits = tried.sound >= max(few, tried.computed / 2) and (tried.variety >= few or tried.is_flawless)
    misread = (
        tried.candidate.is_pictured
        and tried.candidate.fit > 0.45
        and _coverage(tried.candidate, solution) > 0.7
    )
    return bool(labelled and tried.computed >= few) or fits or misread


def _coverage(candidate: Candidate, solution: Solution) -> float:
    """The share of the marked cells after level 0 that the table would fill."""
    covered = np.zeros_like(solution.marked)
    covered[np.ix_(*([k for _, k in lines] for lines in candidate.lines))] = True
    if solution.symmetric:
        covered |= covered[:, ::-1]
    return float((covered & solution.marked)[1:].sum() / max(1, solution.marked[1:].sum()))
