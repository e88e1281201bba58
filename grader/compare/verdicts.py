"""What marking finds about each cell. Plain data, which each kind of report shows in its own way."""

from dataclasses import replace
from enum import StrEnum

from grader.compare.reasons import Reason, Why
from grader.frozen import frozen
from grader.ingest import Reading
from grader.solve import Position


class Verdict(StrEnum):
    CORRECT = "correct"
    CARRIED = "carried"
    SLIP = "slip"
    MISSING = "missing"
    UNSURE = "unsure"


class Cause(StrEnum):
    PRECISION = "precision"
    COPYING = "copying"
    SIGN = "sign"
    DECIMAL_POINT = "decimal_point"
    TRANSPOSITION = "transposition"
    DIGIT = "digit"
    WRONG_NEIGHBOUR = "wrong_neighbour"
    DROPPED_TERM = "dropped_term"
    ARITHMETIC = "arithmetic"
    REPEATED = "repeated"


@frozen
class Term:
    weight: float
    cell: Position
    value: float
    text: str | None
    """As the student wrote it; None where the value was supplied for a cell that they lack or miscopied."""


@frozen
class Equation:
    """One cell's equation in the student's own numbers: sum(unknowns) = sum(inputs) + constant."""

    unknowns: tuple[Term, ...]
    inputs: tuple[Term, ...]
    constant: float
    stages: tuple[Term, ...] = ()
    """Those that lead up to it, in the order of working. These and the next have no weight."""
    arguments: tuple[Term, ...] = ()
    """Of a term that is not linear."""
    bearing: tuple[Term, ...] = ()
    """Where there is such a term: the earlier values, each weighed by how much it moves this one."""

    @property
    def cited(self) -> tuple[Term, ...]:
        return *self.inputs, *self.unknowns[1:], *self.arguments, *self.bearing


@frozen
class Lapse:
    """A misconception that shows in one step only."""

    title: str
    why: str


@frozen
class Diagnosis:
    cause: Cause
    term: Position | None = None
    """The input that was dropped, or that another cell was mistaken for."""
    used: Position | None = None
    """The cell that was used in its place."""
    time: float | None = None
    """The time at which the rate was taken, where that was the wrong neighbour."""
    seen_at: Reading | None = None
    """Where the right value stands in the working."""
    in_gap: bool = False
    """The mistake lies in cells that were not written, and this is where it shows most."""
    lapse: Lapse | None = None
    stage: "Cell | None" = None
    """The written stage in which the mistake starts, with a diagnosis of its own."""

    @property
    def is_unexplained(self) -> bool:
        return self.cause is Cause.ARITHMETIC and not (self.lapse or self.stage)


@frozen
class Cell:
    i: int
    j: int
    reading: Reading | None
    expected: float
    verdict: Verdict
    target: float
    """What follows from the student's own earlier values."""
    diagnosis: Diagnosis | None = None
    origins: tuple[Position, ...] = ()
    equation: Equation | None = None
    doubt: Reason | None = None
    acceptable: tuple[tuple[float, float], ...] = ()
    """For a cell that is off: each value that would have passed, with the allowance around it."""
    cost: float = 0
    """In points."""
    hinges_on: Position | None = None
    """For an unsure cell: the input whose reading is in doubt, where that is not its own."""
    candidates: tuple[Reading, ...] = ()
    """Other things that the doubtful reading may say."""
    overridden: bool = False
    """A person gave the verdict."""

    @property
    def position(self) -> Position:
        return self.i, self.j

    @property
    def cause(self) -> Cause | None:
        return self.diagnosis.cause if self.diagnosis else None

    @property
    def excused(self) -> bool:
        """Left out at no cost: level 0, or the mirror image of a cell that was written."""
        return self.reading is None and self.verdict is Verdict.CORRECT

    def is_in_doubt(self, *kinds: Why) -> bool:
        return self.doubt is not None and self.doubt.kind in kinds

    def doubted(
        self, why: Reason | str, candidates: tuple[Reading, ...] = (), hinges_on: Position | None = None
    ) -> "Cell":
        return replace(
            self,
            verdict=Verdict.UNSURE,
            diagnosis=None,
            doubt=Reason(why) if isinstance(why, str) else why,
            candidates=candidates,
            hinges_on=hinges_on,
        )


Cells = dict[Position, Cell]
