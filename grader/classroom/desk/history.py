"""The log of decisions in words, for the web app and `grader audit` alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from grader.compare import Position
from grader.lms.matching import NOBODY
from grader.lms.partners import NO_PARTNER
from grader.report.wording import Wording, cost, counted, marks
from grader.results.decisions import Act, Decision, Flag, Kind, Standing, undone
from grader.results.result import Result

_ON_EVERY_CELL = (Kind.TABLE, Kind.ACCEPT)


@dataclass(frozen=True)
class Line:
    decision: Decision
    what: str
    undone: bool = False
    replaced: bool = False
    flag: Flag | None = None

    @property
    def when(self) -> str:
        return datetime.fromisoformat(self.decision.when).astimezone().strftime("%Y-%m-%d %H:%M %Z")

    @property
    def change(self) -> str:
        made = self.decision
        before, after = ("none" if s is None else marks(s) for s in (made.score_before, made.score_after))
        score = f"score stays {after}" if before == after else f"score {before} → {after}"
        return (
            f"{made.before} → {made.after}; {score}"
            if made.before != made.after
            else f"{made.after}; {score}"
        )

    @property
    def state(self) -> str:
        if self.flag:
            effect = "set aside" if self.flag.set_aside else "still applied"
            return f"flagged for another look: {self.flag.reason}; {effect}"
        return "undone" if self.undone else "replaced by a later decision" if self.replaced else ""


def history(
    log: Sequence[Decision], words: Wording, standing: Standing | None = None, cell: Position | None = None
) -> list[Line]:
    """Oldest first. With a `cell`, only what bears on it."""
    gone = undone(log)
    flags = {flag.decision.number: flag for flag in standing.flags} if standing else {}
    holding = {decision.number for decision in standing.in_force} | flags.keys() if standing else set()
    return [
        Line(
            decision,
            _said(decision.act, words),
            decision.number in gone,
            bool(standing) and decision.act.bears_on_marks and decision.number not in holding,
            flags.get(decision.number),
        )
        for decision in log
        if cell is None or decision.act.cell == cell or decision.act.kind in _ON_EVERY_CELL
    ]


def state_of(result: Result, act: Act) -> str:
    """What the log keeps as before and after."""
    if act.kind is Kind.IDENTITY:
        return result.match.person.key if result.match and result.match.person else "unmatched"
    if act.cell is None:
        return str(result.status).replace("_", " ")
    cell = result.cell(act.cell)
    if cell is None:
        return "not written"
    return f"{cell.reading.text if cell.reading else 'not written'} ({cell.verdict})"


def _said(act: Act, words: Wording) -> str:
    name = words.name(act.cell) if act.cell else "the mark"
    match act.kind:
        case Kind.READING:
            return f"read {name} as {act.value or 'empty'}"
        case Kind.VERDICT:
            return f"marked {name} as {act.value}"
        case Kind.TABLE:
            return f"entered a table of {counted(len(act.entries), 'value')}"
        case Kind.ACCEPT:
            return "accepted the table as it is placed"
        case Kind.TOTAL:
            return f"set the total to {act.value}"
        case Kind.ADJUST:
            return f"{'took off' if act.value.startswith('-') else 'added'} {cost(abs(float(act.value)))}"
        case Kind.IDENTITY if act.value == NO_PARTNER:
            return "said that they have no share in the work that names them"
        case Kind.IDENTITY:
            return (
                "said that its author is not on the roster"
                if act.value == NOBODY
                else f"matched it to {act.value}"
            )
        case Kind.DISPUTE:
            return f"opened a dispute about {name}"
        case Kind.UPHOLD | Kind.REJECT:
            return f"{'upheld' if act.kind is Kind.UPHOLD else 'rejected'} dispute {act.target} about {name}"
        case Kind.CONFIRM | Kind.UNDO:
            return f"{'confirmed' if act.kind is Kind.CONFIRM else 'undid'} decision {act.target}"
