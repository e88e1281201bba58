"""What a simulated student writes down, how they round it, and the one slip that they may make."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from random import Random
from typing import NamedTuple

from benchmarks.students import Position, error_in


class Entry(NamedTuple):
    j: int
    name: str
    text: str
    i: int | None
    """The column of an answer; None for a stage."""


@dataclass
class Pen:
    decimals: int
    habit: str
    random: Random
    slip: int | None = None
    """The number of the entry that goes wrong, among those that are computed."""
    entries: list[Entry] = field(default_factory=list)
    used: dict[int, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    """The answers as they were computed with, by row and column."""
    computed: int = 0
    planted: Entry | None = None

    def text(self, value: float) -> str:
        if not abs(value) < 1e6:
            raise OverflowError
        mode = ROUND_DOWN if self.habit == "cut" else ROUND_HALF_UP
        return f"{Decimal(f'{value:.12f}').quantize(Decimal(10) ** -self.decimals, mode) + 0:f}"

    def given(self, j: int, name: str, value: float, i: int | None = None) -> float:
        self.entries.append(Entry(j, name, self.text(value), i))
        if i is None:
            return self.kept(value)
        self.used[j][i] = value
        return value

    def kept(self, value: float) -> float:
        return value if self.habit == "keep" else float(self.text(value))

    def put(self, j: int, name: str, value: float, i: int | None = None) -> float:
        """Writes it down, and returns what is used next. A slip in an answer may be only a miscopy."""
        written = value
        if is_wrong := self.goes_wrong():
            written += error_in(value, self.decimals, self.random)
            value = written if i is None or self.random.random() < 0.6 else value
        self.entries.append(Entry(j, name, self.text(written), i))
        self.planted = self.entries[-1] if is_wrong else self.planted
        if i is not None:
            self.used[j][i] = self.kept(value)
        return self.kept(value)

    def goes_wrong(self) -> bool:
        self.computed += 1
        return self.computed - 1 == self.slip


@dataclass(frozen=True)
class Question:
    rubric: str
    """Without its marking."""
    work: Callable[[Pen], None]
    decimals: int = 4
    times: Callable[[int], float] | None = None
    places: tuple[Position, ...] = ()
    """Of each column, on a plate or a line."""
    is_at_once: bool = False
    edge: Callable[[int, int], float] = lambda *_: 0

    @property
    def text(self) -> str:
        return f"{self.rubric}\n[marking]\ndecimals = {self.decimals}\n"
