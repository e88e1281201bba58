"""As much of one student's result as the class page, the sheets and the review queue need."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from pydantic import TypeAdapter

from grader.compare import MethodError, Position, Verdict, Why, WrongValue, prompts, wrong_values
from grader.lms.matching import MatchedBy
from grader.report.wording import Wording, who
from grader.results.result import Result, Status
from grader.solve import Solution

REMEMBERED = 4096
"""A decision changes one student, so what was worked out for so many others is kept for the next."""


@dataclass(frozen=True, slots=True, eq=False)
class Summary:
    id: str
    name: str | None
    ref: str | None
    status: Status
    score: float | None
    out_of: float
    note: str | None
    counts: dict[Verdict, int]
    slips: list[WrongValue]
    method_error: MethodError | None
    astray: Sequence[Position]
    """The steps of the working that do not lead to the table."""
    prompts: int
    """How many cells wait for a person to read them."""
    needs_a_look: bool
    flags: int
    new_files: bool
    """Some flag is there because the files have changed, and not only the rubric."""
    open_disputes: int
    decided: bool
    number: str
    email: str
    late: bool
    matched_by: MatchedBy | None
    is_unmatched: bool
    headline: str
    team: str
    group: str
    partner_of: str | None
    is_a_misfit: bool = False
    """The work seems to answer some other question."""

    @classmethod
    def of(cls, result: Result, solution: Solution) -> "Summary":
        assessment, in_force = result.assessment, result.in_force
        return cls(
            id=result.id,
            name=result.name,
            ref=result.ref,
            status=result.status,
            score=result.score,
            out_of=result.out_of,
            note=result.note,
            counts=Counter(cell.verdict for cell in result.cells),
            slips=wrong_values(result.cells),
            method_error=assessment.method_error,
            astray=assessment.working.astray,
            prompts=len(prompts(result.cells, result.assessment.key or solution))
            if result.waits_for_readings
            else 0,
            needs_a_look=assessment.needs_a_look,
            flags=len(in_force.flags),
            new_files=any(flag.new_files for flag in in_force.flags),
            open_disputes=len(in_force.open_disputes),
            decided=bool(in_force.entries),
            number=result.person.number,
            email=result.person.email,
            late=result.sender.late,
            matched_by=result.matched_by,
            is_unmatched=bool(result.match and result.match.doubt),
            headline=Wording(result.assessment.key or solution).summary(result)[0],
            team=result.team,
            group=result.sender.group,
            partner_of=result.partner_of,
            is_a_misfit=any(concern.kind is Why.MISFIT for concern in assessment.concerns),
        )

    @staticmethod
    def all_from(texts: Sequence[str]) -> "list[Summary]":
        return [_parsed(text) for text in texts]

    def to_json(self) -> str:
        return _codec().dump_json(self).decode()

    @property
    def who(self) -> str:
        return who(self.id, self.name)


def one_of_each_team(students: Iterable[Summary]) -> list[Summary]:
    """For what concerns the work, which a group has only once."""
    first: dict[str, Summary] = {}
    for student in students:
        first.setdefault(student.team, student)
    return list(first.values())


@lru_cache(maxsize=REMEMBERED)
def _parsed(text: str) -> Summary:
    return _codec().validate_json(text)


@cache
def _codec() -> TypeAdapter[Summary]:
    return TypeAdapter(Summary)
