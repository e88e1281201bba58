"""Gradescope: numbered files or folders, and `submission_metadata.yml` to say whose they are."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from grader.errors import GraderError, UnreadableError
from grader.files.encoding import decode
from grader.ingest import SubmittedFile
from grader.ingest.folders import text_of
from grader.lms.download import EARLIER_ATTEMPT, NOT_IN_THE_DOWNLOAD, Download, top
from grader.lms.people import Person, Sender, System

_METADATA = "submission_metadata.yml"
_DOCUMENT_MARK = re.compile(r"^(?:\.\.\.|---) *$", re.MULTILINE)


class _Attempt(NamedTuple):
    key: str
    person: Person
    when: datetime | None
    late: bool


def read(files: Sequence[SubmittedFile]) -> Download:
    lists = [file for file in files if file.name.lower() == _METADATA]
    if not lists:
        return Download(strays=list(files))
    entries = {key: entry for file in lists for key, entry in _entries(file).items()}
    by_key: dict[str, list[SubmittedFile]] = defaultdict(list)
    for file in {file.name: file for file in files}.values():
        by_key[top(file)].append(file)
    download = Download(strays=[file for file in files if top(file) not in entries and file not in lists])
    download.leave_out(lists, "Gradescope's list of the download")
    students: dict[tuple[str, ...], list[_Attempt]] = defaultdict(list)
    for key, entry in entries.items():
        for attempt in _attempts(key, entry if isinstance(entry, dict) else {}):
            person = attempt.person
            students[(person.email.lower(),) if person.email else (person.number or key, person.name)].append(
                attempt
            )
    chosen = [max(attempts, key=_recency) for attempts in students.values()]
    for key in entries.keys() - {attempt.key for attempt in chosen}:
        download.leave_out(by_key[key], EARLIER_ATTEMPT)
    members = Counter(attempt.key for attempt in chosen)
    for key, person, when, late in chosen:
        work = by_key[key] or [SubmittedFile(key, b"", NOT_IN_THE_DOWNLOAD)]
        doubt = None if person.key else "Gradescope does not say whose work this is"
        submitted = when.isoformat(timespec="seconds") if when else None
        group = key if members[key] > 1 else ""
        sender = Sender(System.GRADESCOPE, person, late, submitted, doubt=doubt, group=group)
        download.add(person.key or key.rpartition(".")[0] or key, work, sender)
    return download


@lru_cache(maxsize=4)  # A download is looked at more than once, and a long list is slow to parse.
def _entries(file: SubmittedFile) -> dict[str, Any]:
    import yaml

    try:
        # This loader keeps every scalar as text, so that 0012345 is not taken for an octal number.
        entries = yaml.load(_DOCUMENT_MARK.sub("", decode(file.read())), yaml.BaseLoader)
    except (UnreadableError, yaml.YAMLError, RecursionError) as error:
        raise GraderError(
            f"{file.name}: cannot be read ({' '.join(str(error).split())[:200]}); export it again."
        ) from None
    if not isinstance(entries, dict):
        raise GraderError(f"{file.name}: lists no submissions; export it again.")
    return {text_of(key): entry for key, entry in entries.items()}


def _attempts(key: str, entry: dict[str, Any]) -> list[_Attempt]:
    """One for each member of a group."""
    submitters = entry.get(":submitters")
    people = [
        Person(_text(one, ":name"), _text(one, ":sid"), email=_text(one, ":email"))
        for one in (submitters if isinstance(submitters, list) else [])
        if isinstance(one, dict)
    ]
    late = _text(entry, ":late").lower() == "true" or _text(entry, ":status").lower() == "late"
    return [
        _Attempt(key, person, _time(_text(entry, ":created_at")), late) for person in people or [Person()]
    ]


def _text(entry: dict[str, Any], key: str) -> str:
    value = entry.get(key)
    return value.strip() if isinstance(value, str) and value not in ("~", "null") else ""


def _time(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(re.sub(r" (?=Z|[-+]\d\d:?\d\d$)", "", text))
    except ValueError:
        return None


def _recency(attempt: _Attempt) -> tuple[datetime, int, str]:
    """Submission numbers go up with time."""
    when = attempt.when or datetime.min
    return when if when.tzinfo else when.replace(tzinfo=UTC), len(attempt.key), attempt.key
