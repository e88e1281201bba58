"""One student's outcome, as every report and sheet shows it."""

import logging
from dataclasses import dataclass
from enum import StrEnum

from grader.compare import Assessment, Cell, Verdict
from grader.ingest import Page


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
    name: str | None = None
    pages: tuple[Page, ...] = ()

    @property
    def status(self) -> Status:
        return Status.NEEDS_REVIEW if self.assessment.concerns else Status.GRADED

    @property
    def note(self) -> str | None:
        return "; ".join(self.assessment.concerns) or None

    @property
    def score(self) -> float | None:
        return self.assessment.score

    @property
    def cells(self) -> tuple[Cell, ...]:
        return self.assessment.cells

    def having(self, verdict: Verdict) -> list[Cell]:
        return [cell for cell in self.cells if cell.verdict is verdict]


def our_fault(error: BaseException) -> Assessment:
    """What stands for a student's marks when the grader itself has failed on their work."""
    logging.getLogger(__name__).debug("A submission could not be graded", exc_info=error)
    fault = f"{type(error).__name__}: {error}"[:200]
    return Assessment(concerns=(f"a fault in the grader stopped the marking ({fault})",))
