"""Carries a decision on a group's work over to its other members, so that their marks stay alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.results.decisions import Decision, Kind, LogEntry, undone


def carried_over(
    entries: Sequence[LogEntry], log: Sequence[LogEntry], theirs: Sequence[LogEntry]
) -> Iterator[Decision]:
    """What the `entries` in one member's `log` come to in another's.

    An adjustment, a dispute and who someone is are each member's own.
    """
    by_number, gone = {entry.number: entry for entry in log}, undone(theirs)
    for decision in (entry.decision for entry in entries):
        if _is_on_the_work(decision):
            yield replace(decision, target=None)
        elif decision.kind in (Kind.CONFIRM, Kind.UNDO) and decision.target:
            target = by_number[decision.target]
            twins = (one for one in reversed(theirs) if one.number not in gone and _are_twins(one, target))
            if twin := next(twins, None):
                yield replace(decision, target=twin.number)


def _is_on_the_work(decision: Decision) -> bool:
    return decision.bears_on_marks and decision.kind is not Kind.ADJUST


def _are_twins(one: LogEntry, other: LogEntry) -> bool:
    """Twins are entered at one moment, and differ only in the numbers that they refer to."""
    is_shared = _is_on_the_work(one.decision) or one.kind in (Kind.CONFIRM, Kind.UNDO)
    same = replace(one.decision, target=None) == replace(other.decision, target=None)
    return is_shared and same and (one.who, one.when) == (other.who, other.when)
