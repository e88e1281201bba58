"""What we say to a student, in plain text. Pages and the terminal both take their sentences from here."""

from collections.abc import Sequence
from functools import lru_cache

from grader.compare import Cause, Cell, Position, Precision, Verdict
from grader.results.decisions import Kind
from grader.results.result import Result, Status
from grader.solve import Solution

_CAUSE_NAMES = {
    Cause.PRECISION: "Too few digits",
    Cause.COPYING: "Copied wrongly",
    Cause.SIGN: "Wrong sign",
    Cause.DECIMAL_POINT: "Decimal point",
    Cause.TRANSPOSITION: "Digits swapped",
    Cause.DIGIT: "One wrong digit",
    Cause.WRONG_NEIGHBOUR: "Wrong neighbour",
    Cause.DROPPED_TERM: "Term left out",
    Cause.ARITHMETIC: "Arithmetic",
}
MARKS = {
    Verdict.CORRECT: "✓",
    Verdict.CARRIED: "↳",
    Verdict.SLIP: "✗",
    Verdict.MISSING: "○",
    Verdict.UNSURE: "?",
}
MEANINGS = {
    Verdict.CORRECT: "right",
    Verdict.CARRIED: "carried: follows from an earlier mistake",
    Verdict.SLIP: "slip: a mistake starts here",
    Verdict.MISSING: "missing",
    Verdict.UNSURE: "unsure: costs nothing until a person has looked",
}
_SELF_EVIDENT = {
    Cause.SIGN: "The size is right, but the sign is wrong.",
    Cause.DECIMAL_POINT: "The digits are right, but the decimal point is in the wrong place.",
    Cause.TRANSPOSITION: "Two digits that stand next to each other have changed places.",
    Cause.DIGIT: "One digit is wrong and the others are right.",
}
_NAMED_CELLS = 8
_CELL_WIDTH = 12
_MARKUP = frozenset("\\$*{~")


@lru_cache(maxsize=1024)
def number(value: float) -> str:
    return f"{value + 0.0:.6g}".replace("-", "−")


def marks(value: float) -> str:
    """Points to two decimals, or to two figures where a large table makes one cell worth very little."""
    return f"{value:.2g}" if 0 < value < 0.01 else f"{value:.2f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def cost(points: float) -> str:
    return f"{marks(points)} point{'' if marks(points) == '1' else 's'}" if points else "nothing"


def who(student: str, name: str | None) -> str:
    return f"{name} ({student})" if name and name != student else student


def listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


