"""The log of decisions in words, for the web app and `grader audit` alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from grader.compare import Position
from grader.lms.matching import NOBODY
from grader.lms.partners import NO_PARTNER
from grader.report.wording import Wording, cost, counted, marks
from grader.results.decisions import Decision, Flag, InForce, Kind, LogEntry, undone
from grader.results.result import Result

_ON_EVERY_CELL = (Kind.TABLE, Kind.ACCEPT)


@dataclass(frozen=True)
class Line:
    entry: LogEntry
    what: str
    undone: bool = False
    replaced: bool = False
    flag: Flag | None = None

    @property
    def when(self) -> str:
        return datetime.fromisoformat(self.entry.when).astimezone().strftime("%Y-%m-%d %H:%M %Z")

    @property
    def change(self) -> str:
        entry = self.entry
        before, after = ("none" if s is None else marks(s) for s in (entry.score_before, entry.score_after))
        score = f"score stays {after}" if before == after else f"score {before} → {after}"
        return (
            f"{entry.before} → {entry.after}; {score}"
            if entry.before != entry.after
            else f"{entry.after}; {score}"
        )

    @property
    def state(self) -> str:
        if self.flag:
            effect = "set aside" if self.flag.set_aside else "still applied"
            return f"flagged for another look: {self.flag.reason}; {effect}"
        return "undone" if self.undone else "replaced by a later decision" if self.replaced else ""


def history(
    log: Sequence[LogEntry], words: Wording, in_force: InForce | None = None, cell: Position | None = None
) -> list[Line]:
    """Oldest first. With a `cell`, only what bears on it."""
    gone = undone(log)
    flags = {flag.entry.number: flag for flag in in_force.flags} if in_force else {}
    holding = {entry.number for entry in in_force.entries} | flags.keys() if in_force else set()
    return [
        Line(
            entry,
            _said(entry.decision, words),
            entry.number in gone,
            bool(in_force) and entry.decision.bears_on_marks and entry.number not in holding,
            flags.get(entry.number),
        )
        for entry in log
        if cell is None or entry.decision.cell == cell or entry.kind in _ON_EVERY_CELL
    ]


def state_of(result: Result, decision: Decision) -> str:
    """What the log keeps as before and after."""
    if decision.kind is Kind.IDENTITY:
        return result.match.person.key if result.match and result.match.person else "unmatched"
    if decision.cell is None:
        return str(result.status).replace("_", " ")
    cell = result.cell(decision.cell)
    if cell is None:
        return "not written"
    return f"{cell.reading.text if cell.reading else 'not written'} ({cell.verdict})"


def _said(decision: Decision, words: Wording) -> str:
    name = words.name(decision.cell) if decision.cell else "the mark"
    match decision.kind:
        case Kind.READING:
            return f"read {name} as {decision.value or 'empty'}"
        case Kind.VERDICT:
            return f"marked {name} as {decision.value}"
        case Kind.TABLE:
            return f"entered a table of {counted(len(decision.table), 'value')}"
        case Kind.ACCEPT:
            return "accepted the table as it is placed"
        case Kind.TOTAL:
            return f"set the total to {decision.value}"
        case Kind.ADJUST:
            points = float(decision.value)
            return f"{'took off' if points < 0 else 'added'} {cost(abs(points))}"
        case Kind.IDENTITY if decision.value == NO_PARTNER:
            return "said that they have no share in the work that names them"
        case Kind.IDENTITY:
            return (
                "said that its author is not on the roster"
                if decision.value == NOBODY
                else f"matched it to {decision.value}"
            )
        case Kind.DISPUTE:
            return f"opened a dispute about {name}"
        case Kind.UPHOLD | Kind.REJECT:
            outcome = "upheld" if decision.kind is Kind.UPHOLD else "rejected"
            return f"{outcome} dispute {decision.target} about {name}"
        case Kind.CONFIRM | Kind.UNDO:
            return f"{'confirmed' if decision.kind is Kind.CONFIRM else 'undid'} decision {decision.target}"
