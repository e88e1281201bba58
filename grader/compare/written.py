"""The student's values once they are placed on the rubric's grid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from grader.ingest import Reading
from grader.solve import Matrix, Position


@dataclass(frozen=True)
class Written:
    readings: Mapping[Position, Reading]
    rivals: Mapping[Position, Sequence[Reading]] = field(default_factory=dict)
    """Different values that other tables give for the same cell."""
    working: Sequence[Reading] = ()
    stages: Mapping[Position, Reading] = field(default_factory=dict)
    """Those that are written and not marked. They can explain a slip, and never make one."""
    settled: frozenset[Position] = frozenset()
    """The cells that a person has read, or has found empty."""
    corrected: Mapping[Position, tuple[str, str]] = field(default_factory=dict)
    """What a person read in a cell, and what we had read there."""
    is_in_place: bool = False
    """A person has seen that the table lies where it should."""
    focus: Position | None = None
    """A cell whose equation is wanted even if nothing is wrong with it."""

    def values(self, shape: tuple[int, ...]) -> Matrix:
        """By level and node, with NaN where there is no number."""
        values = np.full(shape, np.nan)
        for (i, j), reading in self.readings.items():
            if reading.number:
                values[j, i] = reading.number.value
        return values
