"""What people decide about a student's work, and which of their decisions stand today."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache

from pydantic import TypeAdapter

from grader.compare import Corrections, Entry, Position, Verdict


class Kind(StrEnum):
    READING = "reading"
    VERDICT = "verdict"
    TABLE = "table"
    ACCEPT = "accept"
    TOTAL = "total"
    ADJUST = "adjust"
    IDENTITY = "identity"
    DISPUTE = "dispute"
    UPHOLD = "uphold"
    REJECT = "reject"
    CONFIRM = "confirm"
    UNDO = "undo"


_ON_A_CELL = (Kind.READING, Kind.VERDICT)
ON_THE_TOTAL = (Kind.TOTAL, Kind.ADJUST)


@dataclass(frozen=True)
class Act:
    """What a person asks for."""

    kind: Kind
    cell: Position | None = None
    value: str = ""
    """The text of a cell, a verdict, a number of points, an id on the roster, or a table as JSON."""
    why: str = ""
    """The reason; the student's words in a dispute; the reply to them."""
    target: int | None = None
    """The earlier decision that this one answers, confirms or undoes."""

    @property
    def bears_on_marks(self) -> bool:
        return self.kind in (*_ON_A_CELL, Kind.TABLE, Kind.ACCEPT, *ON_THE_TOTAL)

    @property
    def entries(self) -> list[Entry]:
        return _entries().validate_json(self.value)


def table_act(entries: list[Entry], why: str) -> Act:
    return Act(Kind.TABLE, value=_entries().dump_json(entries).decode(), why=why)


@cache
def _entries() -> TypeAdapter[list[Entry]]:
    return TypeAdapter(list[Entry])


@dataclass(frozen=True)
class Ground:
    """What a decision was made on."""

    files: tuple[str, ...]
    rubric: str
    read: str | None = None
    """Our own reading of the cell."""


@dataclass(frozen=True)
class Decision:
    """One entry of the log."""

    number: int
    student: str
    act: Act
    who: str
    when: str
    ground: Ground
    before: str = field(default="", compare=False)
    after: str = field(default="", compare=False)
    score_before: float | None = field(default=None, compare=False)
    score_after: float | None = field(default=None, compare=False)
    """The outcome is only a record: nothing follows from it."""


@dataclass(frozen=True)
class Flag:
    """A decision that needs another look."""

    decision: Decision
    new_files: bool
    """Otherwise only the rubric has changed."""
    set_aside: bool
    """It describes a file that has been replaced, so it counts for nothing until it is confirmed."""

    @property
    def reason(self) -> str:
        return f"the {'submitted files have' if self.new_files else 'rubric has'} changed"


@dataclass(frozen=True)
class Dispute:
    opened: Decision
    reply: Decision | None


@dataclass(frozen=True)
class Standing:
    in_force: tuple[Decision, ...] = ()
    flags: tuple[Flag, ...] = ()
    disputes: tuple[Dispute, ...] = ()

    def of(self, *kinds: Kind) -> list[Act]:
        return [decision.act for decision in self.in_force if decision.act.kind in kinds]

    @property
    def open_disputes(self) -> list[Dispute]:
        return [dispute for dispute in self.disputes if not dispute.reply]

    def corrections(self) -> Corrections:
        return Corrections(
            {act.cell: act.value for act in self.of(Kind.READING) if act.cell},
            {act.cell: Verdict(act.value) for act in self.of(Kind.VERDICT) if act.cell},
            next((act.entries for act in self.of(Kind.TABLE)), None),
            bool(self.of(Kind.ACCEPT)),
        )


def standing(
    log: Sequence[Decision], files: Collection[str], rubric: str, read: Mapping[Position, str]
) -> Standing:
    """`files` and `rubric` are today's hashes, and `read` is our own reading of each cell today."""
    live = _live(log)
    confirmed = {d.act.target: d.ground for d in live if d.act.kind is Kind.CONFIRM}
    latest = [replace(d, ground=confirmed.get(d.number, d.ground)) for d in _latest(live)]
    flags = list(_flags(latest, set(files), rubric, read))
    aside = {flag.decision.number for flag in flags if flag.set_aside}
    return Standing(
        tuple(decision for decision in latest if decision.number not in aside),
        tuple(flags),
        tuple(disputes_in(log)),
    )


def identity(log: Sequence[Decision], files: Collection[str] | None) -> str | None:
    """Whose work staff say it is. Give the `files` where another's could come under the same name."""
    said = (decision for decision in reversed(_live(log)) if decision.act.kind is Kind.IDENTITY)
    return next((d.act.value for d in said if files is None or set(files) & set(d.ground.files)), None)


def disputes_in(log: Sequence[Decision]) -> list[Dispute]:
    live = _live(log)
    replies = {d.act.target: d for d in live if d.act.kind in (Kind.UPHOLD, Kind.REJECT)}
    return [Dispute(d, replies.get(d.number)) for d in live if d.act.kind is Kind.DISPUTE]


def undone(log: Sequence[Decision]) -> set[int]:
    """An undo that has itself been undone undoes nothing."""
    found: set[int] = set()
    for decision in reversed(log):
        if decision.act.kind is Kind.UNDO and decision.act.target and decision.number not in found:
            found.add(decision.act.target)
    return found


def _live(log: Sequence[Decision]) -> list[Decision]:
    gone = undone(log)
    return [decision for decision in log if decision.number not in gone]


def _latest(live: Sequence[Decision]) -> list[Decision]:
    kept: list[Decision] = []
    for decision in live:
        if decision.act.bears_on_marks:
            kept = [*(earlier for earlier in kept if not _replaces(decision.act, earlier.act)), decision]
    return kept


def _replaces(later: Act, earlier: Act) -> bool:
    match later.kind:
        case Kind.READING:
            return earlier.kind in _ON_A_CELL and earlier.cell == later.cell
        case Kind.TABLE:
            return earlier.kind not in ON_THE_TOTAL
        case Kind.TOTAL:
            return earlier.kind in ON_THE_TOTAL
        case Kind.ADJUST:
            return False
    return (earlier.kind, earlier.cell) == (later.kind, later.cell)


def _flags(
    decisions: Sequence[Decision], files: set[str], rubric: str, read: Mapping[Position, str]
) -> Iterator[Flag]:
    for decision in decisions:
        act, ground = decision.act, decision.ground
        new_files = set(ground.files) != files
        if new_files or ground.rubric != rubric:
            reads_the_same = (
                act.cell is not None and ground.read is not None and read.get(act.cell) == ground.read
            )
            yield Flag(decision, new_files, new_files and act.kind not in ON_THE_TOTAL and not reads_the_same)
