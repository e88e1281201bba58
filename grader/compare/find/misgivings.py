"""Signs that a run is not the whole answer, or was cut out wrongly, so that a loss must wait for a person."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.find.anchors import anchors_in
from grader.compare.find.attempts import Attempt, agree
from grader.compare.find.candidates import candidate_of
from grader.compare.find.claims import is_alone, solves_the_problem
from grader.compare.find.patches import Submitted
from grader.compare.find.runs import Run, coverage, is_right
from grader.compare.find.singles import MAX_GUESSES, NEAR
from grader.compare.precision import Precision
from grader.compare.working import result_of
from grader.ingest import Place, Reading
from grader.solve import Position

_SCRAP = 0.5  # Among other work, less of the answer than this is more likely our failure than the student's.
_EXCERPT = 3  # Times its own numbers; a patch with more holds other things than its labels.
_CLOSE = 12  # In numbers: a row of a wide table.


def warnings_on(
    attempt: Attempt, readings: Mapping[Position, Reading], submitted: Submitted
) -> Iterator[str]:
    """`readings` are the attempt's values, with those that its working adds."""
    yield from (run.warning for run in attempt.runs if run.warning)
    if place := _other_final_value(attempt, submitted):
        yield f"the work gives more than one final value: another stands at {place}"
    filled = coverage(readings, attempt.solution)
    if filled < _SCRAP and (_is_an_excerpt(attempt) or not is_alone(attempt, submitted)):
        where = candidate_of(attempt).where
        yield f"only {filled:.0%} of the answer was found, in {where}; the rest may be among the other work"
    elif _is_out_of_step(attempt):
        yield f"{candidate_of(attempt).where} may be out of step, as a right value stands just beside it"
    elif _is_gleaned(attempt) and not is_alone(attempt, submitted):
        yield f"{candidate_of(attempt).where} was gathered from among other work, perhaps wrongly"
    elif _is_pieced_together(attempt):
        yield f"{candidate_of(attempt).where} was hard to read, and may have been pieced together wrongly"
    elif not solves_the_problem(attempt) and (found := _right_values_elsewhere(attempt, submitted)):
        where = candidate_of(attempt).where
        yield f"{where} may be other work, as right values that it lacks stand at {found.place}"


def _other_final_value(attempt: Attempt, submitted: Submitted) -> Place | None:
    """Where a value alone is the answer, a right one among several guesses is none."""
    solution, recurrence = attempt.solution, attempt.solution.recurrence
    if not recurrence.is_series or solution.marked.sum() != 1 or attempt.support.explained > 1:
        return None
    [(j, i)] = np.argwhere(solution.marked).tolist()
    own = attempt.cells.get((i, j))
    if not (own and own.number):
        return None
    allowed = float(Precision.of(solution).allowance(np.array(own.number.value)))
    name, time = recurrence.names[i].lower(), f"{recurrence.rows.points[j]:g}"
    for chain in (chain for chains in submitted.chains for chain in chains):
        is_final = re.sub(r"[\s_{}()]", "", chain.sides[0].text).lower() in (f"{name}{j}", name + time)
        if is_final and (result := result_of(chain)) and not agree(result, own, solution):
            return chain.place
    near = {
        round(gap): c
        for c in submitted.numbers
        if c.number and abs(gap := (c.number.value - own.number.value) / allowed) < NEAR
    }
    return next(iter(near.values())).place if len(near) > MAX_GUESSES else None


def _is_an_excerpt(attempt: Attempt) -> bool:
    return any(
        run.patch and len(run.patch.numbers) > _EXCERPT * (len(attempt.cells) + 2) for run in attempt.runs
    )


def _is_gleaned(attempt: Attempt) -> bool:
    """Whether an odd value has its place only by chance, where many numbers could have had it."""
    seed, *others = attempt.runs
    cuts = [run for run in others if not run.is_set_out or (run.patch and run.patch.is_listing)]
    unsound = cuts if seed.is_set_out else attempt.runs
    return attempt.solution.recurrence.has_lookalikes and any(
        _has_an_odd_value(run, attempt) for run in unsound
    )


