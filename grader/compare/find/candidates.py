"""An attempt as a person is shown it: where it stands, and how much of it the question explains."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from grader.compare.find.attempts import Attempt
from grader.compare.find.headings import Heading
from grader.ingest import Place, Reading
from grader.solve import Position

_MAX_WORDS = 60


@dataclass(frozen=True)
class Candidate:
    cells: Mapping[Position, Reading]
    name: str
    """The words at the head of its own row or column."""
    heading: str
    """The words that say that it is something else, if any do."""
    is_working: bool
    explained: int
    computed: int

    @property
    def where(self) -> str:
        kind = (
            "the working"
            if self.is_working
            else f'the values headed "{self.name}"'
            if self.name
            else "the table"
        )
        return f"{kind} at {span_of([cell.place for cell in self.cells.values()])}"

    @property
    def fit(self) -> str:
        return f"{self.explained} of its {self.computed} computed values follow the method"


def candidate_of(attempt: Attempt) -> Candidate:
    seed, support, (heading, words) = attempt.runs[0], attempt.support, attempt.heading
    return Candidate(
        attempt.cells,
        _short(seed.name),
        _short(words) if heading is Heading.AGAINST else "",
        seed.patch is None,
        support.explained,
        support.explained + support.unexplained,
    )


def span_of(places: list[Place]) -> str:
    """From the first place to the last, saying once what they share."""
    in_order = sorted(places, key=lambda place: (place.file, place.page or 0, place.line or 0))
    first, last = (replace(place, box=None) for place in (in_order[0], in_order[-1]))
    whole = replace(first, line=None, cell=None)
    if first == last:
        return str(first)
    if whole != replace(last, line=None, cell=None):
        return f"{first} to {str(last).removeprefix(f'{first.file}, ')}"
    return (
        f"{whole}, cells {first.cell} to {last.cell}"
        if first.cell
        else f"{whole}, lines {first.line} to {last.line}"
    )


def _short(words: str) -> str:
    words = " ".join(words.split()).strip(" :=#*$")
    return words if len(words) <= _MAX_WORDS else words[:_MAX_WORDS] + "…"
