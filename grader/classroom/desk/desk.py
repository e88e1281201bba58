"""Looks students up in a reports folder, and saves decisions about them."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from grader.classroom.desk.checks import checked, linked, name_of
from grader.classroom.desk.history import state_of
from grader.classroom.desk.teams import carried_over
from grader.classroom.outcomes import Outcomes
from grader.classroom.publishing import Spool, publish, put_on_record
from grader.classroom.rollcall import call_roll
from grader.classroom.run import Workers, mark_again
from grader.compare import Position
from grader.errors import GraderError
from grader.gradebook import GRADEBOOK, Case, assignments, cases, log, open_gradebook, results, writing
from grader.gradebook.versions import grader_version
from grader.report.classwide.page import class_page
from grader.report.classwide.summary import Summary
from grader.report.render import environment
from grader.report.wording import Wording
from grader.results.decisions import DecidedOn, Decision, Kind, LogEntry
from grader.results.references import refs_in

_REMEMBERED = 16  # Students whose work stays read and marked, for a TA who goes back and forth.


class StaleError(GraderError):
    """The work has changed since the person saw it."""

    def __init__(self, newer: Sequence[LogEntry]) -> None:
        cause = "a newer decision was made" if newer else "the work was graded again"
        super().__init__(
            f"Not saved: {cause} after this page was opened. Look again, and save if it still holds."
        )
        self.newer = newer


class Desk:
    def __init__(self, folder: Path, workers: Workers | None = None) -> None:
        if not (folder / GRADEBOOK).is_file():
            raise GraderError(f"{folder}: has no {GRADEBOOK}; give the folder that `grader grade` wrote.")
        self.folder, self.db = folder, open_gradebook(folder)
        self.trouble: str | None = None
        """Why the reports are behind the gradebook, while they are."""
        self._outcomes: Outcomes | None = None
        self._students: tuple[object, list[Summary]] = None, []
        self._teams: dict[str, list[str]] = {}
        self._teams_version: object = None
        assignment = self.outcomes.assignment
        self.was_marked_again = assignment.grader != grader_version()
        if self.was_marked_again:
            mark_again(self.db, folder, assignment, workers or Workers())
        self.publish()

    def warm_up(self) -> None:
        """Draws once what every decision draws again, so that the first is as quick as the rest."""
        students = self.students()
        class_page(students, self.outcomes.solution, results.page_of_each(self.db), [], ())
        environment().get_template("student.html")
        environment().get_template("figures.html")

    def close(self) -> None:
        self.db.close()

    @property
    def outcomes(self) -> Outcomes:
        """For the assignment as it is now, since it may be graded again at any time."""
        assignment = assignments.on_show(self.db)
        if assignment is None:
            raise GraderError(f"{self.folder}: holds no finished run; run `grader grade` into it once more.")
        if self._outcomes is None or self._outcomes.assignment != assignment:
            self._outcomes = Outcomes(self.db, assignment, _REMEMBERED)
        return self._outcomes

    @property
    def words(self) -> Wording:
        return Wording(self.outcomes.solution, for_staff=True)

    @property
    def was_exported(self) -> bool:
        return (self.folder / "export").is_dir()

    def students(self) -> list[Summary]:
        state = self.db.execute("PRAGMA data_version").fetchone(), self.db.total_changes
        if state != self._students[0]:
            self._students = state, Summary.all_from(results.summaries(self.db))
        return self._students[1]

    def case(self, student: str) -> Case:
        for case in cases.load(self.db, self.outcomes.assignment.key, student):
            return case
        close = difflib.get_close_matches(student, [one.id for one in self.students()], n=3)
        hint = f"did you mean {' or '.join(close)}?" if close else "the ids are in grades.csv."
        raise GraderError(f'No student has the id or reference "{student}"; {hint}')

    def find(self, text: str) -> tuple[Case, Position | None]:
        """By id, number, address or name, or by a reference, which may name a cell."""
        if not any(one.id == text for one in self.students()):
            named = [
                (one.id, None)
                for one in self.students()
                if text and text in (one.number, one.email, one.name)
            ]
            if len(named) > 1:
                raise GraderError(f"{text} fits {' and '.join(student for student, _ in named)}; use the id.")
            for student, cell in named or self.referred_to(text):
                return self.case(student), cell
        return self.case(text), None

    def referred_to(self, text: str) -> list[tuple[str, Position | None]]:
        found = []
        for ref, cell in dict.fromkeys(refs_in(text)):
            owners = [one.id for one in self.students() if one.ref == ref]
            if len(owners) > 1:
                raise GraderError(f"The reference {ref} fits {' and '.join(owners)}; use the student's id.")
            found += [(owner, cell) for owner in owners]
        return found

    def log(self, student: str | None = None) -> list[LogEntry]:
        return log.entries(self.db, self.outcomes.assignment.key, student)

    def revision(self, case: Case) -> str:
        """What a page says it has seen, when it asks for a decision to be saved."""
        return f"{case.log[-1].number if case.log else 0}-{self.outcomes.basis(case)}"

    def decide(
        self, student: str, decisions: Sequence[Decision], who: str, seen: str | None = None
    ) -> list[LogEntry]:
        """Saves all of the decisions or none, and brings the reports up to date."""
        with self.deciding() as spool, writing(self.db):
            return self.enter(student, decisions, who, spool, seen)

    def decide_each(
        self, decisions: Mapping[tuple[str, str], Sequence[Decision]], who: str
    ) -> dict[str, GraderError]:
        """`decisions` are by student and the revision seen. One student's being refused stops no other's."""
        refused = {}
        with self.deciding() as spool:
            for (student, seen), own in decisions.items():
                try:
                    with writing(self.db):
                        self.enter(student, own, who, spool, seen)
                except GraderError as error:
                    refused[student] = error
        return refused

    def keep_readings(self, rubric_hash: str, who: str) -> None:
        """Confirms each reading that is flagged only for a new rubric, which changes nothing written."""
        with self.deciding() as spool, writing(self.db):
            if rubric_hash != self.outcomes.assignment.rubric_hash:
                raise GraderError("Not saved: the rubric has changed again since this page was opened.")
            for student in [one.id for one in self.students() if one.flags and not one.new_files]:
                flagged = [flag.entry for flag in self.outcomes.result(self.case(student)).in_force.flags]
                if decisions := [
                    Decision(Kind.CONFIRM, target=entry.number)
                    for entry in flagged
                    if entry.kind is Kind.READING
                ]:
                    self.enter(student, decisions, who, spool)

    @contextmanager
    def deciding(self) -> Iterator[Spool]:
        """Whatever is entered and committed within this is published at its end."""
        with Spool() as spool:
            yield spool
            self._publish(spool)

    def enter(
        self, student: str, decisions: Sequence[Decision], who: str, spool: Spool, seen: str | None = None
    ) -> list[LogEntry]:
        """Within a transaction, which may be for many students."""
        outcomes, case = self.outcomes, self.case(student)
        if seen is not None and seen != self.revision(case):
            last = seen.partition("-")[0]
            raise StaleError([entry for entry in case.log if last.isdecimal() and entry.number > int(last)])
        decisions, when = linked(decisions, case.log), datetime.now(UTC).isoformat(timespec="seconds")
        teammates = self.teammates(case)
        for decision in decisions:
            case = self._logged(case, decision, who, when)
        entered = case.log[-len(decisions) :]
        # A total for someone who may turn out to have no share in the work must not become its author's.
        may_be_apart = bool(case.match and case.match.partner_of and case.match.doubt)
        shared = [one for one in entered if not (may_be_apart and one.kind is Kind.TOTAL)]
        for n, teammate in enumerate(teammates):
            for decision in carried_over(shared, case.log, teammate.log):
                with suppress(GraderError):  # It need not apply, as when theirs was never flagged.
                    teammates[n] = self._logged(teammates[n], decision, who, when)
        if outcomes.assignment.options.roster and any(
            decision.kind in (Kind.IDENTITY, Kind.UNDO) for decision in decisions
        ):
            everyone = call_roll(self.db, outcomes.assignment, cases.load(self.db, outcomes.assignment.key))
            put_on_record(self.db, self.folder, outcomes, everyone, spool, {})
            self._teams_version = None
        else:
            for member in (*teammates, case):
                results.save(self.db, spool.holding(*outcomes.record(member)))
        return list(entered)

    def teammates(self, case: Case) -> list[Case]:
        """The other students who share this work."""
        # Only a roll call changes a team: our own, or that of another process, which moves this version on.
        version = self.db.execute("PRAGMA data_version").fetchone()
        if version != self._teams_version:
            self._teams, self._teams_version = defaultdict(list), version
            for one in self.students():
                self._teams[one.team].append(one.id)
        others = (self.case(one) for one in self._teams[self.outcomes.result(case).team] if one != case.id)
        return [other for other in others if other.hashes == case.hashes]

    def is_draft(self, case: Case) -> bool:
        """Whether Moodle shows this work as a draft. A partner's is its author's."""
        author = self.case(case.match.partner_of) if case.match and case.match.partner_of else case
        return author.sender.person.moodle in self.outcomes.assignment.options.drafts

    def _logged(self, case: Case, decision: Decision, who: str, when: str) -> Case:
        outcomes = self.outcomes
        before = outcomes.result(case)
        decision = checked(decision, before, case.log, outcomes.assignment)
        read = (before.machine or before.assessment).cell(decision.cell)
        decided_on = DecidedOn(
            case.hashes, outcomes.assignment.rubric_hash, read.reading.text if read and read.reading else None
        )
        entry = LogEntry(log.next_number(self.db), case.id, decision, name_of(who), when, decided_on)
        after = outcomes.result(replace(case, log=(*case.log, entry)))
        entry = replace(
            entry,
            before=state_of(before, decision),
            after=decision.value if decision.kind is Kind.IDENTITY else state_of(after, decision),
            score_before=before.score,
            score_after=after.score,
        )
        log.append(self.db, outcomes.assignment.key, entry)
        return replace(case, log=(*case.log, entry))

    def publish(self) -> None:
        with Spool() as spool:
            self._publish(spool)

    def _publish(self, spool: Spool) -> None:
        """A sheet that is open in another program delays the reports, and loses no decision."""
        try:
            publish(self.db, self.folder, spool)
            self.trouble = None
        except GraderError as error:
            self.trouble = f"Every decision is saved, but the reports are not up to date. {error}"
