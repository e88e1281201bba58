"""What `grade` and `export` print when they have finished."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from grader.lms.download import Download
from grader.lms.matching import MatchedBy
from grader.report.classwide.page import graded_scores, rubric_warnings
from grader.report.classwide.summary import Summary
from grader.report.terminal.single import quoted, say
from grader.report.wording import counted, listed, marks
from grader.results.result import Status
from grader.solve import Solution

_LISTED = 20
_MATCHED = {
    MatchedBy.NAME: "Matched by a name that is unique in the download and the roster",
    MatchedBy.HEADING: "Matched by the name and number at the top of the work",
}


def show_run(
    download: Download,
    students: Sequence[Summary],
    notices: Sequence[str],
    solution: Solution,
    folder: Path,
) -> None:
    systems = sorted({sender.system for _, sender in download.submissions if sender.system})
    if systems:
        say(
            f"Read a download from {listed([system.title() for system in systems])}; --plain turns that off.",
        )
    for warning in (*notices, *rubric_warnings(students, solution)):
        say(warning, "bold yellow")
    scores, points = graded_scores(students), solution.rubric.marking.points
    mean = f", with a mean of {marks(sum(scores) / len(scores))} / {marks(points)}" if scores else ""
    say(f"Graded {len(scores)} of {counted(len(students), 'student')}{mean}.", "bold")
    held = [f"{one.who}: {one.note}" for one in students if one.status is Status.NEEDS_REVIEW]
    _show_list(f"{len(held)} {'needs' if len(held) == 1 else 'need'} review", held)
    _show_list("Did not submit", [one.who for one in students if one.status is Status.NOT_SUBMITTED])
    _show_list("Late, which has cost nothing", [one.who for one in students if one.late])
    for how, title in _MATCHED.items():
        _show_list(title, [one.who for one in students if one.matched_by is how and not one.partner_of])
    partners = [f"{one.who}, with {one.partner_of}" for one in students if one.partner_of and one.matched_by]
    _show_list("Partners, who share the mark of the work that names them", partners)
    grouped = groupby(sorted(students, key=lambda one: one.group), lambda one: one.group)
    groups = [f"{group}: {listed([one.who for one in members])}" for group, members in grouped if group]
    _show_list("Groups, whose members share a mark", groups)
    for why, files in groupby(sorted(download.left_out, key=lambda one: one.why), lambda one: one.why):
        _show_list(f"Left out ({why})", [one.file for one in files])
    steps = [f"Open {folder / 'index.html'} to see the class."]
    if held:
        steps.append(f"Settle the work that needs review: grader review {quoted(folder)}")
    if systems:
        sheet = "" if systems[0] == "gradescope" else " --sheet THE-SHEET-FROM-THERE"
        steps.append(
            f"Send back the marks and reports: grader export {quoted(folder)} --to {systems[0]}{sheet}"
        )
    else:
        steps.append(f"Take the marks from {folder / 'grades.csv'}.")
        steps.append(f"Send each student their page from {folder / 'students'}.")
        if any(one.number for one in students):
            steps.append(f"Or write a mail merge: grader export {quoted(folder)} --to mail")
    say("\nNext:", "bold")
    for n, step in enumerate(steps, 1):
        say(f"  {n}. {step}")


def show_export(
    files: Sequence[tuple[Path, str]],
    left_out: Sequence[tuple[str, str]],
    notices: Sequence[str],
) -> None:
    for path, what in files:
        say(f"Wrote {path}: {what}.")
    if not files:
        say("Nobody has a mark to release yet.")
    for notice in notices:
        say(notice, "yellow")
    _show_list(
        f"Left out {counted(len(left_out), 'student')}",
        [": ".join(one) for one in left_out],
        len(left_out),
    )


def _show_list(title: str, lines: Sequence[str], most: int = _LISTED) -> None:
    if lines:
        say(f"\n{title}:", "bold yellow")
        say("\n".join(f"  {line}" for line in lines[:most]))
    if len(lines) > most:
        say(f"  and {len(lines) - most} more, listed on the class page")
