"""Matches each submission to one person on the roster, or says why a person has to."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from grader.lms.people import Person, Sender, System, has_lost_letters, words_of
from grader.lms.roster import Roster
from grader.lms.sheets import means_participant

NOBODY = "none"
"""What staff choose for work that is to be marked, though its author is not on the roster."""

_SUGGESTED = 6
_IF_A_GROUP = " (if it is a group's, grade with a worksheet that lists the group as the --roster)"
_SOMEONE_ELSE = re.compile(r"\b(?:with|partners?|tutor|lecturer|instructor)\b.*", re.IGNORECASE)


class MatchedBy(StrEnum):
    ID = "id"
    NAME = "name"
    HEADING = "heading"
    STAFF = "staff"


@dataclass(frozen=True, slots=True)
class Match:
    person: Person | None = None
    how: MatchedBy | None = None
    doubt: str | None = None
    candidates: tuple[Person, ...] = ()
    partner_of: str | None = None
    """For someone who handed in nothing themselves: the student whose work names them."""

    @property
    def is_nobody(self) -> bool:
        return self.how is MatchedBy.STAFF and self.person is None


@dataclass(frozen=True)
class Claim:
    """All the evidence on whose a submission is."""

    id: str
    sender: Sender
    heading: str = ""
    decided: str | None = None


def match_all(claims: Sequence[Claim], roster: Roster) -> dict[str, Match]:
    matches = {claim.id: _match(claim, roster) for claim in claims}
    claimants: dict[Person, list[str]] = defaultdict(list)
    for student, match in matches.items():
        if match.person:
            claimants[match.person].append(student)
    for person, students in claimants.items():
        settled = [student for student in students if matches[student].how is MatchedBy.STAFF]
        for student in students if len(students) > 1 else ():
            if [student] != settled:
                others = ", ".join(other for other in students[:_SUGGESTED] if other != student)
                matches[student] = _held(f"both this and {others} seem to be the work of {person}", [person])
    return matches


def _match(claim: Claim, roster: Roster) -> Match:
    if claim.decided == NOBODY:
        return Match(how=MatchedBy.STAFF)
    if claim.decided in roster.by_key:
        return Match(roster.by_key[claim.decided], MatchedBy.STAFF)
    sender = claim.sender
    ids = {kind: value for kind, value in sender.person.ids().items() if kind in roster.kinds}
    if ids:
        own = {kind: value for kind, value in ids.items() if kind == sender.system}
        return _by_ids(own or ids, sender, roster)
    heading = _SOMEONE_ELSE.sub("", claim.heading)
    numbered, named = roster.numbered_in(heading), roster.named_in(heading)
    signed, mentioned = [person for person in numbered if person in named], [*numbered, *named]
    found, how = _by_label(claim, roster)
    # A name or a number alone casts doubt on a file's name, but it takes both to cast doubt on a system's.
    headed_for = signed if signed or sender.system else mentioned
    if len(found) == 1 and (not headed_for or found[0] in headed_for):
        return Match(found[0], how)
    heading_may_choose = signed and (signed[0] in found if found else not sender.person.name)
    if len(signed) == 1 and heading_may_choose:
        return Match(signed[0], MatchedBy.HEADING)
    if len(found) == 1:
        other = headed_for[0]
        return _held(
            f"the file is named for {found[0]}, but is headed as the work of {other}", found + mentioned
        )
    if found:
        return _held(f"the {how} fits {len(found)} people on {roster.called}", found)
    like = roster.named_in(sender.person.name or claim.id)
    if candidates := [*signed, *mentioned, *like]:
        return _held(f"it may be the work of {candidates[0]}, but that is not certain", candidates)
    if sender.anonymous:
        return _held("Canvas hides whose it is; download again once it shows the names", [])
    return _held(_nobody(sender, roster), [])


def _by_ids(ids: dict[str, str], sender: Sender, roster: Roster) -> Match:
    """The system knows who uploaded the work, so neither a name nor a heading can overrule its id."""
    found = list(dict.fromkeys(one for kind, value in ids.items() for one in roster.with_id(value, kind)))
    if len(found) == 1 and sender.system is System.MOODLE and _differ(sender.person.name, found[0].name):
        return _held(f"its folder has the number of {found[0].name}, but not that name{_IF_A_GROUP}", found)
    if len(found) == 1:
        return Match(found[0], MatchedBy.ID)
    if found:
        return _held(f"its ids fit {len(found)} people on {roster.called}", found)
    return _held(_nobody(sender, roster), roster.with_name(sender.person.name))


def _nobody(sender: Sender, roster: Roster) -> str:
    return f"it matches nobody on {roster.called}{_IF_A_GROUP if sender.system is System.MOODLE else ''}"


def _differ(folder: str, listed: str) -> bool:
    """A Moodle folder may be a group's, with a number that some participant happens to have too."""
    if means_participant(folder) or has_lost_letters(listed):
        return False
    ours, theirs = words_of(folder), words_of(listed)
    return bool(folder and theirs and ours != theirs) and not any(len(word) > 1 for word in ours & theirs)


def _by_label(claim: Claim, roster: Roster) -> tuple[list[Person], MatchedBy]:
    if claim.sender.system:
        return roster.with_name(claim.sender.person.name), MatchedBy.NAME
    kinds = "number", "username", "email", "canvas"
    if found := roster.with_id(claim.id, *kinds) or roster.numbered_in(claim.id):
        return found, MatchedBy.ID
    return roster.with_name(claim.id), MatchedBy.NAME


def _held(doubt: str, candidates: Sequence[Person]) -> Match:
    return Match(doubt=doubt, candidates=tuple(dict.fromkeys(candidates))[:_SUGGESTED])


def is_the_uploader(sender: Sender, match: Match | None) -> bool:
    """Staff may have found that one student uploaded the work of another."""
    if not (match and match.person and match.how is MatchedBy.STAFF):
        return True
    theirs, ours = sender.person.ids(), match.person.ids()
    if shared := theirs.keys() & ours.keys():
        return any(theirs[kind].casefold() == ours[kind].casefold() for kind in shared)
    return bool(Roster([match.person]).with_name(sender.person.name))


def known_as(sender: Sender, match: Match | None) -> Person:
    """The roster's account of a student, with whatever more the download knows."""
    if not (match and match.person):
        return sender.person
    if not is_the_uploader(sender, match):
        return match.person
    person = match.person.filled_from(sender.person)
    if has_lost_letters(person.name) and sender.person.name and sender.system is not System.CANVAS:
        person = replace(person, name=sender.person.name)  # Canvas's is run together, and no better.
    lost_zeros = sender.person.number.lstrip("0") == person.number
    return replace(person, number=sender.person.number) if lost_zeros else person
