"""Simulated students: how they round, and the slips that they make."""

from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from random import Random

from benchmarks.problems import Problem

Position = tuple[int, int]

HABITS = ("round", "cut", "keep")
SMALLEST_SLIP = 5
"""In units of the last place. Rounding alone can put a value two or three units from its target."""


@dataclass(frozen=True)
class Work:
    table: list[list[str]]
    """By level and node."""
    slips: frozenset[Position]


def work(problem: Problem, habit: str, slips: int, random: Random) -> Work:
    """A table with so many slips, each either miscopied or used in what follows."""
    cells = [(i, j) for j in range(1, problem.steps + 1) for i in problem.computed]
    planted = {cell: random.random() < 0.6 for cell in random.sample(cells, slips)}
    mode = ROUND_DOWN if habit == "cut" else random.choice([ROUND_HALF_UP, ROUND_HALF_EVEN])
    padded = random.random() < 0.5

    def write(value: float) -> str:
        rounded = Decimal(f"{value:.12f}").quantize(Decimal(10) ** -problem.places(value), mode)
        return f"{rounded if padded else rounded.normalize():f}"

    def in_hand(values: list[float]) -> list[float]:
        return values if habit == "keep" else [float(write(value)) for value in values]

    table = [[write(value) for value in problem.start()]]
    old = in_hand(problem.start())
    for j in range(1, problem.steps + 1):
        sound = problem.advance(old, j)
        here = {i: (_error(sound[i], problem, random), used) for (i, at), used in planted.items() if at == j}
        used = {i: error for i, (error, carried) in here.items() if carried}
        new = problem.advance(old, j, used) if used else sound
        miscopied = {i: error for i, (error, carried) in here.items() if not carried}
        table.append([write(value + miscopied.get(i, 0)) for i, value in enumerate(new)])
        old = in_hand(new)
    return Work(table, frozenset(planted))


def _error(value: float, problem: Problem, random: Random) -> float:
    places = problem.places(value)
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
