"""Handwritten working as a run. Its labels are only half legible, so the results are placed by their order.

Among all the results on the page, a thread is the sequence that best goes through the cells in turn.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from grader.compare.diagnose.causes import figures
from grader.compare.find.bands import SHORTEST, columns_of
from grader.compare.find.runs import Run
from grader.compare.find.support import support_for
from grader.compare.precision import Precision
from grader.ingest import Document, Reading
from grader.solve import Position, Solution, Vector

_UNPLACED = "we cannot tell that this line of the working is the one that gives it"

_BEAM, _OUT_OF_REACH, _MAX_CELLS = 16, 15, 300
_EXTRA_ROWS, _MAX_NUMBERED = 2, 16  # Past an iteration's stop; and nodes, if every numbering is to be tried.
_MAX_NUMBERS = 400  # More are a program's output, whose tables are cut out well enough.
_RARE = 300  # In allowances.
_RESULTS_IN_A_STEP = 6
_AHEAD = 70  # In numbers: how far the next step may lie from the last.
# What a number counts for as the result of a step. A value that fits counts one for each figure, up to four.
_RESEMBLES, _USED_AGAIN, _UNEXPLAINED, _SHOWS_INPUT, _PER_NUMBER_PASSED = 1.6, 0.6, -0.3, 0.5, 0.01
_PER_CELL = 0.1  # So that of two threads with the same support, the fuller is taken.
_FITS, _NEARLY = 1.5, 10  # In allowances: since its inputs were rounded, and if they were rounded too far.
_FIRST_FIGURE = 0.7  # It counts for less than the others.


@dataclass(frozen=True)
class _Number:
    reading: Reading
    value: float
    figures: int
    is_result: bool
    operands: tuple[float, ...]
    """The numbers that lead up to it."""


@dataclass(frozen=True)
class _Thread:
    weight: float = 0
    last: int = -1
    numbers: dict[Position, _Number] = field(default_factory=dict)
    mended: dict[Position, float] = field(default_factory=dict)
    """What each value that does not fit should have been."""
    sure: frozenset[Position] = frozenset()
    """Those of them that are the step's result beyond doubt."""


def threads_in(documents: Sequence[Document], solution: Solution) -> list[Run]:
    """That of the results; and for a single unknown, that of the column in which its values stand."""
    numbers, recurrence = list(_numbers_in(documents)), solution.recurrence
    is_a_page = bool(recurrence.names) and len(numbers) <= _MAX_NUMBERS
    threads = [_thread(numbers, solution)] if is_a_page or any(number.is_result for number in numbers) else []
    if is_a_page and recurrence.is_series:
        results = {id(number.reading): replace(number, is_result=True) for number in numbers}
        columns = columns_of([number.reading for number in numbers], solution)
        found = (_thread([results[id(cell)] for cell in column], solution) for column in columns)
        sound = (thread for thread in found if thread and thread.support.explained >= SHORTEST)
        threads.append(max(sound, key=lambda thread: thread.weight, default=None))
    return list(filter(None, threads))


def _thread(numbers: Sequence[_Number], solution: Solution) -> Run | None:
    to_work = ~solution.given & ~solution.recurrence.optional & np.isfinite(solution.u)
    wanted = [(i, j) for j, i in np.argwhere(to_work[: solution.last + 1 + _EXTRA_ROWS]).tolist()]
    if not numbers or len(wanted) > _MAX_CELLS:
        return None
    search, first = _Search(numbers, solution), {position for position in wanted if not position[1]}
    best = search.best(wanted)
    if 0 < len(first & best.numbers.keys()) < len(first):  # Level 0 is taken whole or not at all.
        best = search.best([position for position in wanted if position not in first])
    placed = _placed(best, [number for number in numbers if number.is_result], solution)
    cells = {
        position: found
        if position in placed or found.doubt
        else replace(found, doubt=_UNPLACED, is_unplaced=True)
        for position, found in ((position, number.reading) for position, number in best.numbers.items())
    }
    support = support_for(cells, solution, {})
    return Run(cells, support, support.credit + _PER_CELL * len(cells)) if support.explained else None


def is_worked(thread: Run) -> bool:
    """Otherwise it is only values that stand in the right order, as in a table that we failed to set out."""
    return 2 * sum(not cell.is_unplaced for cell in thread.cells.values()) >= len(thread.cells)