def _has_an_odd_value(run: Run, attempt: Attempt) -> bool:
    """Among those that the attempt takes from it."""
    return any(
        not is_right((i, j), cell, attempt.solution)
        for (i, j), cell in run.cells.items()
        if attempt.cells[i, j] is cell and not attempt.solution.given[j, i]
    )


def _is_pieced_together(attempt: Attempt) -> bool:
    """Whether a picture's answer came in pieces, and odd values stand in one that we cut ourselves."""
    seed, *others = attempt.runs
    cuts = [run for run in attempt.runs if others and run.patch and run.patch.is_listing]
    cuts += [run for run in others if run.patch and run.patch is seed.patch and not run.is_labelled]
    return any(
        _has_an_odd_value(run, attempt) and any(c.place.box for c in run.cells.values()) for run in cuts
    )


def unplaced_beside(attempt: Attempt, submitted: Submitted) -> list[Reading]:
    """The numbers with which the attempt could go on: those of its own lines, and of a row next to them."""
    patches = [run.patch for run in attempt.runs if run.patch]
    own = {id(cell) for patch in patches for cell in patch.numbers}
    if attempt.solution.recurrence.names:
        times = {attempt.solution.recurrence.rows.points.item(j) for _, j in attempt.cells}
        own |= {id(c) for c in submitted.numbers if c.number and c.number.value in times}
    spans = [n for cell in attempt.cells.values() if (n := submitted.line_of(cell)) is not None]
    if not (patches and spans):
        return []
    first, last = min(spans), max(spans)
    usual = min(sum(cell.number is not None for cell in submitted.lines[n]) for n in spans)
    found: list[Reading] = []
    for n in {*spans, first - 1, last + 1} & set(range(len(submitted.lines))):
        line = submitted.lines[n]
        numbers = [cell for cell in line if cell.number]
        is_a_row = len(numbers) >= max(2, usual) and 3 * len(numbers) >= 2 * len(line)
        found += [cell for cell in numbers if id(cell) not in own and (n in spans or is_a_row)]
    return found


def _right_values_elsewhere(attempt: Attempt, submitted: Submitted) -> Reading | None:
    """The first of several that stand close together, as those of an answer that we failed to cut out do."""
    own = {id(cell) for run in attempt.runs if run.patch for cell in run.patch.numbers}
    own |= set(map(id, attempt.cells.values()))
    others = tuple(cell for cell in submitted.numbers if id(cell) not in own)
    written = {(a.i, a.j) for a in anchors_in([tuple(attempt.cells.values())], attempt.solution)}
    anchors = anchors_in([others], attempt.solution)
    telling = [a for a in anchors if a.j and a.weight > 3 and (a.i, a.j) not in written]
    for first, second in pairwise(telling):
        is_next = abs(first.i - second.i) + abs(first.j - second.j) == 1
        if is_next and 0 < second.column - first.column <= _CLOSE:
            return others[first.column]
    return None


def _is_out_of_step(attempt: Attempt) -> bool:
    """One stray number in a list without labels would push each later value into the next cell."""
    precision, key = Precision.of(attempt.solution), attempt.solution.u
    for run in attempt.runs:
        if run.is_labelled or not run.patch or len(run.patch.table.rows) > 1 < len(run.patch.table.rows[0]):
            continue
        left = [
            c.number.value
            for c in run.patch.numbers
            if id(c) not in run.sources and c.number and figures(c.number) > 2
        ]
        wrong = [
            key[j, i]
            for (i, j), c in run.cells.items()
            if c.number and not precision.agree(c.number.value, key[j, i])
        ]
        if any(precision.agree(np.array(left), right).any() for right in wrong):
            return True
    return False
