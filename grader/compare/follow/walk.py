"""Walks a table level by level, giving each cell its verdict and each slip its cause."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from grader.compare.diagnose.causes import Slip, diagnose, lacks_digits
from grader.compare.diagnose.hollow import repeated_levels, resolution
from grader.compare.follow.equation import equation_of
from grader.compare.follow.handover import across, hand_on
from grader.compare.follow.in_hand import InHand
from grader.compare.follow.level import JudgedLevel, judge
from grader.compare.follow.trial import Trials, Upsets
from grader.compare.precision import Precision
from grader.compare.reasons import Reason, Why
from grader.compare.verdicts import Cause, Cell, Cells, Diagnosis, Equation, Verdict
from grader.compare.written import Written
from grader.solve import Position, Recurrence, Solution, Vector

# So many values cut short at the same place are a habit, which then explains the smaller values too.
_HABIT = 3
_INTO_A_GAP = 6  # Levels. Within these a value may still be exact, and so have no rounding to allow for.


def follow_through(
    written: Written, solution: Solution, recurrence: Recurrence, upsets: Upsets | None = None
) -> Cells:
    """Every cell that is marked or written, for a student who used this `recurrence`."""
    with np.errstate(all="ignore"):
        return _Walk(written, solution, recurrence, upsets or {}).cells()


def _levels_to_judge(listed: list[int], upsets: Upsets) -> Iterator[tuple[int, range]]:
    """Each with those passed over before it: the middle of a long gap, where there is nothing to judge."""
    stops = {0, *listed, *(j for _, j in upsets)}
    near = sorted({k for j in stops for k in range(max(0, j - 1), min(j + _INTO_A_GAP, listed[-1]) + 1)})
    return ((j, range(before + 1, j)) for before, j in pairwise([-1, *near]))


class _Walk:
    def __init__(self, written: Written, solution: Solution, recurrence: Recurrence, upsets: Upsets) -> None:
        self.written, self.solution, self.recurrence, self.upsets = written, solution, recurrence, upsets
        self.precision = Precision.of(solution)
        self.values = written.values(solution.u.shape)
        self.values[~np.isfinite(solution.u)] = np.nan
        self.found: Cells = {}
        self.slips: dict[Position, Slip] = {}
        self.right_value_was_used: set[Position] = set()
        self.illegible = {
            p for p, reading in written.readings.items() if not reading.number
        } - written.settled

    def cells(self) -> Cells:
        solution, remembered = self.solution, self.recurrence.memory * self.values.shape[1]
        listed = solution.marked.copy()
        for i, j in self.written.readings:
            listed[j, i] = True
        listed &= np.isfinite(solution.u)
        shown = ~np.isnan(self.values)
        right = self.precision.agree(self.values, solution.u)
        flawless = not self.written.rivals and right[shown].all()
        if flawless and not self.written.focus:
            for j, i in np.argwhere(listed).tolist():
                self.found[i, j] = self._plain_cell(i, j, solution.u.item(j, i))
            return self.found

        repeated = repeated_levels(self.values, solution, self.precision)
        doubtful: dict[int, dict[int, list[float]]] = defaultdict(dict)
        for (i, j), rivals in self.written.rivals.items():
            if shown[j, i]:
                doubtful[j][i] = [rival.number.value for rival in rivals if rival.number]
        in_hand = InHand(np.zeros(remembered), np.zeros(remembered), [frozenset()] * remembered)
        has_slipped = False
        for j, skipped in _levels_to_judge(np.flatnonzero(listed.any(axis=1)).tolist(), self.upsets):
            if skipped:
                in_hand = across(skipped, in_hand, self.recurrence, self.precision)
            trials = Trials(self.recurrence, j, self.values[j], in_hand, self.precision, self.upsets)
            # An iteration that comes to rest by its own steps may do so sooner than the reference.
            repeats = j in repeated and (has_slipped or not self.recurrence.is_iteration)
            level = judge(trials, right[j], solution, repeats)
            has_slipped = bool(level.slips)
            self.right_value_was_used |= level.used_mended() | level.passed_over()
            for i in listed[j].nonzero()[0].tolist():
                self.found[i, j] = self._cell(i, level, repeats and not self.recurrence.optional[i])
            in_hand = hand_on(level, doubtful[j])
        self._diagnose()
        return self.found

    def _plain_cell(self, i: int, j: int, target: float) -> Cell:
        """The cell as it stands before any fault is looked for."""
        reading, expected = self.written.readings.get((i, j)), self.solution.u.item(j, i)
        if reading is None:
            return Cell(i, j, None, expected, Verdict.MISSING, target)
        cell = Cell(i, j, reading, expected, Verdict.CORRECT, target)
        if rivals := self.written.rivals.get((i, j)):
            both = " and ".join(f"{found.text} ({found.place})" for found in (reading, *rivals))
            return cell.doubted(Reason(f"two tables disagree: {both}", Why.TWO_TABLES), tuple(rivals))
        return cell if reading.number else cell.doubted(reading.doubt or f'"{reading.text}" is not a number')

    def _cell(self, i: int, level: JudgedLevel, repeated: bool) -> Cell:
        j, trial = level.trials.j, level.trial(i)
        cell = self._plain_cell(i, j, trial.follow.item(i))
        if (i, j) == self.written.focus:
            cell = replace(cell, equation=self._equation(i, level))
        if cell.verdict is not Verdict.CORRECT or not cell.reading or not cell.reading.number:
            return cell
        if i not in level.slips:
            if not level.origins[i]:
                return cell
            origins = tuple(sorted(level.origins[i], key=lambda position: position[::-1]))
            return Cell(
                i, j, cell.reading, cell.expected, Verdict.CARRIED, cell.target, None, origins, cell.equation
            )

        targets = [*filter(math.isfinite, level.targets(i)), cell.expected]
        allowance = float(trial.allowance[i])
        acceptable = tuple((target, allowance) for target in targets)
        equation = self._equation(i, level)
        cell = replace(cell, equation=equation, acceptable=acceptable)
        assert cell.reading and cell.reading.number
        if cell.reading.doubt:
            return cell.doubted(
                Reason(cell.reading.doubt, Why.UNPLACED if cell.reading.is_unplaced else Why.OTHER)
            )
        # A value that could not be read may be a slip that this cell only carries.
        for term in equation.cited if equation else ():
            if term.cell in self.illegible and not self.solution.given[term.cell[::-1]]:
                why = f"it depends on cell {self.recurrence.shown_at(term.cell)}, which could not be read"
                return cell.doubted(why, (), term.cell)
        has_a_rate = (
            j and self.recurrence.rows.variable and i in trial.block.rule.calls and self.recurrence.worked[i]
        )
        misplaced = list(self._with_wrong_neighbours(i, j, trial.old)) if has_a_rate else ()
        slip = Slip(cell.reading.number, targets, allowance, equation, self.precision, misplaced)
        self.slips[i, j] = slip
        diagnosis = None
        if repeated and not lacks_digits(replace(slip, targets=[cell.expected])):
            diagnosis, targets = Diagnosis(Cause.REPEATED), [cell.expected]
        elif i in level.unseen and not lacks_digits(slip):
            diagnosis = Diagnosis(Cause.ARITHMETIC, in_gap=True)
        return replace(cell, verdict=Verdict.SLIP, target=targets[0], diagnosis=diagnosis)

    def _with_wrong_neighbours(self, i: int, j: int, old: Vector) -> Iterator[tuple[float, Diagnosis]]:
        """A step from the values before the last, or with only its calls taken there, or one step out."""
        recurrence, term = self.recurrence, (i, j - 1)
        block, times = recurrence.block(j), recurrence.rows.points.tolist()
        if j > 1 and recurrence.memory == 1:
            own, key = (recurrence.before(table, j - 1) for table in (self.values, self.solution.u))
            before, earlier = np.where(np.isnan(own), key, own), replace(block, at=times[j - 2])
            rebased = block.rule.gain[i] @ (old - before)
            for used, added in ((block, 0), (block, rebased), (earlier, rebased)):
                yield used.advance(before).item(i) + added, Diagnosis(Cause.WRONG_NEIGHBOUR, term, (i, j - 2))
        for time in (times[j], times[j - 2]) if j > 1 else (times[j],):
            value = replace(block, at=time).advance(old).item(i)
            yield value, Diagnosis(Cause.WRONG_NEIGHBOUR, term, time=time)

    def _equation(self, i: int, level: JudgedLevel) -> Equation | None:
        j, trial = level.trials.j, level.trial(i)
        if self.solution.given[j, i] or not (j or self.recurrence.first_block):
            return None
        return equation_of((i, j), trial, self.recurrence, self.written.readings)

    def _diagnose(self) -> None:
        readings = self.written.readings
        table = {position: reading.number.value for position, reading in readings.items() if reading.number}
        habit = self._habit() if len(self.slips) >= _HABIT else None
        for position, slip in self.slips.items():
            cell = self.found[position]
            if cell.diagnosis:
                continue
            if habit is not None and lacks_digits(slip, habit):
                diagnosis = Diagnosis(Cause.PRECISION)
            else:
                diagnosis = diagnose(slip, position in self.right_value_was_used, self.written.working, table)
            self.found[position] = replace(cell, diagnosis=diagnosis)

    def _habit(self) -> int | None:
        """How many decimals the student writes, if that is too few."""
        # A spreadsheet can round to two decimals and still show four.
        needed = resolution(self.values[:, self.recurrence.worked])
        cut_short = {slip.number.value for slip in self.slips.values() if lacks_digits(slip, needed)}
        if len(cut_short) >= _HABIT and max(map(abs, cut_short)) >= 10.0 ** (1 - needed):
            return needed
        short = Counter(slip.number.decimals for slip in self.slips.values() if lacks_digits(slip))
        return next((decimals for decimals, count in short.most_common(1) if count >= _HABIT), None)
