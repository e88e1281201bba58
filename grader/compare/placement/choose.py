"""Chooses among the placements of one table, and decides whether it is an answer to this problem at all."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from grader.compare.marking import mark
from grader.compare.placement.candidates import Candidate, View
from grader.compare.placement.long_form import pivots
from grader.compare.verdicts import Cause, Position, Verdict
from grader.compare.written import Written
from grader.ingest import Reading, Table
from grader.solve import Solution

# Labels that fit this well need no second opinion from the table's shape.
_GOOD_FIT_WITH_BINDING_LABELS = 0.6
_GOOD_FIT = 0.9
_SHORTLIST = 5
_CLOSE_EVIDENCE = 0.75  # Of the best candidate's; a carried error blurs the evidence but not this much.


@dataclass(frozen=True)
class Choice:
    cells: list[tuple[Position, Reading]]
    warning: str | None = None


@dataclass(frozen=True)
class _Tried:
    candidate: Candidate
    sound: int
    """Computed cells that are right, or follow from the student's own values."""
    computed: int
    sound_given: int

    @property
    def rank(self) -> tuple[float, bool, float]:
        candidate = self.candidate
        plain = not (candidate.time.guessed_edge or candidate.space.guessed_edge)
        return self.sound + self.sound_given / 2 + candidate.labels, plain, candidate.evidence


def choose(table: Table, solution: Solution, taken: Mapping[Position, Reading]) -> Choice | None:
    """Where the table lies, given the cells that earlier tables have `taken`; None if it lies nowhere."""
    views = [View(table, transposed, solution) for transposed in (False, True)]
    long_forms = [
        View(pivot, transposed, solution) for pivot in pivots(table) for transposed in (False, True)
    ]
    candidates = [candidate for view in views + long_forms for candidate in view.by_labels()]
    numbers = sum(cell.number is not None for row in table.rows for cell in row if cell)
    if not candidates or not _is_settled(max(candidates, key=lambda found: found.evidence), numbers):
        candidates += [candidate for view in views for candidate in view.by_shape(taken)]
    candidates.sort(key=lambda candidate: -candidate.evidence)
    best = _best([c for c in candidates if not c.overrules_labels], solution, taken)
    if best is None:
        return None
    warning = None
    if candidates[0].overrules_labels:
        rival = _try(candidates[0], solution, taken)
        if rival.rank > best.rank and rival.sound >= max(3, 0.8 * rival.computed):
            warning = f"the labels of the table at {table.place} do not match its values"
    return Choice(best.candidate.cells, warning) if warning or _is_an_answer(best, solution) else None


def _is_settled(candidate: Candidate, numbers: int) -> bool:
    binding = candidate.time.binding and candidate.space.binding
    covers = candidate.size + candidate.labels >= 0.7 * numbers or (binding and candidate.labels > 5)
    good = _GOOD_FIT_WITH_BINDING_LABELS if binding else _GOOD_FIT
    return covers and candidate.fit >= good and not candidate.overrules_labels


def _best(
    candidates: list[Candidate], solution: Solution, taken: Mapping[Position, Reading]
) -> _Tried | None:
    """Closeness to the reference makes the shortlist; marking, which knows carried errors, picks from it."""
    tried: list[_Tried] = []
    for candidate in candidates:
        if len(tried) == _SHORTLIST or candidate.evidence < _CLOSE_EVIDENCE * candidates[0].evidence:
            break
        most_it_could_reach = candidate.size + candidate.labels
        if any(
            earlier.rank[0] > most_it_could_reach or earlier.candidate.cells == candidate.cells
            for earlier in tried
        ):
            continue
        tried.append(_try(candidate, solution, taken))
        if tried[0].sound + tried[0].sound_given == len(tried[0].candidate.cells):
            break
    return max(tried, key=lambda one: one.rank, default=None)


def _try(candidate: Candidate, solution: Solution, taken: Mapping[Position, Reading]) -> _Tried:
    own = dict(candidate.cells)
    cells = mark(Written({**taken, **own}), solution)
    sound = [
        position
        for position in own
        if (cell := cells.get(position))
        and (cell.verdict in (Verdict.CORRECT, Verdict.CARRIED) or cell.cause is Cause.PRECISION)
    ]
    given = sum(bool(solution.given[j, i]) for i, j in sound)
    return _Tried(candidate, len(sound) - given, sum(not solution.given[j, i] for i, j in own), given)


def _is_an_answer(tried: _Tried, solution: Solution) -> bool:
    """By its labels, its values or its shape. A list of parameters or a matrix is none of these."""
    time, space = tried.candidate.time, tried.candidate.space
    single_node = len(solution.scheme.x) == 1
    if time.labels and (space.labels or single_node) and (time.binding or space.binding) and tried.computed:
        return True
    if tried.sound >= max(min(3, solution.marked.sum()), tried.computed / 2):
        return True
    covered = np.zeros_like(solution.marked)
    for (i, j), _ in tried.candidate.cells:
        covered[j, i] = True
    if solution.symmetric:
        covered |= covered[:, ::-1]
    asked = solution.marked[1:]
    return bool(asked.any() and (covered[1:] & asked).sum() >= 0.75 * asked.sum())
