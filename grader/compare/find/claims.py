"""How strong a claim an attempt has to be the answer."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.diagnose.misconceptions import WRONG_INITIAL, diagnose_method
from grader.compare.find.attempts import Attempt
from grader.compare.find.headings import Heading
from grader.compare.find.patches import Submitted
from grader.compare.find.support import FAIRLY, PLAINLY, support_for
from grader.compare.follow.allowances import mark
from grader.compare.precision import Precision
from grader.compare.verdicts import Cause, Cells, Verdict
from grader.compare.written import Written
from grader.ingest import Place, reading
from grader.solve import Solution, nearer_the_truth

_ENOUGH_DIGITS = (
    4.5  # More than one value can give, or than the thousands of numbers in a report hit by chance.
)
_IN_A_PICTURE = 2.0  # A lost cell shifts the rest of its line, which can then fit a few short values.
_PER_LABEL = 1.0
_MAX_DIAGNOSED = 8
_OF_THE_KEY = 0.8  # Of a flawless answer's digits, where those are not enough.
_MOST_OF_IT, _WORTH_FITTING = 0.5, 0.4  # Shares of the answer.


class Claim(IntEnum):
    OTHER_WORK = 0
    ALONE = 1
    """Little in it is explained, but it is laid out as the answer, and nothing else was handed in."""
    MISCONCEIVED = 2
    """It follows from a changed method or another start."""
    FOLLOWS = 3


def claim_of(attempt: Attempt, attempts: Sequence[Attempt], submitted: Submitted) -> Claim:
    seed, is_against = attempt.runs[0], attempt.heading[0] is Heading.AGAINST
    is_laid_out = seed.is_labelled or seed.is_shapely
    if not attempt.coverage:
        return Claim.OTHER_WORK
    if follows_the_method(attempt):
        if is_against and not _could_only_be_ours(attempt):
            return Claim.OTHER_WORK
        has_rivals = sum(map(follows_the_method, attempts)) > 1
        if attempt.support.starts_elsewhere and any(map(_starts_as_set, attempts)):
            return Claim.OTHER_WORK
        if attempt.support.starts_elsewhere or (has_rivals and _misconception(attempt)):
            return Claim.OTHER_WORK if is_against else Claim.MISCONCEIVED
        return Claim.FOLLOWS
    if is_against or any(one.coverage > _MOST_OF_IT and solves_the_problem(one) for one in attempts):
        return Claim.OTHER_WORK
    is_set_out = is_laid_out and not _is_a_poor_cut(attempt)
    is_one = (is_set_out or (attempt.support.right and attempt.support.digits > 1)) and is_alone(
        attempt, submitted
    )
    is_contested = not is_one or any(one.coverage for one in attempts if one is not attempt)
    is_whole = is_laid_out or attempt.coverage == 1
    if is_contested and is_whole and attempts.index(attempt) < _MAX_DIAGNOSED and _misconception(attempt):
        return Claim.MISCONCEIVED
    return Claim.ALONE if is_one else Claim.OTHER_WORK


def reconsidered(attempt: Attempt) -> Attempt:
    """A table worked by another method is far from the key every way round, but sound in one."""
    seed = attempt.runs[0]
    if not seed.others or len(attempt.runs) > 1:
        return attempt
    ways = [attempt] if seed.is_labelled or seed.is_shapely else []
    is_a_grid = not attempt.solution.recurrence.is_series
    ways += [Attempt((run,), attempt.solution) for run in seed.others]
    return next(
        (one for one in ways if _misconception(one) not in (None, WRONG_INITIAL)),
        ways[0] if is_a_grid else attempt,
    )


def follows_the_method(attempt: Attempt) -> bool:
    """Most of it is explained, by more than chance; a short question has only a few digits to offer."""
    support, seed = attempt.support, attempt.runs[0]
    labels = _PER_LABEL * (seed.is_labelled or seed.patch is None) + (attempt.heading[0] is Heading.FOR)
    needed = min(_ENOUGH_DIGITS, _OF_THE_KEY * _digits_in_the_key(attempt.solution))
    is_pictured = any(cell.place.box for cell in seed.cells.values())
    if is_pictured and seed.patch and seed.patch.is_listing and not labels:
        needed = max(needed, _IN_A_PICTURE)
    return support.share >= FAIRLY and support.digits + labels >= needed


def solves_the_problem(attempt: Attempt) -> bool:
    """It follows the method from the start that was set, and no heading says that it is something else."""
    return (
        follows_the_method(attempt)
        and not attempt.support.starts_elsewhere
        and attempt.heading[0] is not Heading.AGAINST
    )


def has_a_loss(attempt: Attempt) -> bool:
    return any(cell.verdict is Verdict.SLIP for cell in _marked(attempt).values())


def is_alone(attempt: Attempt, submitted: Submitted) -> bool:
    """Whether the submission holds hardly a telling number outside this attempt's own patches."""
    own = [
        *attempt.cells.values(),
        *(cell for run in attempt.runs if run.patch for cell in run.patch.numbers),
    ]
    values = {cell.number.value for cell in own if cell.number}
    if drawing := attempt.solution.recurrence.drawing:  # The edges of a plate, to however many decimals.
        values |= {round(edge, places) for edge in drawing.known.ravel().tolist() for places in range(7)}
    numbers = (cell.number for cell in submitted.numbers if cell.number)
    others = {
        n.value for n in numbers if n.value not in values and not n.value.is_integer() and figures(n) > 2
    }
    return len(others) < max(3, attempt.solution.marked.sum() / 4)


