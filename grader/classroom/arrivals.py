"""Adds to a download what its names do not say: who is in each group, what is late, and what is a draft."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from grader.gradebook import Case, RunOptions
from grader.lms.groups import shared_out
from grader.lms.people import Sender
from grader.lms.worksheet import A_DRAFT


def with_what_is_known(found: Sequence[Case], earlier: Sequence[Case], options: RunOptions) -> list[Case]:
    """With the headings from the last run too, so that no file is read only to be matched."""
    headings = {case.hashes: case.heading for case in earlier}
    # A gradebook may know that an attempt was late, and not the deadline that made it so.
    was_late = {(case.id, case.sender.submitted) for case in earlier if case.sender.late}
    cases = []
    for n, student, sender in shared_out(
        [(case.id, case.sender) for case in found], options.groups, options.roster
    ):
        participant = sender.person.moodle
        if participant in options.late or (sender.submitted and (student, sender.submitted) in was_late):
            sender = replace(sender, late=True)
        if participant in options.drafts:
            sender = replace(sender, doubt=sender.doubt or A_DRAFT)
        heading = headings.get(found[n].hashes, "")
        cases.append(Case(student, found[n].files, _against(options.due, sender), heading))
    return cases


def _against(due: datetime | None, sender: Sender) -> Sender:
    """A time without a zone is taken to be on this machine's clock."""
    if due and sender.submitted:
        with suppress(ValueError):
            return replace(
                sender, late=datetime.fromisoformat(sender.submitted).astimezone() > due.astimezone()
            )
    return sender
