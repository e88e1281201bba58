"""What a student is told of the decisions that staff made on their work. Names of staff are left out."""

from collections.abc import Iterator
from dataclasses import dataclass

from grader.report.wording import Wording, cost, listed, marks
from grader.results.decisions import Decision, Dispute, Kind
from grader.results.references import cell_ref
from grader.results.result import Result


@dataclass(frozen=True)
class Remark:
    title: str
    quotes: tuple[tuple[str, str], ...] = ()
    """Each with what it is: the student's words, a reply or a reason."""


def remarks(result: Result, words: Wording) -> list[Remark]:
    disputes = (_dispute(dispute, result, words) for dispute in result.in_force.disputes)
    return [*disputes, *_decisions(result, words)]


def _dispute(dispute: Dispute, result: Result, words: Wording) -> Remark:
    query, reply = dispute.opened.decision, dispute.reply
    about = (
        f"{words.name(query.cell)} ({cell_ref(result.ref or '', query.cell)})" if query.cell else "your mark"
    )
    if reply is None:
        return Remark(f"Your query about {about} is waiting for a reply.", (("You wrote", query.why),))
    outcome = "upheld" if reply.decision.kind is Kind.UPHOLD else "not upheld"
    return Remark(
        f"Your query about {about} was {outcome}.",
        (("You wrote", query.why), ("Reply", reply.decision.why)),
    )


def _decisions(result: Result, words: Wording) -> Iterator[Remark]:
    in_force = result.in_force
    if in_force.of(Kind.TABLE):
        yield Remark("A member of staff chose or entered your table from your work.")
    if read := [words.name(decision.cell) for decision in in_force.of(Kind.READING) if decision.cell]:
        yield Remark(f"A member of staff checked what you wrote for {listed(read)}.")
    replies = {dispute.reply.decision.why for dispute in in_force.disputes if dispute.reply}
    for decision in in_force.of(Kind.VERDICT, Kind.TOTAL, Kind.ADJUST):
        yield Remark(
            _judgement(decision, result, words),
            () if decision.why in replies else (("Reason", decision.why),),
        )


def _judgement(decision: Decision, result: Result, words: Wording) -> str:
    if decision.cell:
        verdict = "a slip" if decision.value == "slip" else decision.value
        return f"A member of staff marked {words.name(decision.cell)} as {verdict}."
    points = float(decision.value)
    if decision.kind is Kind.TOTAL:
        total = marks(min(points, result.out_of))
        return f"A member of staff set your total to {total}, in place of the sum of the cells."
    return f"A member of staff {'added' if points > 0 else 'took off'} {cost(abs(points))}."
