"""How much of a run the question explains: the values that are right, or follow from the run's own."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from grader.compare.diagnose.causes import figures
from grader.compare.follow.lapses import own_path
from grader.compare.precision import Precision
from grader.ingest import Reading
from grader.solve import Block, Matrix, Position, Solution, Vector

_FLOAT_NOISE = 2e-6  # Relative; what single precision leaves after a few hundred steps.
_MOST_DIGITS = 4.0  # No one value counts for more, since whole runs are chosen.
_MOVED = 3  # In allowances. A value that a step moves by less would follow under any method.
_UNIT = 1.02  # Cutting digits off can lose all but a trace of one unit.
_WITH_ROUNDED_INPUTS = 1.5  # In allowances.
# Credit for any explained value, and for one that follows but hardly moves.
_FOR_FITTING, _FOR_IDLING = 0.5, 0.25

FAIRLY, WELL, VERY_WELL, PLAINLY = 0.5, 0.6, 0.7, 0.8
"""How well a run is explained, as its `Support.share`."""


@dataclass(frozen=True)
class Support:
    explained: int = 0
    """Of the values after the first level that had to be worked out."""
    unexplained: int = 0
    sharp: int = 0
    """Explained to every digit written, which another accurate method seldom is."""
    keen: int = 0
    """The same with no allowance for single precision: RK4 can be that near the exact solution."""
    right: int = 0
    digits: float = 0
    """How many digits would have had to be guessed: 0.6088 is evidence, and 0, 1 and 0.5 are not."""
    credit: float = 0
    """The explained values of every kind, each counting up to 1 by how telling it is."""
    needless: int = 0
    """Wrong values that need not have been written: a sign that labels were taken for values."""
    starts_elsewhere: bool = False
    """The first level that it shows is wrong throughout, and so is all that follows."""

    @property
    def share(self) -> float:
        return self.explained / max(1, self.explained + self.unexplained)


def support_for(
    cells: Mapping[Position, Reading], solution: Solution, taken: Mapping[Position, Reading]
) -> Support:
    """`taken` holds the values that this run would continue."""
    numbers = {position: cell.number for position, cell in cells.items() if cell.number}
    if not numbers:
        return Support()
    i, j = np.array(list(numbers)).T
    values = np.array([number.value for number in numbers.values()])
    written = np.array([figures(number) for number in numbers.values()])
    decimals = np.array([12 if number.decimals is None else number.decimals for number in numbers.values()])
    with np.errstate(all="ignore"):
        last_digit = _unit(values, written, decimals)
        unit = np.fmax(last_digit, _FLOAT_NOISE * np.abs(values))
        asked = Precision.of(solution).allowance(values)
        # Too few digits are a slip, but one that leaves no doubt of what was meant.
        allowed = np.where(written > 1, np.fmax(asked, unit), asked)
        miss = np.abs(values - solution.u[j, i])
        right, sharp = miss < allowed, miss < np.fmin(unit, allowed)
        off, moved = _follow_through(values, (i, j), ~sharp, solution, taken)
        follows = (off < allowed) | (off < _WITH_ROUNDED_INPUTS * asked)
        telling = follows & (moved > _MOVED * allowed)
        sharp |= telling & (off < np.fmin(unit, allowed))
        reach = np.where(right, np.abs(values), moved) / np.where(sharp, np.fmin(unit, allowed), allowed)
        digits = np.fmin(np.log10(reach), written - 0.5).clip(0, _MOST_DIGITS)
    given, explained = solution.given[j, i], right | telling
    # Any method ends at the same answer, so that counts once, however many rows hold it.
    settled = (
        np.zeros(len(j), bool) if solution.limit is None else np.abs(values - solution.limit[i]) < allowed
    )
    again = settled & (j > j[settled].min(initial=len(solution.u)))
    explained &= ~again
    idling = np.where(again & right & solution.marked[j, i], 1, _FOR_IDLING * ((follows | right) & ~given))
    digits = np.where(explained & ~given & (values != 0) & (values != 1), digits, 0)
    computed = ~given & ((j > 0) | ~solution.marked[1:].any())
    # A value that stands unchanged from the start, as far from a heated end, says nothing either way.
    counts = computed & ~(right & (values == solution.u[0, i]) & (j > 0))
    unasked = np.isin(i, solution.nodes or i, invert=True) & bool(solution.recurrence.names)
    first = (j == j.min()) & ~solution.recurrence.fixed[i]
    return Support(
        explained=int((explained & counts).sum()),
        unexplained=int((~(right | follows) & counts).sum()),
        sharp=int((sharp & explained & counts).sum()),
        keen=int(((np.fmin(miss, off) < last_digit) & sharp & counts).sum()),
        right=int((right & counts).sum()),
        digits=float(sum(dict(zip(values[computed].tolist(), digits[computed], strict=True)).values())),
        credit=float(
            np.where(
                explained,
                np.fmin(1, _FOR_FITTING + digits / _MOST_DIGITS),
                idling,
            ).sum()
        ),
        needless=int((~right & (given | (j == 0) | (unasked & ~follows))).sum()),
        starts_elsewhere=bool(
            j.min() <= 1
            and not solution.recurrence.is_one_row
            and not (explained[first].any() or (right & counts & ~settled).any())
        ),
    )


def _unit(values: Vector, written: Vector, decimals: Vector) -> Vector:
    """Of the last digit that the run keeps, in places or in figures; trailing zeros may be dropped."""
    by_figures = 10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - written.max())
    unit = np.fmin(10.0 ** -decimals.astype(float), np.fmax(10.0 ** -float(decimals.max()), by_figures))
    return np.asarray(_UNIT * unit)


def _follow_through(
    values: Vector,
    at: tuple[Vector, Vector],
    wanted: NDArray[np.bool_],
    solution: Solution,
    taken: Mapping[Position, Reading],
) -> tuple[Vector, Vector]:
    """How far each `wanted` value is from following, allowing for rounded inputs; and how far it moved."""
    i, j = at
    off, moved = np.full(len(values), np.inf), np.zeros(len(values))
    levels = np.unique(j[wanted & (j > 0)]).tolist()
    if not levels:
        return off, moved
    recurrence = solution.recurrence
    low = 0 if recurrence.remembered_stages.any() else max(0, levels[0] - recurrence.memory)
    sound = solution.u[low : levels[-1] + 1].copy()
    table: Matrix = np.full(sound.shape, np.nan)
    for (node, level), cell in taken.items():
        if cell.number and low <= level <= levels[-1]:
            table[level - low, node] = cell.number.value
    inside = (j >= low) & (j <= levels[-1])
    table[j[inside] - low, i[inside]] = values[inside]
    table = solution.with_twins(table)
    if recurrence.remembered_stages.any():
        table = np.where(recurrence.optional, own_path(table, solution), table)
    misses, moves = np.full(table.shape, np.inf), np.zeros(table.shape)
    for level in levels:
        if (
            level > 1
            and (np.isnan(table[level - 1 - low]) & ~solution.given[level - 1])[recurrence.worked].all()
        ):
            continue
        before, mended = recurrence.before(table, level - low), recurrence.before(sound, level - low)
        block, row = recurrence.block(level), table[level - low]
        # A wrong value in a table is not always the value that was used next.
        for old in (mended, np.where(np.isnan(before), mended, before)):
            follow = block.advance(old)
            misses[level - low] = np.fmin(misses[level - low], _misses(block, old, row, follow))
        sound[level - low], moves[level - low] = follow, np.abs(row - old[-len(row) :])
    off[inside], moved[inside] = misses[j[inside] - low, i[inside]], moves[j[inside] - low, i[inside]]
    return off, moved


def _misses(block: Block, old: Vector, row: Vector, follow: Vector) -> Vector:
    slopes = block.slopes(old, follow)
    misses = np.abs(row - follow) / np.fmax(1, (1 + slopes.abs_gain.sum(axis=1)) / 2)
    if slopes.is_explicit:
        return np.asarray(misses)
    # One wrong equation spoils the row, but the others still hold.
    residual = block.residual(old, np.where(np.isnan(row), follow, row))
    return np.asarray(np.fmin(misses, np.abs(residual) / np.fmax(1, slopes.rounding)))
