"""Goes through a class against its roster: whose each submission is, and who handed in nothing."""

import sqlite3
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from grader.decisions import identity
from grader.gradebook import Assignment, Case, log
from grader.gradebook.cases import with_logs
from grader.lms.matching import Claim, How, Match, match_all
from grader.lms.people import Person, System
from grader.lms.roster import Roster

# The id that a system's download would have given a student, so that it stays theirs if work comes later.
_ID_IN = {System.CANVAS: "canvas", System.MOODLE: "moodle", System.BLACKBOARD: "username"}


def call_roll(db: sqlite3.Connection, assignment: Assignment, found: Sequence[Case]) -> list[Case]:
    """The cases that have files, each with its log and its match, and one without files for each other."""
    handed, people = (
        with_logs(db, assignment.key, [case for case in found if case.files]),
        assignment.setting.roster,
    )
    if not people:
        return handed
    claims = [
        Claim(
            case.id,
            case.sender,
            case.heading,
            identity(case.log, None if case.sender.system else case.hashes),
        )
        for case in handed
    ]
    decided = {decision.student for decision in log.entries(db, assignment.key)} - {
        case.id for case in handed
    }
    matches = match_all(claims, Roster(people))
    handed = [replace(case, match=matches[case.id]) for case in handed]
    return [*handed, *with_logs(db, assignment.key, list(_absent(handed, people, decided)))]


def _absent(handed: Sequence[Case], people: Sequence[Person], decided: Collection[str]) -> Iterator[Case]:
    matches = [case.match for case in handed if case.match]
    matched = {match.person for match in matches}
    # Whoever may be the author of held work has not been shown to be absent, but keeps a mark given on paper.
    suspected = {person for match in matches for person in match.candidates}
    taken = {case.id for case in handed}
    kind = next((_ID_IN[case.sender.system] for case in handed if case.sender.system in _ID_IN), "")
    for person in people:
        student = person.ids().get(kind, person.key)
        if person not in matched and (person not in suspected or student in decided):
            while student in taken:
                student = person.key if person.key not in taken else f"{student}+"
            taken.add(student)
            yield Case(student, (), match=Match(person, How.ID))
