"""One student's outcome, as every report and sheet shows it."""

from dataclasses import dataclass, field
from enum import StrEnum

from grader.compare import Assessment, Cell, Position, Verdict
from grader.ingest import Page
from grader.lms.matching import Match, MatchedBy, known_as
from grader.lms.people import Person, Sender
from grader.results.decisions import InForce, Kind


class Status(StrEnum):
    GRADED = "graded"
    NEEDS_REVIEW = "needs_review"
    NOT_SUBMITTED = "not_submitted"


@dataclass(frozen=True)
class Result:
    id: str
    files: tuple[str, ...]
    out_of: float
    assessment: Assessment
    pages: tuple[Page, ...] = ()
    ref: str | None = None
    """What the student quotes in a dispute. Only work in a gradebook has one."""
    in_force: InForce = field(default_factory=InForce)
    machine: Assessment | None = None
    """Where people have decided anything: the marks as the grader alone gave them."""
    sender: Sender = field(default_factory=Sender)
    match: Match | None = None
    """Where there is a roster."""

    @property
    def status(self) -> Status:
        if not self.files and self.score is None:
            return Status.NOT_SUBMITTED
        return Status.NEEDS_REVIEW if self.note else Status.GRADED

    @property
    def note(self) -> str | None:
        whose = self.match.doubt if self.match else None
        return "; ".join(filter(None, (whose, *map(str, self.assessment.concerns)))) or None

    @property
    def person(self) -> Person:
        return known_as(self.sender, self.match)

    @property
    def matched_by(self) -> MatchedBy | None:
        return self.match.how if self.match and self.files else None

    @property
    def partner_of(self) -> str | None:
        return self.match.partner_of if self.match else None

    @property
    def team(self) -> str:
        """The same for all the students who share one piece of work."""
        return f"group {self.sender.group}" if self.sender.group else f"student {self.partner_of or self.id}"

    @property
    def name(self) -> str | None:
        return self.person.name or None

    @property
    def score(self) -> float | None:
        return self.assessment.score

    @property
    def cells(self) -> tuple[Cell, ...]:
        return self.assessment.cells

    @property
    def waits_for_readings(self) -> bool:
        """Once a person has set the total, no doubt about a cell can change it."""
        return bool(self.having(Verdict.UNSURE)) and not self.in_force.of(Kind.TOTAL)

    def having(self, verdict: Verdict) -> list[Cell]:
        return [cell for cell in self.cells if cell.verdict is verdict]

    def cell(self, position: Position | None) -> Cell | None:
        return self.assessment.cell(position)
