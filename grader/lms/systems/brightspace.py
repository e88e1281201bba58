"""Brightspace: `13394-80551 - Sam Lee - Mar 2, 2026 905 AM - hw3.pdf`, or a folder, for each upload."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from grader.ingest import SubmittedFile
from grader.lms.download import EARLIER_ATTEMPT, Download, top
from grader.lms.people import Person, Sender, System
from grader.lms.systems.brightspace_dates import looks_like_a_date, moment

ONE_ATTEMPT = timedelta(minutes=30)
"""An upload that follows another within this time adds pages to it."""

_PREFIX = re.compile(r"(\d+)-\d+")
_PICTURE = re.compile(r"\.(?:jpe?g|png|hei[cf]|webp)$", re.IGNORECASE)


class _Upload(NamedTuple):
    user: str
    name: str
    date: str
    folder: str
    original: str
    file: SubmittedFile


def read(files: Sequence[SubmittedFile]) -> Download:
    download = Download()
    users: dict[str, list[_Upload]] = defaultdict(list)
    for file in files:
        if upload := _upload(file):
            users[upload.user].append(upload)
        elif file.name.lower() == "index.html":
            download.leave_out([file], "Brightspace's list of the download")
        else:
            download.strays.append(file)
    for user, uploads in users.items():
        times = {upload.date: moment(upload.date) for upload in uploads}
        known = {date: when for date, when in times.items() if when}
        doubt, kept = None, uploads
        if len(known) == len(times):
            kept = _latest(sorted(uploads, key=lambda upload: known[upload.date]), known)
        elif len(times) > 1:
            doubt = "the dates of the attempts could not be put in order, so all of them were read"
        download.leave_out([upload.file for upload in uploads if upload not in kept], EARLIER_ATTEMPT)
        last, when = kept[-1], times[kept[-1].date]
        submitted = when.isoformat() if when else None
        sender = Sender(System.BRIGHTSPACE, Person(last.name), False, submitted, last.folder, doubt=doubt)
        download.add(user, [upload.file for upload in kept], sender)
    return download


def _upload(file: SubmittedFile) -> _Upload | None:
    """A name may hold ` - ` too, so it runs as far as the first piece that is a date."""
    pieces = top(file).split(" - ")
    prefix = _PREFIX.fullmatch(pieces[0])
    at = next((n for n in range(2, len(pieces)) if looks_like_a_date(pieces[n])), None) if prefix else None
    if not (prefix and at):
        return None
    folder = " - ".join(pieces[: at + 1])
    original = file.name.removeprefix(folder).removeprefix(" - ").removeprefix("/")
    return _Upload(prefix[1], " - ".join(pieces[1:at]), pieces[at], folder, original, file)


def _latest(uploads: list[_Upload], times: dict[str, datetime]) -> list[_Upload]:
    start = len(uploads) - 1
    while start and times[uploads[start].date] - times[uploads[start - 1].date] <= ONE_ATTEMPT:
        start -= 1
    # A document sent again under its name replaces itself, but a phone calls every page `image.jpg`.
    newest = {upload.original: upload for upload in uploads[start:]}
    return [u for u in uploads[start:] if newest[u.original] is u or _PICTURE.search(u.original)]