def _is_a_poor_cut(attempt: Attempt) -> bool:
    """Our own cut must be whole. Any few short numbers can fill one column, unless they are a table."""
    patch, is_partial = attempt.runs[0].patch, attempt.coverage < 1
    told = sum(figures(cell.number) > 1 for cell in attempt.cells.values() if cell.number)
    is_slight = attempt.solution.recurrence.is_series and 2 * told < len(attempt.cells)
    return (is_partial or is_slight) if patch and patch.is_listing else (is_partial and is_slight)


def _starts_as_set(attempt: Attempt) -> bool:
    """However much is wrong with it, it is whole and has more than its first step to show."""
    support = attempt.support
    return (
        attempt.coverage == 1
        and support.explained > 1
        and support.digits > 0
        and (follows_the_method(attempt) or not attempt.solution.recurrence.has_lookalikes)
        and not support.starts_elsewhere
        and attempt.heading[0] is not Heading.AGAINST
    )


def _could_only_be_ours(attempt: Attempt) -> bool:
    """A heading can be misplaced or mistaken; the exact solution would not have this method's own error."""
    if attempt.solution.recurrence.is_iteration:  # No exact solution or error comes in these steps.
        return attempt.support.share > PLAINLY and attempt.support.digits > 2 * _ENOUGH_DIGITS
    finer = nearer_the_truth(attempt.solution)
    return (
        attempt.is_sharp
        and finer is not None
        and 2 * support_for(attempt.cells, finer, {}).right < attempt.support.right
    )


@lru_cache(maxsize=16)
def _misconception(attempt: Attempt) -> str | None:
    if not _could_be_a_solution(attempt):
        return None
    cells = _marked(attempt)
    if any(cell.cause is Cause.REPEATED for cell in cells.values()):
        return None
    found = diagnose_method(Written(attempt.cells), cells, attempt.solution)
    return found[0].name if found else None


def _could_be_a_solution(attempt: Attempt) -> bool:
    """Fitting a method takes long, so stray numbers are turned away first."""
    levels = {j for _, j in attempt.cells}
    told = sum(figures(cell.number) > 1 for cell in attempt.cells.values() if cell.number)
    seed = attempt.runs[0]
    is_set_out = (
        seed.is_labelled
        or any(j + 1 in levels for j in levels)
        or (seed.patch is not None and not seed.patch.is_listing)
    )
    return is_set_out and attempt.coverage >= _WORTH_FITTING and told >= max(3, len(attempt.cells) / 4)


@lru_cache(maxsize=16)
def _marked(attempt: Attempt) -> Cells:
    return mark(Written(attempt.cells), attempt.solution)


@lru_cache(maxsize=2)
def _digits_in_the_key(solution: Solution) -> float:
    """What a flawless answer, with no trailing zeros, would have to show for itself."""
    precision = Precision.of(solution)
    levels, nodes = (axis[-20:].tolist() for axis in np.nonzero(solution.marked))
    texts = {
        (i, j): f"{float(precision.format(solution.u[j, i])):.12g}"
        for i, j in zip(nodes, levels, strict=True)
    }
    cells = {position: cell for position, text in texts.items() if (cell := reading(text, Place("")))}
    return support_for(cells, solution, {}).digits
