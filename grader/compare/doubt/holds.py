"""Our own doubts: cells that must not be charged, and the reasons why a person should look."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.diagnose.misconceptions import MethodError
from grader.compare.doubt.blanks import is_left_blank
from grader.compare.find import Answer, Candidate
from grader.compare.precision import Precision
from grader.compare.reasons import Reason, Why
from grader.compare.verdicts import Cause, Cell, Cells, Verdict
from grader.ingest import Document, Reading
from grader.solve import Position, Solution

# Where more than this share of the computed cells are fresh slips, the fault may be ours or the rubric's.
_MOSTLY_WRONG = 0.5
_LISTED_DOUBTS = 3
_MISPLACED = Reason("we may have put the table in the wrong place", Why.MISPLACED)
_OTHER_PARTS = ("wrong_scheme", "wrong_step", "wrong_order", "exact_solution", "in_place", "wrong_omega")
_THROUGHOUT, _HARDLY_ANY = 0.75, 0.2  # Of a level, and of the computed cells.


def about_the_table(cells: Cells, solution: Solution, hollow: bool, changed_method: bool) -> list[Reason]:
    if not hollow and (
        _is_mostly_wrong(cells, solution) or (changed_method and _starts_elsewhere(cells, solution))
    ):
        why = "most of the table does not follow the rubric's method; it may solve another problem"
        return [Reason(why, Why.MISFIT)]
    if _rests_on_a_guess(cells, solution):
        levels = f"{solution.recurrence.rows.noun}s"
        return [Reason(f"hardly any value is right, and the {levels} that would show why are not written")]
    return []


def about_another_answer(error: MethodError, answer: Answer, solution: Solution) -> list[Reason]:
    """Courses set one problem by several schemes and steps, so such a table may answer another part."""
    if solution.recurrence.names and answer.among_other_work and error.name in _OTHER_PARTS:
        return [Reason(f"{answer.candidates[0].where} may answer another question, as it has another method")]
    return []


def _starts_elsewhere(cells: Cells, solution: Solution) -> bool:
    """Whether the first level or an end is wrong throughout, on top of a changed method."""
    slips = [cell for cell in cells.values() if cell.cause not in (None, Cause.PRECISION, Cause.COPYING)]
    fixed = solution.recurrence.fixed
    first = sum(cell.j == 0 and not fixed[cell.i] for cell in slips)
    return (
        first >= max(3, _THROUGHOUT * solution.recurrence.worked.sum())
        or sum(bool(fixed[cell.i]) for cell in slips) >= 4
    )


def why_nothing_was_found(
    documents: Sequence[Document], candidates: Sequence[Candidate], solution: Solution
) -> Reason:
    """What was looked for, and the nearest thing to it."""
    unread = [part for document in documents for part in document.unread]
    also = f"; the work has {' and '.join(unread)}" if unread else ""
    tables = [table for document in documents for table in document.tables]
    if not (tables or candidates):
        return Reason(
            f"no {'legible ' if any(document.pages for document in documents) else ''}table was found{also}"
        )
    rows, columns = solution.recurrence.rows, solution.recurrence.columns
    wanted = f"{solution.last + 1} {rows.noun}s of {columns.count} {columns.noun}s"
    wanted = f"{solution.last} {rows.noun}s" if solution.recurrence.is_series else wanted
    wanted = (
        f"{solution.recurrence.worked.sum()} unknown values" if solution.recurrence.is_one_row else wanted
    )
    sought = f"no table was found that fits the rubric's {wanted}"
    if not candidates:
        largest = max(tables, key=lambda table: len(table.rows) * len(table.rows[0]))
        size = f"{len(largest.rows)} by {len(largest.rows[0])}"
        return Reason(
            f"{sought}; the largest block of numbers is {size}, at {largest.place}{also}", Why.MISFIT
        )
    first, more = candidates[0], len(candidates) - 1
    nearest = f"the nearest is {first.where}, where {first.fit}"
    nearest += f'; it stands under "{first.heading}"' if first.heading not in ("", first.name) else ""
    nearest += f"; the review desk offers it and {more} more to choose from" if more else ""
    return Reason(sought, Why.MISFIT, for_staff=nearest + also)


def about_the_unread(unread: Sequence[str]) -> list[Reason]:
    parts = " and ".join(unread)
    return [Reason(f"a better answer may stand in what we could not read: {parts}")] if unread else []


def with_missing_cells_doubted(
    cells: Cells,
    settled: Collection[Position],
    elsewhere: Sequence[Reading],
    unread: Sequence[str],
    solution: Solution,
    is_a_table: bool,
) -> Cells:
    """A cell is not charged as missing if it may only lie where we failed to place or read it."""
    missing = [
        cell for cell in cells.values() if cell.verdict is Verdict.MISSING and cell.position not in settled
    ]
    if not missing:
        return cells
    # Fewer than three figures match by chance.
    telling = [(r.number.value, r) for r in elsewhere if r.number and figures(r.number) >= 3]
    values = np.abs([value for value, _ in telling])  # A minus may have strayed with the rest.
    precision = Precision.of(solution)
    placed = {position: cell.reading for position, cell in cells.items() if cell.reading}
    pictured = any(found.place.box for found in placed.values())
    for cell in missing:
        matches = np.flatnonzero(precision.agree(values, np.abs(cell.target)))
        if len(matches):
            found = telling[matches[0]][1]
            cell = cell.doubted(
                f"it has no place in the table, but its value stands at {found.place}", (found,)
            )
        elif unread:
            cell = cell.doubted(f"it is not in the table, and the work has {unread[0]}")
        elif pictured and not (is_a_table and is_left_blank(cell.position, placed, elsewhere)):
            cell = cell.doubted("we found no such cell on the page, but may have overlooked it")
        cells[cell.position] = cell
    lost = {cell.position for cell in missing if pictured and cells[cell.position].verdict is Verdict.UNSURE}
    for cell in cells.values() if lost else ():
        inputs = (
            {term.cell for term in (*equation.inputs, *equation.bearing)}
            if (equation := cell.equation)
            else set()
        )
        if solution.recurrence.remembered_stages.any():  # A bracket remembers every estimate before it.
            inputs |= {(i, j) for i, j in lost if j < cell.j}
        if cell.verdict is Verdict.SLIP and cell.position not in settled and inputs & lost:
            hinge = solution.recurrence.shown_at(min(inputs & lost))
            why = f"it may follow from cell {hinge}, which we did not find"
            cells[cell.position] = cell.doubted(why, (), min(inputs & lost))
    return cells


def with_nothing_charged(cells: Cells, settled: Collection[Position]) -> Cells:
    faulty = (cell for cell in cells.values() if cell.verdict in (Verdict.SLIP, Verdict.MISSING))
    return cells | {
        cell.position: cell.doubted(_MISPLACED) for cell in faulty if cell.position not in settled
    }


def holding(cells: Collection[Cell], solution: Solution) -> list[Cell]:
    """The unsure cells that hold a student: those that are marked, or have made a marked cell wrong."""
    unsure = [cell for cell in cells if cell.verdict is Verdict.UNSURE and not solution.given[cell.j, cell.i]]
    felt = {origin for cell in cells if unsure and solution.marked[cell.j, cell.i] for origin in cell.origins}
    return [cell for cell in unsure if solution.marked[cell.j, cell.i] or cell.position in felt]


def about_cells(cells: Cells, solution: Solution) -> list[Reason]:
    by_reason: dict[Reason | None, list[Position]] = defaultdict(list)
    torn = None
    for cell in holding(cells.values(), solution):
        reason = cell.doubt
        if cell.is_in_doubt(Why.TWO_TABLES):  # One choice settles them all, so one example will do.
            reason = torn = torn or reason
        by_reason[reason].append(solution.recurrence.shown_at(cell.position))
    groups = list(by_reason.items())
    doubts = [
        f"cell {first}{f' and {len(others)} more' if others else ''}: {reason}"
        for reason, (first, *others) in groups[:_LISTED_DOUBTS]
    ]
    if more := sum(len(positions) for _, positions in groups[_LISTED_DOUBTS:]):
        doubts.append(f"{more} more cell{'s are' if more > 1 else ' is'} unsure")
    return list(map(Reason, doubts))


def _computed(cells: Cells, solution: Solution) -> list[Cell]:
    """The written cells that the scheme, and not the problem, gives."""
    return [cell for cell in cells.values() if cell.reading and cell.j and not solution.given[cell.j, cell.i]]


def _is_mostly_wrong(cells: Cells, solution: Solution) -> bool:
    computed = _computed(cells, solution)
    if computed and all(cell.diagnosis and cell.diagnosis.is_unexplained for cell in computed):
        return True  # However few they are, nothing shows that they answer this question.
    explained = (Cause.PRECISION, Cause.REPEATED)
    slips = sum(cell.verdict is Verdict.SLIP and cell.cause not in explained for cell in computed)
    has_both_sides = {cell.i for cell in computed} >= {1, solution.twin((1, 0))[0]}
    mirrored = 2 if solution.symmetric and has_both_sides else 1
    # A few slips can be most of a short table; then it takes nearly all, or a wrong start as well.
    starts_wrong = any(cell.j == 0 and cell.cause is Cause.ARITHMETIC for cell in cells.values())
    is_plenty = slips >= 4 or (slips == 3 and (len(computed) <= 4 or starts_wrong))
    # Most of a plate's equations hold for any plane, but then no value is right.
    is_adrift = solution.recurrence.is_one_row and not any(
        cell.verdict is Verdict.CORRECT for cell in computed
    )
    return is_plenty and (is_adrift or slips * mirrored > _MOSTLY_WRONG * len(computed))


def _rests_on_a_guess(cells: Cells, solution: Solution) -> bool:
    """Diffusion smooths an early error into a curve that anyone could draw, so it proves no work."""
    computed = _computed(cells, solution)
    shown = {0, *(cell.j for cell in computed)}
    unseen = any(cell.diagnosis and cell.diagnosis.in_gap and cell.j - 1 not in shown for cell in computed)
    return unseen and sum(cell.verdict is Verdict.CORRECT for cell in computed) < _HARDLY_ANY * len(computed)