class Wording:
    def __init__(self, solution: Solution, for_staff: bool = False) -> None:
        self.solution = solution
        self.precision = Precision.of(solution)
        self.withheld = solution.rubric.feedback.withhold_reference and not for_staff
        self.level = solution.recurrence.rows.noun
        """What the method calls a row of its table."""

    def by(self, method: Solution) -> "Wording":
        """For the same reader."""
        return Wording(method, for_staff=not self.withheld)

    def name(self, position: Position) -> str:
        return self.solution.recurrence.name_of(position)

    def names(self, cells: Sequence[Cell]) -> str:
        shown, more = [self.name(cell.position) for cell in cells[:_NAMED_CELLS]], len(cells) - _NAMED_CELLS
        return listed([*shown, f"{more} more"] if more > 0 else shown)

    def row(self, j: int) -> tuple[str, str]:
        """Its heading, and the smaller one that says where it lies."""
        rows = self.solution.recurrence.rows
        return f"j = {j}", f"{rows.variable} = {number(rows.points[j])}" if rows.variable else ""

    def column(self, i: int) -> tuple[str, str]:
        recurrence = self.solution.recurrence
        if recurrence.names:
            return recurrence.names[i], f"i = {i}" if i or len(self.solution.columns) > 1 else ""
        return f"i = {i}", f"{recurrence.columns.variable} = {number(recurrence.columns.points[i])}"

    @property
    def standing_still(self) -> tuple[str, str]:
        """What a hollow table holds, and why that earns nothing."""
        if self.solution.recurrence.unrolled:
            return (
                "a straight line",
                "The values have to be solved for, so a line drawn by eye earns nothing.",
            )
        rule = f"Each {self.level} has to be computed from the one before"
        why = f"{rule}, so values that only stand still earn nothing."
        line = "" if self.solution.recurrence.names else "a straight line, or "
        if self.solution.recurrence.is_iteration:
            return f"the same estimate in every {self.level}", why
        return (
            f"{line}one {self.level} over and over",
            why,
        )

    def title(self, cell: Cell) -> str:
        """Of a slip."""
        diagnosis = cell.diagnosis
        assert diagnosis is not None
        if (stage := diagnosis.stage) and stage.diagnosis:
            return (
                stage.diagnosis.lapse.title
                if stage.diagnosis.lapse
                else f"A slip in stage {self.name(stage.position)}"
            )
        if diagnosis.in_gap:
            return (
                "A mistake in working that is not shown"
                if self.solution.recurrence.stages
                else f"A mistake before this {self.level}"
            )
        return diagnosis.lapse.title if diagnosis.lapse else self.cause_name(diagnosis.cause)

    def cause_name(self, cause: Cause) -> str:
        return f"{self.level.title()} repeated" if cause is Cause.REPEATED else _CAUSE_NAMES[cause]

    def value(self, value: float) -> str:
        return self.precision.format(value).replace("-", "−")

    def written(self, cell: Cell) -> str:
        """The cell as it fits a table: the student's text, or its value if that is markup or float noise."""
        if cell.reading is None:
            return ""
        text, found = cell.reading.text, cell.reading.number
        if found and (len(text) > _CELL_WIDTH or not _MARKUP.isdisjoint(text)):
            return f"{found.value:.10g}"
        return text if len(text) <= _CELL_WIDTH else text[:_CELL_WIDTH] + "…"

    def digits_asked(self) -> str:
        rules = self.solution.rubric.marking
        if rules.significant:
            return counted(rules.significant, "significant figure")
        return counted(rules.decimals, "decimal place")

    def note(self, result: Result) -> str | None:
        """The note for staff may name another student, or the right value as a possible reading."""
        concerns = [concern.text for concern in result.assessment.concerns]
        if concerns and self.withheld and result.cells:
            concerns = ["we are not sure how to read part of your work"]
        if result.match and result.match.doubt:
            concerns.append("we are not sure whose work this is")
        return "; ".join(concerns) or None

    def summary(self, result: Result) -> tuple[str, str]:
        """What happened, and what it means for the mark."""
        if result.status is Status.NOT_SUBMITTED:
            return "We did not receive your work.", "If you handed it in, tell your instructor."
        if result.score is None:
            return (
                "Your work could not be marked automatically.",
                "You have lost nothing: a person will look at it, and may ask you to send it again.",
            )
        if result.in_force.of(Kind.TOTAL):
            return "A member of staff has marked your work.", "Their reason is below."
        if result.assessment.hollow:
            return (
                f"Your table holds {self.standing_still[0]}, and the solution does not.",
                "Values earn points only when they are computed with the scheme.",
            )
        if error := result.assessment.method_error:
            count = len(result.having(Verdict.SLIP))
            besides = f", apart from {counted(count, 'slip')}" if count else ""
            return error.explanation, f"That is charged once: your table follows your own method{besides}."
        marked = [cell for cell in result.cells if self.solution.marked[cell.j, cell.i] and not cell.excused]
        right = sum(cell.verdict is Verdict.CORRECT for cell in marked)
        slips, carried, missing, unsure = (
            result.having(verdict)
            for verdict in (Verdict.SLIP, Verdict.CARRIED, Verdict.MISSING, Verdict.UNSURE)
        )
        if not (slips or carried or missing or unsure):
            if result.in_force.of(Kind.VERDICT, Kind.ADJUST):
                return "Every value in your table has full credit.", "Staff have added what is below."
            return "Every value in your table is right.", "Well done: there is nothing to correct."
        values = counted(len(marked), "marked value")
        counts = {
            f"{right} of the {values} {'is' if right == 1 else 'are'} right": marked,
            f"you made {counted(len(slips), 'slip')}": slips,
            f"{len(missing)} {'is' if len(missing) == 1 else 'are'} missing": missing,
            f"we are unsure of {len(unsure)}": unsure,
        }
        facts = [fact for fact, cells in counts.items() if cells]
        return f"{listed(facts)}.", self._outlook(slips, carried, missing)

    def _outlook(self, slips: list[Cell], carried: list[Cell], missing: list[Cell]) -> str:
        if carried:
            credit = "part of the" if any(cell.cost for cell in carried) else "full"
            if len(carried) == 1:
                return (
                    f"One more value follows correctly from an earlier wrong one, and earns {credit} credit."
                )
            return (
                f"{len(carried)} more follow correctly from an earlier wrong value, and earn {credit} credit."
            )
        causes = {cell.cause for cell in slips}
        if causes == {Cause.COPYING}:
            return "You had the right values, so check your table against your working before you hand it in."
        if causes == {Cause.PRECISION}:
            return f"Your method is sound, but the values need {self.digits_asked()}."
        if slips:
            return "Each one is explained below."
        return "Every value that you wrote is right." if missing else "Our doubt costs you nothing."

    def cause(self, cell: Cell) -> str:
        diagnosis = cell.diagnosis
        assert diagnosis is not None
        if stage := diagnosis.stage:
            should_be = "" if self.withheld else f", where your own values give {self.value(stage.target)}"
            wrote = (
                f"The slip starts in {self.name(stage.position)}: you wrote {self.written(stage)}{should_be}."
            )
            own = stage.diagnosis
            is_told = own and not (own.is_unexplained or own.cause is Cause.COPYING)
            why = f" {own.lapse.why}" if own and own.lapse else f" {self.cause(stage)}" if is_told else ""
            return f"{wrote}{why} This value follows from that."
        if diagnosis.lapse:
            return f"{diagnosis.lapse.why} It happened in this {self.level} only."
        match diagnosis.cause:
            case Cause.ARITHMETIC if cell.overridden:
                return "A member of staff marked this as a slip; their reason is above."
            case Cause.PRECISION:
                return f"The value is right as far as it goes, but {self.digits_asked()} were asked for."
            case Cause.COPYING if diagnosis.seen_at:
                return f"The right value is in your working ({diagnosis.seen_at.place}); the copy is wrong."
            case Cause.COPYING:
                is_in_turn = self.solution.recurrence.names and not self.solution.recurrence.is_series
                used = "what follows" if is_in_turn else f"the next {self.level}"
                return f"You computed {used} from the right value; only the copy in your table is wrong."
            case Cause.REPEATED:
                rule = f"Each {self.level} has to be computed from the last."
                return f"This {self.level} only repeats the one before. {rule}"
            case Cause.WRONG_NEIGHBOUR if diagnosis.term and diagnosis.used:
                used, meant = self.name(diagnosis.used), self.name(diagnosis.term)
                return f"Your value comes out if {used} is used in place of {meant}."
            case Cause.WRONG_NEIGHBOUR if diagnosis.time is not None:
                start = self.solution.recurrence.block(cell.j).at
                return f"Your value comes out if the rate is taken at t = {diagnosis.time:g}, not {start:g}."
            case Cause.DROPPED_TERM:
                term = f"term in {self.name(diagnosis.term)}" if diagnosis.term else "last, added term"
                return f"Your value comes out if the {term} is left out."
            case Cause.ARITHMETIC:
                return self._unexplained(cell, diagnosis.in_gap)
        return _SELF_EVIDENT[diagnosis.cause]

    def _unexplained(self, cell: Cell, in_gap: bool) -> str:
        if in_gap:
            hidden = "A mistake in cells that you did not show"
            return f"{hidden} has reached this {self.level}. It is charged once, here."
        if self.solution.recurrence.fixed[cell.i]:
            return "The problem fixes the value at this end, and this is not that value."
        recurrence = self.solution.recurrence
        if recurrence.unrolled:
            return "This does not satisfy its own equation, with your values for its neighbours."
        if recurrence.names and self.solution.given[cell.j, cell.i]:
            return "The problem gives this value, and this is not it."
        if cell.j == 0 and not recurrence.first_block:
            return "This is not what the initial condition gives here."
        return "This does not follow from your earlier values. Work the step again."
