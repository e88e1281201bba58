"""Works out who handed in which files, from a system's download or from plain folders, zips and files."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePosixPath

from grader.errors import GraderError
from grader.ingest import SubmittedFile
from grader.ingest.listing import Listing, existing, holds_a_class, text_of
from grader.lms.download import Download, Handed, LeftOut, top
from grader.lms.people import Sender, System
from grader.lms.systems import READERS

MAX_CLASS_BYTES = 50_000_000_000


def take_in(
    paths: Sequence[Path], listing: Listing, due: datetime | None = None, late: Collection[str] = ()
) -> Download:
    """One submission for each student, in order of id. `late` has the Moodle participants who were."""
    whole = Download()
    by_system: dict[System, dict[str, SubmittedFile]] = defaultdict(dict)
    for files, were_named in _groups(paths, listing):
        system, found = _by_system(files) or (None, Download(strays=files))
        strays = found.strays
        if system:
            # Of two downloads that hold the same name, the one given later counts.
            others = {file.name for file in strays}
            by_system[system] |= {file.name: file for file in files if file.name not in others}
        if system and not were_named:
            why = (
                f"not named as {system.title()} names work; to grade it, give it on the command line as well"
            )
            whole.leave_out(strays, why)
        else:
            _add_plain(strays, whole)
    for system, named in by_system.items():
        download = READERS[system](list(named.values()))
        whole.handed += download.handed
        whole.left_out += download.left_out
        _add_plain(download.strays, whole)
    if not whole.handed:
        raise GraderError(f"There are no submissions in {', '.join(map(str, paths))}.")
    handed = [
        Handed(listing.unpacked(one.submission), _with_lateness(one.sender, due, late))
        for one in _distinct(whole.handed)
    ]
    if sum(file.size for one in handed for file in one.submission.files) > MAX_CLASS_BYTES:
        raise GraderError(
            f"The class unpacks to more than {MAX_CLASS_BYTES // 10**9} GB, which is the limit."
        )
    used = {file.name for one in whole.handed for file in one.submission.files}
    left_out = [*whole.left_out, *(LeftOut(name, "a hidden or system file") for name in listing.litter)]
    return Download(handed, sorted(one for one in left_out if one.file not in used))


def _groups(paths: Sequence[Path], listing: Listing) -> Iterator[tuple[list[SubmittedFile], bool]]:
    """The files that belong together, and whether they were named one by one."""
    loose: dict[Path, list[SubmittedFile]] = defaultdict(list)
    for path in {path.resolve(): path for path in existing(paths)}.values():
        # `download/*` names each student's own folder or zip, and not a class's.
        as_one = [SubmittedFile(text_of(path.name) + "/" * path.is_dir(), path)]
        if holds_a_class(path) and (len(paths) == 1 or not _by_system(as_one)):
            yield _unwrapped(listing.inside(path), listing, is_zip=not path.is_dir()), False
        else:
            loose[path.parent.resolve()] += listing.at(path)
    yield from ((sorted(files, key=lambda file: file.name), True) for files in loose.values())


def _unwrapped(files: list[SubmittedFile], listing: Listing, is_zip: bool) -> list[SubmittedFile]:
    """Zipping a folder puts that folder around the whole class, and unpacking a zip often does."""
    inner = files
    while (
        inner
        and not _by_system(inner)
        and len({top(file) for file in inner}) == 1
        and "/" in inner[0].name[:-1]
    ):
        inner = [replace(file, name=file.name.partition("/")[2]) for file in inner]
        files, is_zip = (inner if is_zip else files), False
    if (
        len(inner) == 1
        and isinstance(path := inner[0].source, Path)
        and holds_a_class(path)
        and not path.is_dir()
    ):
        with suppress(GraderError):  # A download that was saved into a folder of its own.
            inner = _unwrapped(listing.inside(path), listing, is_zip=True)
    return inner if _by_system(inner) else files


def _by_system(files: Sequence[SubmittedFile]) -> tuple[System, Download] | None:
    for system, read in READERS.items():
        download = read(files)
        strays = {top(file) for file in download.strays}
        if download.handed and (
            system is not System.CANVAS or 2 * len(strays) <= len({top(f) for f in files})
        ):
            return system, download
    return None


def _add_plain(files: Sequence[SubmittedFile], download: Download) -> None:
    students: dict[str, list[SubmittedFile]] = defaultdict(list)
    for file in files:
        students[top(file) if "/" in file.name else PurePosixPath(file.name).stem].append(file)
    for student, work in students.items():
        download.add(student, work, Sender())


def _distinct(handed: Sequence[Handed]) -> Iterator[Handed]:
    """Namesakes from different folders stay apart."""

    def order(one: Handed) -> tuple[str, str]:
        source = one.submission.files[0].source
        return one.submission.id, str(source.parent.resolve()) if isinstance(source, Path) else ""

    taken: set[str] = set()
    for submission, sender in sorted(handed, key=order):
        unique, count = submission.id, 1
        while unique in taken:
            count += 1
            unique = f"{submission.id} ({count})"
        taken.add(unique)
        yield Handed(replace(submission, id=unique), sender)


def _with_lateness(sender: Sender, due: datetime | None, late: Collection[str]) -> Sender:
    """A time without a zone is taken to be on this machine's clock."""
    if sender.person.moodle and sender.person.moodle in late:
        return replace(sender, late=True)
    if due and sender.submitted:
        with suppress(ValueError):
            return replace(
                sender, late=datetime.fromisoformat(sender.submitted).astimezone() > due.astimezone()
            )
    return sender
