"""What to ask a person about a table, and in which order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from grader.compare.doubt.holds import holding
from grader.compare.doubt.misreadings import own_rival
from grader.compare.precision import Precision
from grader.compare.reasons import Why
from grader.compare.verdicts import Cell
from grader.ingest import Reading, reading
from grader.solve import Position, Solution

_MAX_CANDIDATES = 4
_FAR_FETCHED = 20  # A gap in log-likelihood from which a reading is not worth offering.


@dataclass(frozen=True)
class Prompt:
    """What does this cell say?"""

    cell: Cell
    unsure: Sequence[Cell]
    """The cells that wait for the answer; the one asked about need not be among them."""

    @property
    def needs_only_its_crop(self) -> bool:
        """Whether the doubt is of what it says, and not of where it belongs."""
        is_of_its_place = any(cell.is_in_doubt(Why.UNPLACED, Why.TWO_TABLES) for cell in self.unsure)
        return bool(self.cell.reading and self.cell.reading.place.box) and not is_of_its_place

    def candidates(self, solution: Solution) -> list[Reading]:
        """Our own reading first."""
        own = self.cell.reading
        about_it = (cell for cell in self.unsure if (cell.hinges_on or cell.position) == self.cell.position)
        found = [own, *(candidate for cell in about_it for candidate in cell.candidates)]
        if own and own.evidence:
            found.append(reading(own.evidence.best_number()[0], own.place))
            if (rival := own_rival(self.cell, Precision.of(solution))) and rival.gap < _FAR_FETCHED:
                found.append(rival.reading)
        by_value: dict[float, Reading] = {}
        for candidate in found:
            if candidate and candidate.number:
                by_value.setdefault(candidate.number.value, candidate)
        return list(by_value.values())[:_MAX_CANDIDATES]


def prompts(cells: Sequence[Cell], solution: Solution) -> list[Prompt]:
    """Earlier levels first, since later ones are computed from them; then what most cells wait for."""
    unsure = holding(cells, solution)
    by_position = {cell.position: cell for cell in cells} if unsure else {}
    waiting: dict[Position, list[Cell]] = defaultdict(list)
    for cell in unsure:
        if not cell.is_in_doubt(Why.MISPLACED):
            hinge = by_position.get(cell.hinges_on or cell.position, cell)
            waiting[hinge.position if hinge.reading else cell.position].append(cell)
    asked = [Prompt(by_position[position], found) for position, found in waiting.items()]
    return sorted(asked, key=lambda prompt: (prompt.cell.j, -len(prompt.unsure), prompt.cell.i))
