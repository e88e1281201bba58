"""Finds students who have the same unusual wrong values. It is something to look at, and changes no mark."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from grader.compare.verdicts import Cause, Cell
from grader.solve import Position

# The chance that a student makes one particular slip unaided. A sign, a point or a dropped term has few
# ways to go wrong, so students meet on those far more often than on a wrong digit.
_NATURAL, _ARBITRARY = 5e-3, 6e-4
_BY_CHANCE = 0.03  # A group is listed if the whole class would produce it less often than this.
_MAX_SLIPS = 25
_WHOLE_POWER = 0.005  # In powers of ten: how exactly a moved point or a lost sign must account for a value.
_NATURAL_CAUSES = (
    Cause.SIGN,
    Cause.DECIMAL_POINT,
    Cause.WRONG_NEIGHBOUR,
    Cause.DROPPED_TERM,
    Cause.TRANSPOSITION,
)

_Slip = tuple[Position, float]


@dataclass(frozen=True)
class SharedSlips:
    students: tuple[str, ...]
    cells: tuple[Position, ...]
    chance: float
    """How many such groups a class of this size would give by chance."""


class WrongValue(NamedTuple):
    """As much of a slip as the figures for a class need."""

    position: Position
    value: float
    cause: Cause
    natural: bool


def wrong_values(cells: Sequence[Cell]) -> list[WrongValue]:
    return [
        WrongValue(cell.position, round(number.value, 10), cell.cause, _is_natural(number.value, cell))
        for cell in cells
        if cell.cause and cell.reading and (number := cell.reading.number)
    ]


def shared_slips(students: Mapping[str, Sequence[WrongValue]]) -> list[SharedSlips]:
    """Rarest first. Students are looked up by their slips, so no two are ever compared."""
    holders: dict[_Slip, set[str]] = defaultdict(set)
    prior: dict[_Slip, float] = {}
    pairs: dict[tuple[_Slip, _Slip], set[str]] = defaultdict(set)
    own: dict[str, set[_Slip]] = {}
    for student, values in students.items():
        slips = {
            (wrong.position, wrong.value): _NATURAL if wrong.natural else _ARBITRARY
            for wrong in values
            if wrong.cause not in (Cause.PRECISION, Cause.REPEATED)
        }
        own[student] = set(slips)
        for slip, chance in slips.items():
            holders[slip].add(student)
            prior[slip] = max(prior.get(slip, 0), chance)
        for pair in combinations(sorted(slips)[:_MAX_SLIPS], 2):
            pairs[pair].add(student)

    size, groups = len(students), []
    # What a third of the class shares is a fault in the teaching or the rubric.
    for group in {frozenset(found) for found in pairs.values() if 2 <= len(found) <= max(5, size / 3)}:
        common = set.intersection(*(own[student] for student in group))
        rarity = math.prod(max(prior[slip], len(holders[slip] - group) / size) for slip in common)
        chance = math.comb(size, 2) * rarity * (size * rarity) ** (len(group) - 2)
        if chance < _BY_CHANCE:
            groups.append(
                SharedSlips(tuple(sorted(group)), tuple(sorted(position for position, _ in common)), chance)
            )
    return sorted(groups, key=lambda found: (found.chance, found.students))


def _is_natural(value: float, cell: Cell) -> bool:
    ratio = abs(value / cell.target) if cell.target else 0
    if not 0 < ratio < math.inf:
        return True
    power = round(math.log10(ratio))
    shifted = abs(math.log10(ratio) - power) < _WHOLE_POWER and (power != 0 or value / cell.target < 0)
    return shifted or cell.cause in _NATURAL_CAUSES
