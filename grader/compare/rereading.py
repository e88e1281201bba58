"""The reading rule: decides whether an odd value on a photo is the student's slip or our misreading.

Pages are read blind. Only here is a cell's evidence asked how well a right value would explain it.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from grader.compare.agreement import Precision
from grader.compare.marking import mark
from grader.compare.verdicts import Cause, Cell, Cells, Position, Verdict
from grader.compare.written import Written
from grader.ingest import Reading, reading
from grader.solve import Solution

# Gaps in log-likelihood between the best reading and the best acceptable one. docs/benchmarks.md says what
# they were tuned on. Up to the first the student gets the benefit; from the second it is a slip.
_TIE, _CERTAIN = 2.5, 9.0
_SHARED_CONFUSION = 2.5  # Taken off for each other cell in which the same digit was taken for the same other.
_LOST_MARK = 8.0  # Taken off if only an outer digit differs, as cutting a cell out can do.
_SURE_WITHOUT_EVIDENCE = 0.9
# Certainty takes a larger gap in step with the share of a page's readings that are less confident than this.
_SHAKY, _PER_SHAKY_SHARE = 0.9, 12
_CROWD = 5
_ROUNDS = 3
_MAX_SUSPECTS = 40
_MAX_VALUES = 30


@dataclass(frozen=True)
class _Rival:
    """Another reading of one cell, which would put a fault right."""

    position: Position
    reading: Reading
    gap: float
    confusion: tuple[str, str] | None


def mark_with_care(written: Written, cells: Cells, solution: Solution) -> Cells:
    """The `cells` as first marked, changed so that none is charged that we may only have misread."""
    if not any(found.place.box for found in written.readings.values()):
        return cells
    precision, first = Precision.of(solution), written.readings
    seen: dict[Position, tuple[str, str] | None] = {}
    for _ in range(_ROUNDS):
        before = written
        suspects = [cell for cell in cells.values() if _is_suspect(cell, written)][:_MAX_SUSPECTS]
        rivals = {cell.position: _own_rival(cell, precision) for cell in suspects}
        seen |= {position: rival.confusion for position, rival in rivals.items() if rival}
        for position, rival in rivals.items():
            cell = cells[position]
            inputs = (
                r
                for r in _input_rivals(cell, written, precision)
                if r.position in rivals and r.position[1] < cell.j
            )
            for found in filter(None, [rival, *inputs]):
                if _is_suspect(cells[position], written) and _discounted(found, seen) <= _TIE:
                    trial = _with(written, found)
                    if _faults(marked := mark(trial, solution)) < _faults(cells):
                        written, cells = trial, marked
        if written is before:
            break
    # The worse a page reads, the less a confident reading on it is worth.
    pictured = [found for found in first.values() if found.place.box and found.number]
    shaky = sum(found.confidence < _SHAKY for found in pictured) / max(1, len(pictured))
    certain = _CERTAIN + _PER_SHAKY_SHARE * shaky
    doubts = {
        cell.position: _doubt(cell, cells, written, solution, seen, certain)
        for cell in cells.values()
        if cell.verdict is Verdict.SLIP and cell.reading and cell.reading.place.box
    }
    odd = [position for position in doubts if cells[position].cause not in (Cause.PRECISION, Cause.REPEATED)]
    hollow = any(cell.cause is Cause.REPEATED for cell in cells.values()) and shaky < 0.5
    if len(odd) >= max(_CROWD, 0.2 * len(pictured)) and not hollow:
        doubts |= dict.fromkeys(odd, "so many values are odd that the table may have been cut up wrongly")
    computed = max(3, 0.75 * (~solution.scheme.fixed).sum())
    for level, count in Counter(j for _, j in odd).items():
        if count >= computed and not hollow:
            doubts |= {
                (i, j): "its whole row is odd, so we may have put it in the wrong place"
                for i, j in odd
                if j == level
            }
    return cells | {
        position: replace(cells[position], verdict=Verdict.UNSURE, diagnosis=None, doubt=doubt)
        for position, doubt in doubts.items()
        if doubt
    }


def _is_suspect(cell: Cell, written: Written) -> bool:
    faulty = cell.verdict in (Verdict.SLIP, Verdict.UNSURE)
    return faulty and cell.position in written.readings and cell.position not in written.rivals


def _faults(cells: Cells) -> int:
    return sum(cell.verdict in (Verdict.SLIP, Verdict.UNSURE) for cell in cells.values())


def _with(written: Written, rival: _Rival) -> Written:
    return replace(written, readings={**written.readings, rival.position: rival.reading})


def _discounted(rival: _Rival, seen: dict[Position, tuple[str, str] | None]) -> float:
    others = Counter(found for position, found in seen.items() if position != rival.position)
    return rival.gap - (_SHARED_CONFUSION * min(others[rival.confusion], 3) if rival.confusion else 0)


def _doubt(
    cell: Cell,
    cells: Cells,
    written: Written,
    solution: Solution,
    seen: dict[Position, tuple[str, str] | None],
    certain: float,
) -> str | None:
    assert cell.reading is not None
    precision = Precision.of(solution)
    is_carried = any(cell.position in other.origins for other in cells.values())
    hard_to_read = f"it seems to say {cell.reading.text}, but is hard to read"
    if cell.reading.evidence is None:
        return None if is_carried or cell.reading.confidence >= _SURE_WITHOUT_EVIDENCE else hard_to_read

    def mends(rival: _Rival) -> bool:
        """The scheme is a checksum: if later values need the odd reading, the student really wrote it."""
        return _faults(mark(_with(written, rival), solution)) < _faults(cells)

    if rival := _own_rival(cell, precision):
        lost = cell.cause is not Cause.PRECISION or _is_alone(cell, cells)
        gap = _discounted(rival, seen) - _LOST_MARK * (
            lost and _differ_at_edge(cell.reading.text, rival.reading.text)
        )
        if gap < certain and mends(rival):
            return f"it may say {cell.reading.text} or {rival.reading.text}"
    for found in _input_rivals(cell, written, precision):
        if _discounted(found, seen) < certain and mends(found):
            return f"it is right if cell {found.position} says {found.reading.text}"
    pointless = cell.reading.text.isdigit() and float(cell.reading.text) > 5 * abs(cell.target) + 9
    return hard_to_read if pointless or (cell.reading.confidence < 0.3 and not is_carried) else None


def _is_alone(cell: Cell, cells: Cells) -> bool:
    return sum(other.cause is cell.cause for other in cells.values()) < 3


def _differ_at_edge(read: str, right: str) -> bool:
    shorter, longer = sorted((read, right), key=len)
    return shorter in (longer[1:], longer[:-1]) and longer[0] != "-"


def _own_rival(cell: Cell, precision: Precision) -> _Rival | None:
    if cell.reading is None:
        return None
    windows = cell.acceptable or [
        (target, 2 * 10.0 ** -precision.places(target)) for target in (cell.target, cell.expected)
    ]
    return _best_rival(cell.position, cell.reading, windows, precision)


def _input_rivals(cell: Cell, written: Written, precision: Precision) -> Iterator[_Rival]:
    """The cell may be sound, and follow from an input that we misread."""
    if not (cell.equation and cell.acceptable):
        return
    equation = cell.equation
    miss = (
        sum(t.weight * t.value for t in equation.unknowns)
        - sum(t.weight * t.value for t in equation.inputs)
        - equation.constant
    )
    allowance = cell.acceptable[0][1] * abs(equation.unknowns[0].weight)
    for sign, terms in ((1, equation.inputs), (-1, equation.unknowns[1:])):
        for term in terms:
            window = term.value + sign * miss / term.weight, allowance / abs(term.weight)
            found = written.readings.get(term.cell)
            if found and (rival := _best_rival(term.cell, found, [window], precision)):
                yield rival


def _best_rival(
    position: Position, found: Reading, windows: Sequence[tuple[float, float]], precision: Precision
) -> _Rival | None:
    evidence = found.evidence
    texts = list(dict.fromkeys(text for window in windows for text in _spellings(*window, found, precision)))
    if evidence is None or not texts:
        return None
    # A point is easily lost and a comma easily taken for a 1, so neither is ever charged.
    pointed = [
        text
        for text in texts
        if "." in text
        and found.text.lstrip("0") in (text.replace(".", stroke).lstrip("0") for stroke in ("", "1"))
    ]
    likelihood, text = max((evidence.log_likelihood(text), text) for text in pointed or texts)
    other = reading(text, found.place)
    if other is None:
        return None
    swaps = [(a, b) for a, b in zip(text, found.text, strict=False) if a != b]
    confusion = swaps[0] if len(set(swaps)) == 1 and len(text) == len(found.text) else None
    adopted = replace(
        found, text=text, number=other.number, label=other.label, confidence=math.exp(likelihood)
    )
    gap = math.log(max(found.confidence, 1e-300)) - likelihood
    if pointed:
        gap = min(gap, 0 if found.text.startswith("0") else _TIE + 1)
    if found.text.startswith("-") and not text.startswith("-"):
        gap = max(gap, _TIE + 1)  # A minus is so faint that even a weak sign of one calls for a person.
    return _Rival(position, adopted, gap, confusion)


def _spellings(target: float, allowance: float, found: Reading, precision: Precision) -> Iterator[str]:
    """The ways to write the values around the target, to the places asked for or the more that were used."""
    if not (abs(target) < 1e12 and allowance < 1e12):
        return
    asked = max(0, precision.places(target))
    used = min(found.number.decimals or 0, 12) if found.number else 0
    for places in {asked, max(asked, used)}:
        unit = 10.0**-places
        nearest = round(target / unit)
        for units in sorted(
            range(nearest - _MAX_VALUES // 2, nearest + _MAX_VALUES // 2), key=lambda n: abs(n - nearest)
        ):
            if abs(units * unit - target) < allowance:
                text = f"{units * unit + 0.0:.{places}f}"
                while True:
                    yield text
                    if found.text.lstrip("-").startswith("."):
                        yield re.sub(r"^(-?)0\.(?=\d)", r"\1.", text)
                    if "." not in text or text[-1] not in "0.":
                        break
                    text = text[:-1]
