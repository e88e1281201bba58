"""Carries a decision on a group's work over to its other members, so that their marks stay alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.results.decisions import Act, Decision, Kind, undone


def carried_over(
    decisions: Sequence[Decision], log: Sequence[Decision], theirs: Sequence[Decision]
) -> Iterator[Act]:
    """What the `decisions` in one member's `log` come to in another's.

    An adjustment, a dispute and who someone is are each member's own.
    """
    by_number, gone = {decision.number: decision for decision in log}, undone(theirs)
    for act in (decision.act for decision in decisions):
        if _is_on_the_work(act):
            yield replace(act, target=None)
        elif act.kind in (Kind.CONFIRM, Kind.UNDO) and act.target:
            target = by_number[act.target]
            twins = (one for one in reversed(theirs) if one.number not in gone and _are_twins(one, target))
            if twin := next(twins, None):
                yield replace(act, target=twin.number)


def _is_on_the_work(act: Act) -> bool:
    return act.bears_on_marks and act.kind is not Kind.ADJUST


def _are_twins(one: Decision, other: Decision) -> bool:
    """Twins are entered at one moment, and differ only in the numbers that they refer to."""
    is_shared = _is_on_the_work(one.act) or one.act.kind in (Kind.CONFIRM, Kind.UNDO)
    same = replace(one.act, target=None) == replace(other.act, target=None)
    return is_shared and same and (one.who, one.when) == (other.who, other.when)
