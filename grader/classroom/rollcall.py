"""Goes through a class against its roster: whose work each is, who shares it, and who sent nothing."""

import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from grader.gradebook import Assignment, Case, log
from grader.gradebook.cases import with_logs
from grader.lms.matching import Claim, Match, MatchedBy, match_all
from grader.lms.partners import NO_PARTNER, partners_in
from grader.lms.people import Person, id_in
from grader.lms.roster import Roster
from grader.results.decisions import identity


def call_roll(db: sqlite3.Connection, assignment: Assignment, found: Sequence[Case]) -> list[Case]:
    """The work that was handed in, each with its log and its match, and a case for everyone else."""
    handed_in = with_logs(db, assignment.key, [case for case in found if case.was_handed_in])
    people = assignment.options.roster
    if not people:
        return handed_in
    roster, claims = Roster(people), [_claim(case) for case in handed_in]
    decided = {entry.student for entry in log.entries(db, assignment.key)} - {case.id for case in handed_in}
    matches = match_all(claims, roster)
    handed_in = [replace(case, match=matches[case.id]) for case in handed_in]
    absent = dict(_absent(handed_in, people, decided))
    logs = with_logs(db, assignment.key, list(absent.values()))
    return [*handed_in, *_with_partners(dict(zip(absent, logs, strict=True)), handed_in, roster)]


def _claim(case: Case) -> Claim:
    decided = identity(case.log, None if case.sender.system else case.hashes)
    return Claim(case.id, case.sender, case.heading, decided)


def _absent(
    handed_in: Sequence[Case], people: Sequence[Person], decided: Collection[str]
) -> Iterator[tuple[Person, Case]]:
    matches = [case.match for case in handed_in if case.match]
    matched = {match.person for match in matches}
    # Whoever may be the author of held work has not been shown to be absent, but keeps a mark given on paper.
    suspected = {person for match in matches for person in match.candidates}
    taken = {case.id for case in handed_in}
    system = next((case.sender.system for case in handed_in if case.sender.system), None)
    for person in people:
        student = id_in(system, person)
        if person not in matched and (person not in suspected or student in decided):
            while student in taken:
                student = person.key if person.key not in taken else f"{student}+"
            taken.add(student)
            yield person, Case(student, (), match=Match(person, MatchedBy.ID))


def _with_partners(absent: Mapping[Person, Case], handed_in: Sequence[Case], roster: Roster) -> list[Case]:
    """Each of the `absent` whom another's work names is given that work, until staff say otherwise."""
    offers: dict[Person | None, list[tuple[Case, Match]]] = defaultdict(list)
    for work in handed_in:
        if absent and work.match and work.match.person:
            for match in partners_in(_claim(work), work.match.person, roster, absent):
                if match.person and identity(absent[match.person].log, work.hashes) != NO_PARTNER:
                    offers[match.person].append((work, match))
    return [_as_partner(case, offers[one]) if one in offers else case for one, case in absent.items()]


def _as_partner(case: Case, offers: Sequence[tuple[Case, Match]]) -> Case:
    confirmed = [(work, match) for work, match in offers if identity(case.log, work.hashes)]
    work, match = (confirmed or offers)[0]
    if confirmed:
        match = replace(match, how=MatchedBy.STAFF, doubt=None)
    elif len({other.hashes for other, _ in offers}) > 1:
        authors = " and ".join(other.id for other, _ in offers)
        doubt = f"they handed in nothing, but are named in the work of {authors}; this is that of {work.id}"
        match = replace(match, how=None, doubt=doubt)
    sender = replace(work.sender, person=Person(), return_as="")
    return replace(work, id=case.id, sender=sender, match=match, log=case.log)
