"""What a recogniser makes of one number."""

from dataclasses import dataclass

from grader.ingest.evidence import Evidence


@dataclass(frozen=True)
class Recognition:
    text: str
    confidence: float
    evidence: Evidence | None = None
