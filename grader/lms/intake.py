"""Works out who handed in which files, from a system's download or from plain folders, zips and files."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePosixPath

from grader.errors import GraderError
from grader.ingest import SubmittedFile
from grader.ingest.folders import Listing, existing, holds_a_class, text_of
from grader.lms.download import Download, LeftOut, SentSubmission, top
from grader.lms.people import Sender, System, distinct
from grader.lms.recognise import downloads_among, is_most, recognised, within
from grader.lms.systems import READERS

MAX_CLASS_BYTES = 50_000_000_000


def take_in(paths: Sequence[Path], listing: Listing, plain: bool = False) -> Download:
    """One submission for each student, in order of id. If `plain`, no system is looked for."""
    whole = Download()
    by_system: dict[System, list[tuple[list[SubmittedFile], Download]]] = defaultdict(list)
    for files, were_named in _groups(paths, listing, plain):
        system, found = (None if plain else recognised(files)) or (None, Download(strays=files))
        if system:
            strays = {file.name for file in found.strays}
            by_system[system].append(([file for file in files if file.name not in strays], found))
        if system and not were_named and is_most(found, files):
            why = f"not named in {system.title()}'s way; to grade it, name it on the command line as well"
            whole.leave_out(found.strays, why)
        else:
            _add_plain(found.strays, whole)
    for system, downloads in by_system.items():
        _add_together(system, downloads, whole)
    if not whole.submissions:
        raise GraderError(f"There are no submissions in {', '.join(map(str, paths))}.")
    submissions = [
        SentSubmission(listing.unpacked(one.submission), one.sender) for one in _distinct(whole.submissions)
    ]
    if sum(file.size for one in submissions for file in one.submission.files) > MAX_CLASS_BYTES:
        raise GraderError(
            f"The class unpacks to more than {MAX_CLASS_BYTES // 10**9} GB, which is the limit."
        )
    used = {file.name for one in whole.submissions for file in one.submission.files}
    left_out = [*whole.left_out, *(LeftOut(name, "a hidden or system file") for name in listing.litter)]
    return Download(submissions, sorted(one for one in left_out if one.file not in used))


def _groups(
    paths: Sequence[Path], listing: Listing, plain: bool
) -> Iterator[tuple[list[SubmittedFile], bool]]:
    """The files that belong together, and whether they were named one by one."""
    loose: dict[Path, list[SubmittedFile]] = defaultdict(list)
    for path in {path.resolve(): path for path in existing(paths)}.values():
        # `download/*` names each student's own folder or zip, and not a class's.
        as_one = [SubmittedFile(text_of(path.name) + ("/" if path.is_dir() else ""), path)]
        if not holds_a_class(path) or (len(paths) > 1 and not plain and recognised(as_one)):
            loose[path.parent.resolve()] += listing.at(path)
            continue
        files = listing.inside(path)
        downloads, rest = ([], files) if plain else downloads_among(files, listing)
        yield from ((found, False) for found in downloads)
        # Zipping a folder puts that folder around the whole class.
        wrapped = not path.is_dir() and len({top(file) for file in files}) == 1 and "/" in files[0].name
        yield within(rest) if wrapped else rest, False
    yield from ((sorted(files, key=lambda file: file.name), True) for files in loose.values())


def _add_together(
    system: System, downloads: list[tuple[list[SubmittedFile], Download]], whole: Download
) -> None:
    """Several downloads of one assignment. Where names have no dates, the one that is given last counts."""
    if len(downloads) > 1 and system not in (System.CANVAS, System.MOODLE):
        files = [file for found, _ in downloads for file in found]
        if system is not System.GRADESCOPE:  # Each of its downloads has a list of the same name.
            files = list({file.name: file for file in files}.values())
        downloads = [([], READERS[system](files))]
    last = {one.submission.id: n for n, (_, found) in enumerate(downloads) for one in found.submissions}
    for n, (_, found) in enumerate(downloads):
        whole.submissions += [one for one in found.submissions if last[one.submission.id] == n]
        earlier = [file for one, _ in found.submissions if last[one.id] != n for file in one.files]
        whole.leave_out(earlier, "in an earlier download; the last one given is marked")
    whole.left_out += [one for _, found in downloads for one in found.left_out]


def _add_plain(files: Sequence[SubmittedFile], download: Download) -> None:
    students: dict[str, list[SubmittedFile]] = defaultdict(list)
    for file in files:
        students[top(file) if "/" in file.name else PurePosixPath(file.name).stem].append(file)
    for student, work in students.items():
        download.add(student, work, Sender())


def _distinct(submissions: Sequence[SentSubmission]) -> Iterator[SentSubmission]:
    """Namesakes from different folders stay apart, but work that was named twice is one student's."""
    resolved = cache(Path.resolve)

    def whose(one: SentSubmission) -> tuple[str, str]:
        source = one.submission.files[0].source
        return one.submission.id, str(resolved(source.parent)) if isinstance(source, Path) else ""

    once = {
        (whose(one), one.sender, tuple(file.source for file in one.submission.files)): one
        for one in submissions
    }
    taken: set[str] = set()
    for submission, sender in sorted(once.values(), key=whose):
        taken.add(unique := distinct(submission.id, taken))
        yield SentSubmission(replace(submission, id=unique), sender)
