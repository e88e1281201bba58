"""Simulated students: how they round, and the slips that they make."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from random import Random
from typing import Protocol

Position = tuple[int, int]

HABITS = ("round", "cut", "keep")
SMALLEST_SLIP = 5
"""In units of the last place. Rounding alone can put a value two or three units from its target."""


class Problem(Protocol):
    """One that is solved without the grader's solver."""

    @property
    def x(self) -> list[float]: ...

    @property
    def t(self) -> list[float]: ...

    @property
    def computed(self) -> list[int]: ...

    def places(self, value: float) -> int: ...

    def start(self) -> list[float]: ...

    def next_level(
        self, levels: list[list[float]], blunder: dict[int, float], keep: Callable[[float], float]
    ) -> list[float]:
        """A `blunder` moves some nodes so far. `keep` is what the student does to a value on the way."""


@dataclass(frozen=True)
class Work:
    table: list[list[str]]
    """By level and node."""
    slips: frozenset[Position]


def work(problem: Problem, habit: str, slips: int, random: Random) -> Work:
    """A table with so many slips, each either miscopied or used in what follows."""
    cells = [(i, j) for j in range(1, len(problem.t)) for i in problem.computed]
    planted = {cell: random.random() < 0.6 for cell in random.sample(cells, slips)}
    mode = ROUND_DOWN if habit == "cut" else random.choice([ROUND_HALF_UP, ROUND_HALF_EVEN])
    padded = random.random() < 0.5

    def write(value: float) -> str:
        rounded = Decimal(f"{value:.12f}").quantize(Decimal(10) ** -problem.places(value), mode)
        return f"{rounded if padded else rounded.normalize():f}"

    def keep(value: float) -> float:
        return value if habit == "keep" else float(write(value))

    table, in_hand = [list(map(write, problem.start()))], [list(map(keep, problem.start()))]
    for j in range(1, len(problem.t)):
        sound = problem.next_level(in_hand, {}, keep)
        here = {
            i: (error_in(sound[i], problem.places(sound[i]), random), used)
            for (i, at), used in planted.items()
            if at == j
        }
        used = {i: error for i, (error, carried) in here.items() if carried}
        new = problem.next_level(in_hand, used, keep) if used else sound
        miscopied = {i: error for i, (error, carried) in here.items() if not carried}
        table.append([write(value + miscopied.get(i, 0)) for i, value in enumerate(new)])
        in_hand.append(list(map(keep, new)))
    return Work(table, frozenset(planted))


def error_in(value: float, places: int, random: Random) -> float:
    digits = list(f"{abs(value):.{places}f}")
    spots = [k for k, digit in enumerate(digits) if digit != "."]
    while True:
        changed, k = digits.copy(), random.randrange(len(spots))
        changed[spots[k]] = str(random.randrange(10))
        swapped = digits.copy()
        swapped[spots[k]], swapped[spots[k - 1]] = swapped[spots[k - 1]], swapped[spots[k]]
        sign = -1 if value < 0 else 1
        wrong = random.choice(
            [
                sign * float("".join(changed)),
                sign * float("".join(swapped)),
                random.choice([-value, value * 10, value / 10]),
                value * random.uniform(0.7, 1.3),
            ]
        )
        if abs(wrong - value) >= SMALLEST_SLIP * 10**-places:
            return wrong - value