def _placed(thread: _Thread, results: Sequence[_Number], solution: Solution) -> set[Position]:
    """The cells that may be charged. The others are no results, or may belong to some other sum."""
    order = {id(number): n for n, number in enumerate(results)}
    at = {position: order[id(number)] for position, number in thread.numbers.items() if number.is_result}
    fitting = {n for position, n in at.items() if position not in thread.mended}
    is_unbroken = len(at) > 2 and max(at.values()) - min(at.values()) == len(at) - 1
    return {
        position
        for position, n in at.items()
        if n in fitting or position in thread.sure or (is_unbroken and {n - 1, n + 1} <= fitting)
        if all(
            cell in thread.numbers or not cell[1] or solution.given[cell[::-1]]
            for cell in _shown_inputs(position, solution)
        )
    }


def _shown_inputs(position: Position, solution: Solution) -> list[Position]:
    return solution.recurrence.sources_of(position)


def _numbers_in(documents: Sequence[Document]) -> Iterator[_Number]:
    for document in documents:
        results = {result.place for result in document.working if result.place.box}
        operands: list[float] = []
        for cell in (cell for line in document.lines for cell in line):
            if cell.number and cell.place.box:
                is_result = cell.place in results
                yield _Number(cell, cell.number.value, figures(cell.number), is_result, tuple(operands[-8:]))
                operands = [] if is_result else [*operands, cell.number.value]


class _Search:
    def __init__(self, numbers: Sequence[_Number], solution: Solution) -> None:
        self._numbers, self._solution, self._precision = numbers, solution, Precision.of(solution)

    def best(self, cells: Sequence[Position]) -> _Thread:
        threads = [self._through(cells)]
        recurrence = self._solution.recurrence
        if recurrence.drawing and recurrence.names and len(cells) <= _MAX_NUMBERED:
            for order in recurrence.drawing.numberings:
                threads.append(self._through(sorted(cells, key=lambda cell: (cell[1], order.index(cell[0])))))
        elif any(
            j and any(at == j for _, at in _shown_inputs((i, j), self._solution)) for i, j in cells[-2:]
        ):
            # Back substitution finds the nodes of a level from the last to the first.
            threads.append(self._through(sorted(cells, key=lambda cell: (cell[1], -cell[0]))))
        if recurrence.names and not (recurrence.is_series or recurrence.is_one_row):
            # Steps side by side put each unknown on its own line.
            threads.append(self._through(sorted(cells)))
        return max(threads, key=lambda thread: thread.weight)

    def _through(self, order: Sequence[Position]) -> _Thread:
        threads = [_Thread()]
        for position in order:
            with np.errstate(all="ignore"):
                grown = [longer for thread in threads for longer in self._grown(thread, position)]
            threads = _promising([*threads, *grown])
        return max(threads, key=lambda thread: thread.weight)

    def _grown(self, thread: _Thread, position: Position) -> Iterator[_Thread]:
        (i, j), recurrence = position, self._solution.recurrence
        written, mended = (self._old_values(thread, j, mend) for mend in (False, True))
        as_written, as_mended = (
            self._row(thread, j, old, old is mended).item(i) for old in (written, mended)
        )
        right, allowed = self._solution.u.item(j, i), float(self._precision.allowance(np.array(as_mended)))
        inputs = [(k, at) for k, at in recurrence.sources_of(position) if j - recurrence.memory <= at < j]
        used = [value for cell in inputs if (value := written[recurrence.index_of(cell, j)])]
        end = thread.last + 1 + _AHEAD if thread.last >= 0 else len(self._numbers)
        for n, number in enumerate(self._numbers[thread.last + 1 : end], thread.last + 1):
            miss = min(abs(number.value - as_mended), abs(number.value - right))
            is_sound = miss < _FITS * allowed
            is_carried = not is_sound and abs(number.value - as_written) < _FITS * allowed
            if not number.is_result:
                # It stands in for a result that was illegible, if it has too many digits to fit by chance.
                if j and miss < allowed < abs(right) / _RARE and number.figures > 2:
                    last = (
                        n if recurrence.is_series else thread.last
                    )  # Among nodes, it is used a level later.
                    weight = thread.weight + _USED_AGAIN - _PER_NUMBER_PASSED * (n - thread.last) / 10
                    yield replace(
                        thread, weight=weight, last=last, numbers=thread.numbers | {position: number}
                    )
                continue
            shown = sum(any(abs(operand - value) < allowed for operand in number.operands) for value in used)
            if is_sound and used and not shown and self._is_a_coincidence(thread, n, miss):
                continue
            sure, misfit = thread.sure, {}
            if is_sound or is_carried:
                gain = min(4, _needed_figures(number)) + _SHOWS_INPUT * shown
                telling = {at for at in inputs if at in thread.numbers and thread.numbers[at].figures > 1}
                sure |= telling if is_carried and number.figures > 2 else set()
            else:
                is_alike = any(_resembles(number, target) for target in (as_written, as_mended))
                is_alike |= bool(recurrence.names) and number.figures > 3 and miss < _NEARLY * allowed
                gain = (_RESEMBLES if is_alike else _UNEXPLAINED) + _SHOWS_INPUT * shown
                # One node's last value also stands in sums for its error, so there it must be alike too.
                is_its_step = is_alike or (not recurrence.is_series and shown == len(used))
                sure |= {position} if shown and is_its_step else set()
                misfit = {position: as_mended}
            passed = n - thread.last - 1 if thread.last >= 0 else 0
            weight = thread.weight + gain - _PER_NUMBER_PASSED * passed
            yield _Thread(weight, n, thread.numbers | {position: number}, thread.mended | misfit, sure)

    def _is_a_coincidence(self, thread: _Thread, n: int, miss: float) -> bool:
        """Far down the page, a result that is only nearly right is as likely to be another question's."""
        between = self._numbers[thread.last + 1 : n]
        is_far = thread.last >= 0 and sum(number.is_result for number in between) > _RESULTS_IN_A_STEP
        is_rough = miss > 10.0 ** -self._precision.places(self._numbers[n].value)
        return self._solution.recurrence.is_series and is_far and is_rough

    def _old_values(self, thread: _Thread, j: int, mend: bool) -> Vector:
        """Where the thread has no value, what its levels before that lead to."""
        solution, recurrence = self._solution, self._solution.recurrence
        old = recurrence.before(solution.u, 0)
        for at in range(j):
            old = recurrence.onward(old, self._row(thread, at, old, mend, is_done=True))
        return old

    def _row(self, thread: _Thread, j: int, old: Vector, mend: bool, is_done: bool = False) -> Vector:
        solution, block = self._solution, self._solution.recurrence.block_of(j)
        row, follow = np.full(len(block.constants), np.nan), block.advance(old)
        for i in range(len(row)) if is_done or (solution.recurrence.names and block.rule.order) else ():
            if found := next((p for p in ((i, j), solution.twin((i, j))) if p in thread.numbers), None):
                row[i] = (
                    thread.mended[found] if mend and found in thread.mended else thread.numbers[found].value
                )
        return (
            block.filled(old, row, follow)
            if solution.recurrence.names
            else np.where(np.isnan(row), follow, row)
        )


