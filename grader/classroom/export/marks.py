"""The marks that can be released, each with whose it is."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from grader.classroom.desk import Desk
from grader.gradebook import Case, cases, results
from grader.lms.groups import Membership, memberships_in, shared_out
from grader.lms.matching import Claim, Match, MatchedBy, known_as, match_all
from grader.lms.partners import partners_in
from grader.lms.people import Person, System
from grader.lms.roster import Roster
from grader.lms.sheets import Sheet
from grader.lms.worksheet import A_DRAFT, drafts_in
from grader.report.classwide.summary import Summary
from grader.report.terminal.single import quoted
from grader.report.wording import counted
from grader.results.decisions import Kind
from grader.results.result import Status


@dataclass(frozen=True)
class Mark:
    summary: Summary
    case: Case
    person: Person
    report: Path
    row: Person | None = None
    """Who they are in the instructor's sheet."""


@dataclass
class Exported:
    files: list[tuple[Path, str]] = field(default_factory=list)
    """Each with what to do with it."""
    left_out: list[tuple[str, str]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def leave_out(self, mark: Mark, why: str) -> None:
        is_a_share = mark.case.id != mark.summary.id and mark.person.name
        self.left_out.append(
            (f"{mark.person.name}, of {mark.summary.who}" if is_a_share else mark.summary.who, why)
        )


def released(desk: Desk, sheet: Sheet | None, exported: Exported) -> list[Mark]:
    by_id = {case.id: case for case in cases.load(desk.db, desk.outcomes.assignment.key)}
    pages, folder = results.page_of_each(desk.db), desk.folder / "students"
    everyone = [
        Mark(one, case := by_id[one.id], known_as(case.sender, case.match), folder / pages[one.id])
        for one in desk.students()
    ]
    if sheet:
        everyone = _with_members(everyone, sheet)
    # Those who are held still count, since a name is unique only if none of them has it too.
    claims = [
        _claim(mark)
        for mark in everyone
        if mark.summary.status is not Status.NOT_SUBMITTED and not _is_nobody_s(mark)
    ]
    roster = Roster([one for one, _ in sheet.students] if sheet else [], "the sheet")
    matches = match_all(claims, roster) if sheet else {}
    if sheet and not desk.outcomes.assignment.options.roster:
        exported.notices.extend(dict.fromkeys(_unmarked_partners(claims, matches, roster)))
    drafts, groups = (drafts_in(sheet), memberships_in(sheet)) if sheet else ([], [])
    marks, by_name = [], 0
    for mark in everyone:
        match = matches.get(mark.case.id)
        row = match.person if match else None
        if why := _why_held(mark, match) or _why_not_theirs(mark, row, groups):
            exported.leave_out(mark, why)
        elif row and row.moodle in drafts and not _was_let_through(desk, mark):
            exported.leave_out(mark, f"{A_DRAFT}; to count it, {_how_to_accept(desk, mark)}")
        else:
            by_name += any(found and found.how is MatchedBy.NAME for found in (match, mark.case.match))
            marks.append(replace(mark, row=row, person=mark.person.filled_from(row or Person())))
    if by_name:
        exported.notices.append(
            f"{counted(by_name, 'student')} matched by a name that nobody else has, for want of an id."
        )
    return marks


def _with_members(everyone: Sequence[Mark], sheet: Sheet) -> list[Mark]:
    """A Moodle class that was graded without its worksheet has one result for each group."""
    handed_in, groups = list(filter(_is_from_moodle, everyone)), memberships_in(sheet)
    if not groups or any(mark.case.sender.group for mark in handed_in):
        return list(everyone)
    work, members = [(mark.case.id, mark.case.sender) for mark in handed_in], []
    for n, student, sender in shared_out(work, groups, [one for one, _ in sheet.students]):
        mark = handed_in[n]
        if sender.person != mark.case.sender.person:
            match = mark.case.match if _is_nobody_s(mark) else None
            case = replace(mark.case, id=student, sender=sender, match=match)
            mark = replace(mark, case=case, person=sender.person)
        members.append(mark)
    taken = {mark.case.id for mark in members}
    others = [mark for mark in everyone if not _is_from_moodle(mark)]
    return [*members, *(mark for mark in others if mark.case.id not in taken)]


def _is_from_moodle(mark: Mark) -> bool:
    return mark.case.sender.system is System.MOODLE and mark.case.was_handed_in


def _unmarked_partners(
    claims: Sequence[Claim], matches: Mapping[str, Match], roster: Roster
) -> Iterator[str]:
    absent = set(roster.people) - {match.person for match in matches.values()}
    for claim in claims:
        if author := matches[claim.id].person:
            for partner in partners_in(claim, author, roster, absent):
                yield (
                    f"{partner.person} has no mark, but is named in the work of {author}. "
                    "To let them share it, grade again with the sheet as the --roster."
                )


def _why_held(mark: Mark, match: Match | None) -> str | None:
    if mark.summary.status is not Status.GRADED:
        return f"needs review: {mark.summary.note}" if mark.summary.note else "did not submit"
    if _is_nobody_s(mark):
        return "staff have said that its author is not on the roster"
    if match and not match.person and not mark.case.sender.anonymous:
        doubt = match.doubt or ""
        return doubt if mark.case.match else f"{doubt}; grade with --roster, and settle it at the review desk"
    return None


def _why_not_theirs(mark: Mark, row: Person | None, groups: Sequence[Membership]) -> str | None:
    group = mark.case.sender.group
    if not (row and row.moodle and group and groups) or mark.summary.partner_of:
        return None
    if (group, row) not in groups:
        return f"the sheet no longer has them in {group}; grade again with it as the --roster"
    if mark.case.sender.doubt and not mark.case.match:
        return f"{mark.case.sender.doubt}; grade with the sheet as the --roster, and settle it"
    return None


def _was_let_through(desk: Desk, mark: Mark) -> bool:
    in_force = desk.outcomes.result(desk.case(mark.summary.id)).in_force
    return bool(in_force.of(Kind.ACCEPT, Kind.TABLE, Kind.TOTAL))


def _how_to_accept(desk: Desk, mark: Mark) -> str:
    return f"run: grader decide {quoted(desk.folder)} {quoted(Path(mark.summary.id))} --accept --by YOU"


def _is_nobody_s(mark: Mark) -> bool:
    return bool(mark.case.match and mark.case.match.is_nobody)


def _claim(mark: Mark) -> Claim:
    """Where a roster has said who this is, the file's name and heading have no more to add."""
    case = mark.case
    sender = replace(case.sender, person=mark.person)
    if case.match and case.match.person:
        return Claim(case.id if mark.person.ids() else mark.person.name, sender)
    return Claim(case.id, sender, case.heading)
