"""Other ways to read a cell on a photo: the likeliest one that would put a fault right."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from grader.compare.precision import Precision
from grader.compare.verdicts import Cell
from grader.compare.written import Written
from grader.ingest import Reading, reading
from grader.solve import Position

TIE = 2.5
"""Up to this gap in log-likelihood the student gets the benefit. docs/benchmarks.md says how it was tuned."""
CONFIRMED_TIE = 5.0
"""The same where the working, the next step or a second copy has that value."""
_MISCOUNTED = 12.0  # The most that the gap counts for where only a 0 or a 1 is lost or added.
_MAX_VALUES = 30


@dataclass(frozen=True)
class Rival:
    """Another reading of one cell, which would put a fault right."""

    position: Position
    reading: Reading
    gap: float
    confusion: tuple[str, str] | None
    is_only_a_sign: bool
    """It lacks a minus or has a point, which are too small for the gap to say much."""
    head_start: float
    """How much likelier than ours the ink's own best reading is. A tie must be one with that, too."""


def own_rival(cell: Cell, precision: Precision) -> Rival | None:
    if cell.reading is None:
        return None
    windows = cell.acceptable or [
        (target, 2 * 10.0 ** -precision.places(target)) for target in (cell.target, cell.expected)
    ]
    return _best_rival(cell.position, cell.reading, windows, precision)


def input_rivals(cell: Cell, written: Written, precision: Precision) -> Iterator[Rival]:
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
    linear = [*((1, term) for term in equation.inputs), *((-1, term) for term in equation.unknowns[1:])]
    for sign, term in [(1, term) for term in equation.bearing if term.weight] or linear:
        window = term.value + sign * miss / term.weight, allowance / abs(term.weight)
        found = written.readings.get(term.cell)
        if found and (rival := _best_rival(term.cell, found, [window], precision)):
            yield rival


def _best_rival(
    position: Position, found: Reading, windows: Sequence[tuple[float, float]], precision: Precision
) -> Rival | None:
    evidence = found.evidence
    texts = list(dict.fromkeys(text for window in windows for text in _spellings(*window, found, precision)))
    recut = [
        text
        for text in _with_a_digit_more_or_less(found.text)
        if any(abs(float(text) - target) < allowance for target, allowance in windows)
    ]
    if evidence is None or not (texts := texts + recut):
        return None
    # A point is easily lost and a comma easily taken for a 1, so neither is ever charged.
    pointed = [
        text
        for text in texts
        if "." in text
        and found.text.lstrip("0") in (text.replace(".", stroke).lstrip("0") for stroke in ("", "1"))
    ]
    likelihood, text = max(zip(evidence.log_likelihoods(pointed or texts), pointed or texts, strict=True))
    gap = found.gap_to(likelihood)
    if recut and gap > _MISCOUNTED:
        text, gap = recut[0], _MISCOUNTED
    if pointed:
        gap = min(gap, 0 if found.text.startswith("0") else TIE + 1)
    is_unsigned = found.text.startswith("-") and not text.startswith("-")
    if is_unsigned:
        gap = max(gap, TIE + 1)  # A minus is so faint that even a weak sign of one calls for a person.
    other = reading(text, found.place)
    if other is None:
        return None
    adopted = replace(
        found, text=text, number=other.number, label=other.label, confidence=math.exp(likelihood)
    )
    head_start = 0 if pointed else max(0, -found.gap_to(evidence.best_number()[1]))
    return Rival(
        position, adopted, gap, confusion(text, found.text), is_unsigned or bool(pointed), head_start
    )


def _with_a_digit_more_or_less(text: str) -> Iterator[str]:
    """The recogniser drops a small zero or a thin 1, and sees one in a comma, with no sign of doubt."""
    for n in range(len(text)) if re.fullmatch(r"-?\d+\.\d{2,}", text) else ():
        if text[n].isdigit():
            yield from (text[:n] + digit + text[n:] for digit in "01")
        if text[n] in "01":
            yield text[:n] + text[n + 1 :]


def confusion(right: str, read: str) -> tuple[str, str] | None:
    """The digit and what it was taken for, if that is all the difference."""
    swaps = {(a, b) for a, b in zip(right, read, strict=False) if a != b}
    return swaps.pop() if len(swaps) == 1 and len(right) == len(read) else None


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
