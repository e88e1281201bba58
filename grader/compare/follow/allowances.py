"""Marks the values on the grid: follow-through first, then the allowances that a fair examiner makes."""

from collections import Counter
from dataclasses import replace

import numpy as np

from grader.compare.follow.lapses import with_lapses
from grader.compare.follow.stages import with_stages_blamed
from grader.compare.follow.walk import follow_through
from grader.compare.precision import Precision
from grader.compare.verdicts import Cause, Cell, Cells, Verdict
from grader.compare.written import Written
from grader.solve import Position, Solution


def mark(written: Written, solution: Solution) -> Cells:
    """The verdict on every cell that is marked or written, in order of level and node."""
    whole = _with_mirror_image(written, solution)
    cells = _followed(whole, solution)
    if whole.stages and _faults(cells):
        staged = _followed(replace(whole, readings={**whole.stages, **whole.readings}), solution)
        cells = with_stages_blamed(cells, staged, whole.stages.keys())
    mirrored = whole.readings.keys() - written.readings.keys()
    if mirrored and not any(solution.marked[j, i] for i, j in mirrored) and _faults(cells):
        # The other half was not asked for, so it may well have been computed, and have gone its own way.
        slips = (at for at, cell in cells.items() if cell.verdict is Verdict.SLIP)
        once = len({min(at, solution.twin(at)) for at in slips})
        cells = alone if _faults(alone := _followed(written, solution)) < once else cells
    if solution.symmetric:
        cells = _with_one_blank_charged_once(
            _mirrored_slips_carried(cells, written, solution), written, solution
        )
    return _with_level_0_excused(_with_corners_allowed(cells, solution), solution)


def _followed(written: Written, solution: Solution) -> Cells:
    """With the rounding of the weights, the lapses and the unseen errors that leave the fewest slips."""
    plain = follow_through(written, solution, solution.recurrence)
    recurrence, cells = solution.recurrence, plain
    for rounded in solution.roundings if _faults(cells) else ():
        if _faults(cells) and _faults(other := follow_through(written, solution, rounded)) < _faults(cells):
            recurrence, cells = rounded, other
    stories = [with_lapses(cells, written, solution, recurrence)]
    if cells is not plain:  # Rounded weights may only have hidden some of an unseen error, by chance.
        stories.append(with_lapses(plain, written, solution, solution.recurrence))
    return min(stories, key=_faults)


def _faults(cells: Cells) -> int:
    return sum(cell.verdict is Verdict.SLIP for cell in cells.values())


def _with_mirror_image(written: Written, solution: Solution) -> Written:
    if not solution.symmetric:
        return written
    if sum(not solution.given[j, i] for i, j in written.readings) < 2 < solution.marked.sum():
        return written  # One value earns one share.
    values = written.values(solution.u.shape)
    # From a slip on one side onward the table is no longer symmetric, and a blank has no mirror image.
    lopsided = np.count_nonzero(
        np.abs(values - solution.reflected(values)) > 3 * Precision.of(solution).allowance(values), axis=1
    )
    nodes = {i for i, _ in written.readings}
    twins = {
        position: twin
        for position in written.readings
        if (twin := solution.twin(position)) not in written.readings
        and not (lopsided[twin[1]] and twin[0] in nodes)
    }
    mirrored = {twin: written.readings[position] for position, twin in twins.items()}
    rivals = {
        twin: written.rivals[position] for position, twin in twins.items() if position in written.rivals
    }
    return replace(
        written,
        readings={**mirrored, **written.readings},
        rivals={**rivals, **written.rivals},
        settled=written.settled | {twin for position, twin in twins.items() if position in written.settled},
    )


def _mirrored_slips_carried(cells: Cells, written: Written, solution: Solution) -> Cells:
    """A slip and its mirror image are one mistake; a mirror image that was left out is none."""
    originals: dict[Position, Position] = {}
    for position, cell in cells.items():
        twin = cells.get(solution.twin(position))
        if twin is None or twin is cell or not (cell.reading and twin.reading):
            continue
        copied = position not in written.readings or (
            twin.position in written.readings
            and twin.i < cell.i
            and twin.verdict is cell.verdict is Verdict.SLIP
            and cell.cause is not Cause.REPEATED
            and _value(cell) == _value(twin)
        )
        if copied:
            originals[position] = twin.position

    result: Cells = {}
    for position, cell in cells.items():
        if position not in written.readings and position in originals:
            if solution.marked[position[::-1]]:
                result[position] = Cell(*position, None, cell.expected, Verdict.CORRECT, cell.target)
        elif position in originals:
            origins: tuple[Position, ...] = (originals[position],)
            result[position] = replace(cell, verdict=Verdict.CARRIED, diagnosis=None, origins=origins)
        elif cell.origins:
            origins = tuple(dict.fromkeys(originals.get(origin, origin) for origin in cell.origins))
            result[position] = replace(cell, origins=origins)
        else:
            result[position] = cell
    # Of two twins, the one that was not written may be the one that the walk blamed.
    for position, original in originals.items():
        if cells[position].verdict is Verdict.SLIP and cells[original].verdict is Verdict.CARRIED:
            result[original] = replace(cells[position], i=original[0], equation=cells[original].equation)
    return result


def _with_one_blank_charged_once(cells: Cells, written: Written, solution: Solution) -> Cells:
    """In half of a symmetric table, a level's only blank is not missing from the other half too."""
    nodes = {i for i, _ in written.readings}
    missing = [cell for cell in cells.values() if cell.verdict is Verdict.MISSING]
    in_level = Counter(cell.j for cell in missing)
    levels = {j for i, j in written.readings if not solution.given[j, i]}
    return cells | {
        cell.position: replace(cell, verdict=Verdict.CORRECT)
        for cell in missing
        if in_level[cell.j] == 2
        and cell.j in levels
        and cell.i not in nodes
        and solution.twin(cell.position)[0] in nodes
    }


def _value(cell: Cell) -> float:
    return cell.reading.number.value if cell.reading and cell.reading.number else np.nan


def _with_corners_allowed(cells: Cells, solution: Solution) -> Cells:
    """Books differ on what to print in a corner, so it is a slip only if it was computed with."""
    for node, printed in solution.recurrence.corners.items():
        cell = cells.get((node, 0))
        if cell is None or cell.verdict is not Verdict.SLIP:
            continue
        used = any(cell.position in other.origins and other.j for other in cells.values())
        if not used and Precision.of(solution).agree(np.array(_value(cell)), np.array(printed)).any():
            for other in (cell, *(other for other in cells.values() if cell.position in other.origins)):
                cells[other.position] = replace(other, verdict=Verdict.CORRECT, diagnosis=None, origins=())
    return cells


def _with_level_0_excused(cells: Cells, solution: Solution) -> Cells:
    """It may be left out beside work that used it: half a level of sound values, and more than one."""
    first = [cells[i, 0] for i in np.flatnonzero(solution.marked[0]).tolist()]
    if not (first and solution.marked[1:].any() and all(cell.verdict is Verdict.MISSING for cell in first)):
        return cells
    later = [cell for cell in cells.values() if cell.j and not solution.given[cell.j, cell.i]]
    sound = sum(
        cell.verdict not in (Verdict.SLIP, Verdict.MISSING) or cell.cause in (Cause.PRECISION, Cause.COPYING)
        for cell in later
    )
    if sound >= max(1, min(max(2, len(first) / 2), len(later) - 1)):
        cells.update({cell.position: replace(cell, verdict=Verdict.CORRECT) for cell in first})
    return cells
