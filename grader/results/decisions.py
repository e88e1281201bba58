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


ON_A_CELL = (Kind.READING, Kind.VERDICT)
ON_THE_TOTAL = (Kind.TOTAL, Kind.ADJUST)


@dataclass(frozen=True)
class Decision:
    """What a person decides."""

    kind: Kind
    cell: Position | None = None
    value: str = ""
    """The text of a cell, a verdict, a number of points, an id on the roster, or a table as JSON."""
    why: str = ""
    """The reason; the student's words in a dispute; the reply to them."""
    target: int | None = None
    """The number of the entry that this answers, confirms or undoes."""

    @property
    def bears_on_marks(self) -> bool:
        return self.kind in (*ON_A_CELL, Kind.TABLE, Kind.ACCEPT, *ON_THE_TOTAL)

    @property
    def table(self) -> list[Entry]:
        return _table_codec().validate_json(self.value)


def table_decision(entries: list[Entry], why: str) -> Decision:
    return Decision(Kind.TABLE, value=_table_codec().dump_json(entries).decode(), why=why)


@cache
def _table_codec() -> TypeAdapter[list[Entry]]:
    return TypeAdapter(list[Entry])


@dataclass(frozen=True)
class DecidedOn:
    """The hashes of the files and the rubric, as they were when a decision was made."""

    files: tuple[str, ...]
    rubric: str
    read: str | None = None
    """Our own reading of the cell."""


@dataclass(frozen=True)
class LogEntry:
    """A decision as the log keeps it: by whom, when, and on what."""

    number: int
    student: str
    decision: Decision
    who: str
    when: str
    decided_on: DecidedOn
    before: str = field(default="", compare=False)
    after: str = field(default="", compare=False)
    score_before: float | None = field(default=None, compare=False)
    score_after: float | None = field(default=None, compare=False)
    """The outcome is only a record: nothing follows from it."""

    @property
    def kind(self) -> Kind:
        return self.decision.kind


@dataclass(frozen=True)
class Flag:
    """A decision that needs another look."""

    entry: LogEntry
    new_files: bool
    """Otherwise only the rubric has changed."""
    set_aside: bool
    """It describes a file that has been replaced, so it counts for nothing until it is confirmed."""

    @property
    def reason(self) -> str:
        return f"the {'submitted files have' if self.new_files else 'rubric has'} changed"


@dataclass(frozen=True)
class Dispute:
    opened: LogEntry
    reply: LogEntry | None


@dataclass(frozen=True)
class InForce:
    """What one student's log comes to today."""

    entries: tuple[LogEntry, ...] = ()
    flags: tuple[Flag, ...] = ()
    disputes: tuple[Dispute, ...] = ()

    def of(self, *kinds: Kind) -> list[Decision]:
        return [entry.decision for entry in self.entries if entry.kind in kinds]

    @property
    def open_disputes(self) -> list[Dispute]:
        return [dispute for dispute in self.disputes if not dispute.reply]

    def corrections(self) -> Corrections:
        return Corrections(
            {decision.cell: decision.value for decision in self.of(Kind.READING) if decision.cell},
            {decision.cell: Verdict(decision.value) for decision in self.of(Kind.VERDICT) if decision.cell},
            next((decision.table for decision in self.of(Kind.TABLE)), None),
            bool(self.of(Kind.ACCEPT)),
        )


def in_force_from(
    log: Sequence[LogEntry], files: Collection[str], rubric: str, read: Mapping[Position, str]
) -> InForce:
    """`files` and `rubric` are today's hashes, and `read` is our own reading of each cell today."""
    live = _live(log)
    confirmed = {entry.decision.target: entry.decided_on for entry in live if entry.kind is Kind.CONFIRM}
    latest = [
        replace(entry, decided_on=confirmed.get(entry.number, entry.decided_on)) for entry in _latest(live)
    ]
    flags = list(_flags(latest, set(files), rubric, read))
    aside = {flag.entry.number for flag in flags if flag.set_aside}
    return InForce(
        tuple(entry for entry in latest if entry.number not in aside), tuple(flags), tuple(disputes_in(log))
    )


def identity(log: Sequence[LogEntry], files: Collection[str] | None) -> str | None:
    """Whose work staff say it is. Give the `files` where another's could come under the same name."""
    said = (entry for entry in reversed(_live(log)) if entry.kind is Kind.IDENTITY)
    return next(
        (entry.decision.value for entry in said if files is None or set(files) & set(entry.decided_on.files)),
        None,
    )


def disputes_in(log: Sequence[LogEntry]) -> list[Dispute]:
    live = _live(log)
    replies = {entry.decision.target: entry for entry in live if entry.kind in (Kind.UPHOLD, Kind.REJECT)}
    return [Dispute(entry, replies.get(entry.number)) for entry in live if entry.kind is Kind.DISPUTE]


def undone(log: Sequence[LogEntry]) -> set[int]:
    """An undo that has itself been undone undoes nothing."""
    found: set[int] = set()
    for entry in reversed(log):
        if entry.kind is Kind.UNDO and entry.decision.target and entry.number not in found:
            found.add(entry.decision.target)
    return found


def _live(log: Sequence[LogEntry]) -> list[LogEntry]:
    gone = undone(log)
    return [entry for entry in log if entry.number not in gone]


def _latest(live: Sequence[LogEntry]) -> list[LogEntry]:
    kept: list[LogEntry] = []
    for entry in live:
        if entry.decision.bears_on_marks:
            kept = [*(earlier for earlier in kept if not _replaces(entry.decision, earlier.decision)), entry]
    return kept


def _replaces(later: Decision, earlier: Decision) -> bool:
    match later.kind:
        case Kind.READING:
            return earlier.kind in ON_A_CELL and earlier.cell == later.cell
        case Kind.TABLE:
            return earlier.kind not in ON_THE_TOTAL
        case Kind.TOTAL:
            return earlier.kind in ON_THE_TOTAL
        case Kind.ADJUST:
            return False
    return (earlier.kind, earlier.cell) == (later.kind, later.cell)


def _flags(
    entries: Sequence[LogEntry], files: set[str], rubric: str, read: Mapping[Position, str]
) -> Iterator[Flag]:
    for entry in entries:
        decision, decided_on = entry.decision, entry.decided_on
        new_files = set(decided_on.files) != files
        if new_files or decided_on.rubric != rubric:
            reads_the_same = (
                decision.cell is not None
                and decided_on.read is not None
                and read.get(decision.cell) == decided_on.read
            )
            yield Flag(
                entry, new_files, new_files and decision.kind not in ON_THE_TOTAL and not reads_the_same
            )
