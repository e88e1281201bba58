"""Names the cause of a slip, where the evidence fits one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from grader.compare.precision import Precision
from grader.compare.verdicts import Cause, Diagnosis, Equation
from grader.ingest import Number, Reading
from grader.solve import Position


@dataclass(frozen=True)
class Slip:
    """All the evidence on one wrong value."""

    number: Number
    targets: Sequence[float]
    """What it should have been, under each account of its inputs."""
    allowance: float
    equation: Equation | None
    precision: Precision
    misplaced: Sequence[tuple[float, Diagnosis]] = ()
    """In a step that is not linear: what comes out with its rate taken at a neighbouring value or time."""

    def is_near(self, value: float, target: float) -> bool:
        return abs(value - target) < self.allowance


def diagnose(
    slip: Slip, right_value_was_used: bool, working: Sequence[Reading], table: Mapping[Position, float]
) -> Diagnosis:
    """The first cause that fits. `table` holds the student's values."""
    value = slip.number.value
    if lacks_digits(slip):
        return Diagnosis(Cause.PRECISION)
    seen_at = _in_working(slip, working)
    if right_value_was_used or seen_at:
        return Diagnosis(Cause.COPYING, seen_at=seen_at)
    targets = [target for target in slip.targets if slip.allowance < abs(target) < math.inf]
    if any(slip.is_near(-value, target) for target in targets):
        return Diagnosis(Cause.SIGN)
    if any(_point_is_misplaced(slip, target) for target in targets):
        return Diagnosis(Cause.DECIMAL_POINT)
    differences = [found for target in slip.targets for found in _differing_digits(slip, target)]
    if any(_are_swapped(found) for found in differences):
        return Diagnosis(Cause.TRANSPOSITION)
    if any(len(found) == 1 for found in differences) and value and figures(slip.number) != 1:
        return Diagnosis(Cause.DIGIT)
    return _misused_term(slip, table) or Diagnosis(Cause.ARITHMETIC)


def figures(number: Number) -> int:
    if number.decimals is None or not number.value:
        return 0
    return math.floor(math.log10(abs(number.value))) + 1 + number.decimals


def lacks_digits(slip: Slip, habit: int | None = None) -> bool:
    """Whether the value is its target, rounded or cut off too early.

    It takes two figures to tell, unless the student has a `habit` of writing that many decimals.
    """
    value, decimals = slip.number.value, slip.number.decimals
    if decimals is None or (figures(slip.number) < 2 if habit is None else round(value, habit) != value):
        return False
    while -15 < decimals <= 0 and abs(value) >= 10.0 ** (2 - decimals) and value % 10 ** (1 - decimals) == 0:
        decimals -= 1  # The zero of 1180 may only hold a place.
    decimals = decimals if habit is None else habit
    unit = 10.0**-decimals
    return any(
        decimals < slip.precision.places(target)
        and (abs(value - target) <= unit / 2 + slip.allowance or _is_cut_from(value, target, unit))
        for target in slip.targets
    )


def _is_cut_from(value: float, target: float, unit: float) -> bool:
    return value * target >= 0 and 0 <= abs(target) - abs(value) < unit * (1 - 1e-9)


def _in_working(slip: Slip, working: Sequence[Reading]) -> Reading | None:
    results = [(reading, reading.number) for reading in working if reading.number]
    if any(number.value == slip.number.value for _, number in results):
        return None  # The wrong value was worked out, so it was not made in copying.
    return next(
        (
            reading
            for reading, number in results
            if figures(number) >= 2 and any(slip.is_near(number.value, target) for target in slip.targets)
        ),
        None,
    )


def _point_is_misplaced(slip: Slip, target: float) -> bool:
    value = slip.number.value
    return any(
        slip.is_near(value / shift, target)
        or (figures(slip.number) >= 2 and slip.is_near(value, target * shift))
        for shift in (10.0**power for power in (-4, -3, -2, -1, 1, 2, 3, 4))
    )


def _differing_digits(slip: Slip, target: float) -> Iterator[list[tuple[int, str, str]]]:
    """For each way of writing the target, the places where the slip's digits differ from it."""
    value = slip.number.value
    if not (value * target >= 0 and abs(value) < 1e15 and abs(target) < 1e15):
        return
    asked = slip.precision.places(target)
    for places in {asked, max(asked, min(slip.number.decimals or 0, 15))}:
        written, scaled = round(abs(value) * 10.0**places), abs(target) * 10.0**places
        for right in {math.floor(scaled + 1e-6), math.floor(scaled + 0.5 + 1e-6)}:
            mine, theirs = (str(digits).zfill(places + 1) for digits in (written, right))
            if len(mine) == len(theirs):
                yield [(k, a, b) for k, (a, b) in enumerate(zip(mine, theirs, strict=True)) if a != b]


def _are_swapped(differences: list[tuple[int, str, str]]) -> bool:
    if len(differences) != 2:
        return False
    (first, a, b), (second, c, d) = differences
    return second == first + 1 and (a, b) == (d, c)


def _misused_term(slip: Slip, table: Mapping[Position, float]) -> Diagnosis | None:
    if slip.equation is None:
        return None
    own, *beside = slip.equation.unknowns
    # Each term as it adds to the cell, once the equation is solved for that cell.
    terms = [(term.weight / own.weight, term) for term in slip.equation.inputs]
    terms += [(-term.weight / own.weight, term) for term in beside]
    constant = slip.equation.constant / own.weight
    total = constant + sum(weight * term.value for weight, term in terms)
    value = slip.number.value
    for weight, term in terms:
        i, j = term.cell
        for other in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)):
            usable = table.get(other, 0) != 0 and other != own.cell  # Using a zero is dropping the term.
            if usable and slip.is_near(value, total + weight * (table[other] - term.value)):
                return Diagnosis(Cause.WRONG_NEIGHBOUR, term.cell, other)
    if found := next((why for other, why in slip.misplaced if slip.is_near(value, other)), None):
        return found
    if len(terms) + bool(constant) > 1:
        for weight, term in terms:
            if slip.is_near(value, total - weight * term.value):
                return Diagnosis(Cause.DROPPED_TERM, term.cell)
        if slip.is_near(value, total - constant):
            return Diagnosis(Cause.DROPPED_TERM)
    return None
