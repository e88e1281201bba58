"""What a student is told of the decisions that staff made on their work. Names of staff are left out."""

from collections.abc import Iterator
from dataclasses import dataclass

from grader.report.wording import Wording, cost, listed, marks
from grader.results.decisions import Act, Dispute, Kind
from grader.results.references import cell_ref
from grader.results.result import Result


@dataclass(frozen=True)
class Remark:
    title: str
    quotes: tuple[tuple[str, str], ...] = ()
    """Each with what it is: the student's words, a reply or a reason."""


def remarks(result: Result, words: Wording) -> list[Remark]:
    disputes = (_dispute(dispute, result, words) for dispute in result.standing.disputes)
    return [*disputes, *_decisions(result, words)]


def _dispute(dispute: Dispute, result: Result, words: Wording) -> Remark:
    act, reply = dispute.opened.act, dispute.reply
    about = f"{words.name(act.cell)} ({cell_ref(result.ref or '', act.cell)})" if act.cell else "your mark"
    if reply is None:
        return Remark(f"Your query about {about} is waiting for a reply.", (("You wrote", act.why),))
    outcome = "upheld" if reply.act.kind is Kind.UPHOLD else "not upheld"
    return Remark(
        f"Your query about {about} was {outcome}.", (("You wrote", act.why), ("Reply", reply.act.why))
    )


def _decisions(result: Result, words: Wording) -> Iterator[Remark]:
    standing = result.standing
    if standing.of(Kind.TABLE):
        yield Remark("A member of staff chose or entered your table from your work.")
    if read := [words.name(act.cell) for act in standing.of(Kind.READING) if act.cell]:
        yield Remark(f"A member of staff checked what you wrote for {listed(read)}.")
    replies = {dispute.reply.act.why for dispute in standing.disputes if dispute.reply}
    for act in standing.of(Kind.VERDICT, Kind.TOTAL, Kind.ADJUST):
        yield Remark(_judgement(act, result, words), () if act.why in replies else (("Reason", act.why),))


def _judgement(act: Act, result: Result, words: Wording) -> str:
    if act.cell:
        verdict = "a slip" if act.value == "slip" else act.value
        return f"A member of staff marked {words.name(act.cell)} as {verdict}."
    points = float(act.value)
    if act.kind is Kind.TOTAL:
        total = marks(min(points, result.out_of))
        return f"A member of staff set your total to {total}, in place of the sum of the cells."
    return f"A member of staff {'added' if points > 0 else 'took off'} {cost(abs(points))}."
