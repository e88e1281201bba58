"""Why a cell is in doubt, or a student is held. Code goes by the kind; only people read the text."""

from dataclasses import dataclass
from enum import Enum, auto


class Why(Enum):
    TWO_TABLES = auto()
    """Two attempts give different values for the cell."""
    UNPLACED = auto()
    """A handwritten result may belong to another step."""
    MISPLACED = auto()
    """The whole answer may be the wrong run, or lie wrongly on the grid."""
    CROWDED = auto()
    """So many values on a picture are odd that we may have cut it up wrongly."""
    MISFIT = auto()
    """The work seems to answer some other question than the rubric's."""
    OTHER = auto()


@dataclass(frozen=True)
class Reason:
    text: str
    kind: Why = Why.OTHER
    for_staff: str = ""
    """A further clause, which a student is not shown."""

    def __str__(self) -> str:
        return f"{self.text}; {self.for_staff}" if self.for_staff else self.text