def _promising(threads: Sequence[_Thread]) -> list[_Thread]:
    """A thread is as good as its lead over all that have used less of the page."""
    least = max(thread.weight for thread in threads) - _OUT_OF_REACH
    heaviest = {
        thread.last: thread for thread in sorted(threads, key=lambda one: one.weight) if thread.weight > least
    }
    leads, earlier = {}, -np.inf
    for last, thread in sorted(heaviest.items()):
        leads[last], earlier = thread.weight - earlier, max(earlier, thread.weight)
    best = max(heaviest, key=lambda last: heaviest[last].weight)
    return [heaviest[last] for last in {best, *sorted(leads, key=lambda last: -leads[last])[:_BEAM]}]


def _needed_figures(number: _Number) -> float:
    """A 0, a 1 or a 2 stands on any page."""
    return _FIRST_FIGURE + len(f"{abs(number.value):.6g}".replace(".", "").strip("0")[1:])


def _resembles(number: _Number, target: float) -> bool:
    """Whether one slip of the pen, or one misread character, would make the target into it."""
    if number.figures < 2 or not abs(target) < 1e12:
        return False
    read = number.reading.text.replace(".", "").lstrip("-0")
    places = range(max(0, (number.reading.number.decimals or 0) - 1), 12) if number.reading.number else ()
    rights = (f"{abs(target):.{n}f}".replace(".", "").lstrip("0") for n in places)
    return any(_one_apart(read, right) for right in rights if abs(len(right) - len(read)) < 2)


def _one_apart(read: str, right: str) -> bool:
    if len(read) == len(right):
        differing = [n for n, (a, b) in enumerate(zip(read, right, strict=True)) if a != b]
        is_swap = any(read[a] + read[b] == right[b] + right[a] for a, b in pairwise(differing))
        return len(differing) <= (len(read) > 2) or (is_swap and len(differing) == 2)
    shorter, longer = sorted((read, right), key=len)
    return len(shorter) > 2 and any(longer[:n] + longer[n + 1 :] == shorter for n in range(len(longer)))
