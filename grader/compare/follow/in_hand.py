"""The values that a student had in hand for a level, and the ways in which they may have used them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

from grader.solve import Mask, Matrix, Position, Rule, Vector

# Three inputs, each as written or mended in one of four ways, and the way of rounding in a gap.
_MAX_COMBINATIONS = 5**4

ROUNDING: Position = (-1, -1)
"""Stands for the cell of the one fork that is no slip: how the student rounds where we cannot see."""

Choice = tuple[int, ...]
"""For each fork: 0 if the value was used as written, or else the number of the shift that was applied."""


@dataclass(frozen=True)
class Fork:
    """A wrong value in the table is not always the value that was used next."""

    cell: Position
    shifts: Sequence[Vector]
    """What each other possibility adds to the values in hand."""


@dataclass(frozen=True)
class Blind:
    """A level that leaves unwritten cells in hand, in which an error could have started unseen."""

    slopes: Rule
    unwritten: Mask
    """Among all the values in hand after it."""
    before: "Blind | None"
    depth: int


@dataclass(frozen=True)
class InHand:
    """The levels that the method remembers, end to end, as a block takes them."""

    values: Vector
    """As written, and where nothing was written, what should stand there."""
    slack: Vector
    """How far rounding can have put each value from the one that was really used."""
    origins: Sequence[frozenset[Position]]
    forks: Sequence[Fork] = ()
    blind: Blind | None = None
    """If there is one, the last fork is that of rounding."""
    ties: Matrix | None = None
    """How a change in each value moves the stages that are remembered with it."""

    def as_written(self) -> Choice:
        return (0,) * len(self.forks)

    def all_mended(self) -> Choice:
        return tuple(int(fork.cell != ROUNDING) for fork in self.forks)

    def under(self, choice: Choice) -> Vector:
        values = self.values
        for fork, pick in zip(self.forks, choice, strict=True):
            if pick:
                values = values + fork.shifts[pick - 1]
        return values

    def mended(self, choice: Choice) -> frozenset[Position]:
        return frozenset(fork.cell for fork, pick in zip(self.forks, choice, strict=True) if pick)

    def variations(self, choice: Choice, weights: Vector, miss: float, reach: float) -> Iterator[Choice]:
        """`choice`, then the others for one equation's inputs that come within `reach` of its `miss`."""
        yield choice
        options = []
        for fork, pick in zip(self.forks, choice, strict=True):
            effects = [0.0, *(float(weights @ shift) for shift in fork.shifts)]
            picks = range(len(effects)) if any(effects) else [pick]
            options.append([(other, effects[other] - effects[pick]) for other in picks])
        if abs(miss) >= reach + sum(max(abs(effect) for _, effect in one) for one in options):
            return
        for combination in islice(product(*options), _MAX_COMBINATIONS):
            if abs(miss - sum(effect for _, effect in combination)) < reach:
                yield tuple(pick for pick, _ in combination)


def with_pick(choice: Choice, fork: int, pick: int) -> Choice:
    return (*choice[:fork], pick, *choice[fork + 1 :])
