"""Explains several slips by one error in a cell that is not written.

Where some nodes are never shown, or the method remembers an unwritten level, such an error shows again and
again, in a known pattern of which only the size is free.
So it is believed only if it accounts for two slips or more.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from grader.compare.follow.trial import Upsets, block_with
from grader.compare.follow.walk import follow_through
from grader.compare.precision import Precision
from grader.compare.verdicts import Cause, Cell, Cells, Diagnosis, Verdict
from grader.compare.written import Written
from grader.solve import Matrix, Position, Recurrence, Solution

_MAX_ERRORS, _MAX_PLACES, _MAX_SLIPS, _TRIED = 3, 600, 12, 4
_LINGERS = 24
_NEWTON_STEPS, _SETTLED = 12, 0.01
_ROUNDING = 1.5  # In allowances: what it leaves of an equation, for each unit of weight in it.


def with_unseen_errors(cells: Cells, written: Written, solution: Solution, recurrence: Recurrence) -> Cells:
    """`cells` are the verdicts without any."""
    if not _slips(cells):
        return cells
    values = written.values(solution.u.shape)
    blank = np.isnan(values) & recurrence.worked
    # Where whole levels are unwritten, the next one that is shows the error, and is all that the rest needs.
    has_partial_levels = (blank.any(axis=1) & (~blank & recurrence.worked).any(axis=1)).any()
    # A stage may go into several unknowns, or into several steps.
    spreads = recurrence.remembered_stages.any() or (recurrence.stages and not recurrence.is_series)
    reach = 2 * recurrence.memory * len(recurrence.unknowns)  # Of two such errors.
    if not (
        has_partial_levels
        or (spreads and 1 < len(_slips(cells)) <= reach)
        or (recurrence.memory > 1 and blank.any())
    ):
        return cells
    upsets: dict[Position, float] = {}
    blamed: list[tuple[Cell, Upsets]] = []
    with np.errstate(all="ignore"):
        for _ in range(_MAX_ERRORS):
            errors = _likely_errors(
                _slips(cells), values, set(written.readings), upsets, solution, recurrence
            )
            trials = (
                (error, follow_through(written, solution, recurrence, {**upsets, **error}))
                for error in errors
            )
            stories = [(error, after, _culprit(error, cells, after)) for error, after in trials]
            sound = [(error, after, culprit) for error, after, culprit in stories if culprit]
            if not sound:
                break
            error, cells, culprit = min(sound, key=lambda one: (len(_slips(one[1])), bool(one[2].reading)))
            upsets |= error
            blamed.append((culprit, error))
        for culprit, error in blamed:
            cells = charged_to(culprit, _effect_of(error, solution, recurrence), cells, solution)
    return cells


def _slips(cells: Cells) -> list[Position]:
    odd = (cell for cell in cells.values() if cell.verdict is Verdict.SLIP)
    return [cell.position for cell in odd if cell.cause not in (Cause.PRECISION, Cause.REPEATED)]


def _culprit(error: Upsets, before: Cells, after: Cells) -> Cell | None:
    """The blank in which it lies, if that is charged anyway; else the cell in which it first shows."""
    was, still = _slips(before), set(_slips(after))
    mended, saved = [position for position in was if position not in still], len(was) - len(still)
    blank = before.get(next(iter(error)))
    if blank and blank.verdict is Verdict.MISSING:
        is_alone = all(cell.reading for cell in before.values() if cell.j == blank.j and cell is not blank)
        if saved > 1 or (saved == 1 and is_alone and mended[0][1] == blank.j):
            return blank
    if saved < 2:
        return None
    return replace(before[mended[0]], diagnosis=Diagnosis(Cause.ARITHMETIC, in_gap=True))


def charged_to(culprit: Cell, effect: Matrix, cells: Cells, solution: Solution) -> Cells:
    precision = Precision.of(solution)
    moved = np.abs(effect) > 0.5 * precision.unit(solution.u)
    carried = {
        position: replace(cell, verdict=Verdict.CARRIED, origins=(*cell.origins, culprit.position))
        for position, cell in cells.items()
        if cell.verdict in (Verdict.CORRECT, Verdict.CARRIED) and moved[cell.j, cell.i]
        if cell.reading and cell.reading.number
        if not precision.agree(cell.reading.number.value, cell.expected)
    }
    return cells | carried | {culprit.position: culprit}


def _effect_of(error: Upsets, solution: Solution, recurrence: Recurrence) -> Matrix:
    effect = np.zeros(solution.u.shape)
    for j in range(min(j for _, j in error), len(effect)):
        old = recurrence.before(solution.u, j)
        moved = block_with(error, recurrence, j).advance(old + recurrence.before(effect, j))
        effect[j] = moved - recurrence.block_of(j).advance(old)
    return effect


def _likely_errors(
    slips: list[Position],
    values: Matrix,
    taken: set[Position],
    upsets: Upsets,
    solution: Solution,
    recurrence: Recurrence,
) -> Iterator[Upsets]:
    """Each place is given the size that mends one slip, and is judged by what that leaves of the others."""
    if not (slips := slips[:_MAX_SLIPS]):
        return
    # In levels. An error crosses a node in each, and with a memory it lives on through unwritten ones.
    reach = values.shape[1] + (_LINGERS if recurrence.memory > 1 else 0)
    levels = range(max(0, slips[0][1] - reach), slips[-1][1] + 1)
    values, nodes = values[: levels.stop + reach], recurrence.unknowns
    nodes = (
        nodes
        if recurrence.is_series and not recurrence.remembered_stages.any()
        else [*nodes, *recurrence.stages]
    )
    taken = taken | upsets.keys()
    places = [[(i, j)] for j in levels for i in nodes if (i, j) not in taken and solution.exists[j, i]]
    if solution.symmetric:
        places += [
            [(i, j), twin]
            for [(i, j)] in places
            if (twin := solution.twin((i, j))) > (i, j) and [twin] in places
        ]
    if not (places := places[:_MAX_PLACES]):
        return
    misses = _misses(values, places, upsets, solution, recurrence)
    seen = misses[np.isfinite(misses).all(axis=2)]
    actual, patterns = seen[:, :1], seen[:, 1:]
    fits = []
    for i, j in slips:
        guesses = np.nan_to_num(misses[j, i, 0] / misses[j, i, 1:], posinf=0, neginf=0)
        near = patterns * (np.abs(actual - guesses * patterns) < 3)
        sizes = np.nan_to_num((near * actual).sum(axis=0) / (near * near).sum(axis=0))
        left = np.minimum((actual - sizes * patterns) ** 2, 1).sum(axis=0)
        fits += [(float(left[n]), n, float(sizes[n])) for n in np.flatnonzero(guesses * sizes).tolist()]
    best: dict[int, float] = {}
    for _, n, amount in sorted(fits):
        best.setdefault(n, amount)
    for n, amount in list(best.items())[:_TRIED]:
        j = next(j for _, j in slips if j >= places[n][0][1])
        if recurrence.block_of(j).rule.calls:
            amount = _refined(amount, places[n], values[: j + 1], upsets, solution, recurrence)
        yield dict.fromkeys(places[n], amount)


def _refined(
    amount: float,
    place: list[Position],
    values: Matrix,
    upsets: Upsets,
    solution: Solution,
    recurrence: Recurrence,
) -> float:
    """Where a step is not linear, its slopes give only a first guess. A step that overshoots is halved."""
    best, step = 0.0, amount
    least = np.nansum(_misses(values, [place], upsets, solution, recurrence)[-1, :, 0] ** 2)
    for _ in range(_NEWTON_STEPS):
        with_it = {**upsets, **dict.fromkeys(place, best + step)}
        left, slope = np.nan_to_num(_misses(values, [place], with_it, solution, recurrence)[-1]).T
        if not left @ left < least:
            step /= 2
            continue
        best, least = best + step, left @ left
        step = float(np.nan_to_num(left @ slope / (slope @ slope), posinf=0, neginf=0))
        if abs(step) ** 2 * (slope @ slope) < _SETTLED:
            break
    return best + step


def _misses(
    values: Matrix, places: list[list[Position]], upsets: Upsets, solution: Solution, recurrence: Recurrence
) -> Matrix:
    """By level and node: how far each written cell is from its own equation, in what rounding allows.

    Along the last axis, the table's own miss is followed by that which a unit error in each place would give.
    """
    count, precision = 1 + len(places), Precision.of(solution)
    misses = np.full((*values.shape, count), np.nan)
    old = np.zeros((recurrence.memory * values.shape[1], count))
    errors = np.zeros(misses.shape)
    for n, place in enumerate(places, 1):
        for i, j in place:
            errors[j, i, n] = 1
    for j, row in enumerate(values):
        block, blank, own = block_with(upsets, recurrence, j), np.isnan(row), old[:, 0]
        filled = block.filled(own, row, block.advance(own))
        slopes = block.slopes(own, filled)
        a, right, new = slopes.a, slopes.b @ old + errors[j], np.zeros((len(row), count))
        new[blank] = np.linalg.pinv(a[np.ix_(blank, blank)]) @ right[blank]
        misses[j] = right - a @ new
        misses[j, :, 0], new[:, 0] = block.residual(own, filled), filled
        misses[j] /= (_ROUNDING * slopes.rounding * precision.allowance(row))[:, None]
        misses[j, blank], old = np.nan, recurrence.onward(old, new)
    return misses
