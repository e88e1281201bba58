"""Blackboard Learn: `Heat HW_slee_attempt_2026-03-02-14-05-59_hw3.pdf`, with a receipt for each attempt."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from grader.errors import UnreadableError
from grader.files.encoding import decode
from grader.ingest import SubmittedFile
from grader.lms.download import EARLIER_ATTEMPT, NOT_IN_THE_DOWNLOAD, Download, top
from grader.lms.people import Person, Sender, System

# The word "attempt" is in the instructor's language.
_NAME = re.compile(
    r"(?P<prefix>.+_.+?)_[^\W\d_]+_(?P<day>\d{4}-\d\d-\d\d)-(?P<time>\d\d-\d\d-\d\d)(?P<rest>_.+|\.txt)"
)
_WHO = re.compile(r"\s*[^:\n]+: *(?P<name>.*?) *\((?P<username>[^()\n]+)\) *\n[^:\n]+: *(?P<title>.*)")
# In any language, the parts of a receipt are the typed work, the comments and the files, in this order.
_PART = re.compile(r"^[^\n\t:]+: *$", re.MULTILINE)
_LISTED = re.compile(r"^\s+Filename: *(.+?) *$", re.MULTILINE)
_LATE = re.compile(r"^Date Submitted:.*\blate\b", re.MULTILINE | re.IGNORECASE)


@dataclass
class _Attempt:
    prefix: str
    when: str
    files: list[SubmittedFile] = field(default_factory=list)
    receipt: SubmittedFile | None = None
    text: str = ""


def read(files: Sequence[SubmittedFile]) -> Download:
    download = Download()
    attempts: dict[tuple[str, str], _Attempt] = {}
    for file in files:
        if not (named := _NAME.fullmatch(top(file))):
            download.strays.append(file)
            continue
        key = named["prefix"], f"{named['day']}T{named['time'].replace('-', ':')}"
        attempt = attempts.setdefault(key, _Attempt(*key))
        if named["rest"] == ".txt":
            attempt.receipt = file
            with suppress(UnreadableError):
                attempt.text = decode(file.read())
        else:
            attempt.files.append(file)
    receipts = {attempt.prefix: who for attempt in attempts.values() if (who := _WHO.match(attempt.text))}
    title = _title(
        [attempt.prefix for attempt in attempts.values()], [who["title"] for who in receipts.values()]
    )
    students: dict[str, list[_Attempt]] = defaultdict(list)
    names = {}
    for attempt in sorted(attempts.values(), key=lambda attempt: attempt.when):
        who = receipts.get(attempt.prefix)
        username = who["username"] if who else attempt.prefix.removeprefix(f"{title}_")
        students[username].append(attempt)
        names[username] = who["name"] if who else ""
    for username, (*earlier, latest) in students.items():
        for attempt in earlier:
            download.leave_out([*attempt.files, *filter(None, [attempt.receipt])], EARLIER_ATTEMPT)
        person, late = Person(names[username], username=username), bool(_LATE.search(latest.text))
        sender = Sender(System.BLACKBOARD, person, late, latest.when, assignment=title)
        download.add(username, _work(latest, download), sender)
    return download


def _title(prefixes: Sequence[str], from_receipts: Sequence[str]) -> str:
    """Titles and usernames may both hold `_`. Without a receipt, the title is what every name starts with."""
    for title, _ in Counter(from_receipts).most_common(1):
        return title.strip()
    shared = []
    for pieces in zip(*(prefix.split("_")[:-1] for prefix in prefixes), strict=False):
        if len(set(pieces)) > 1:
            break
        shared.append(pieces[0])
    return "_".join(shared)


def _work(attempt: _Attempt, download: Download) -> list[SubmittedFile]:
    files, receipt = list(attempt.files), attempt.receipt
    listed = _LISTED.findall(attempt.text)
    if len(listed) > len(present := {top(file) for file in files}):  # Zipping may have changed a name.
        files += [SubmittedFile(name, b"", NOT_IN_THE_DOWNLOAD) for name in listed if name not in present]
    if receipt is None:
        return files
    parts = list(_PART.finditer(attempt.text))
    comments = next((part for part in reversed(parts) if part[0].startswith("Comments:")), None)
    typed = (
        attempt.text[parts[0].end() : (comments or parts[-2]).start()].strip("\n") if len(parts) > 2 else ""
    )
    if any(map(str.isdigit, typed)):  # Where nothing was typed, a sentence says so.
        return [*files, SubmittedFile(f"{receipt.name} (Submission Field)", typed.encode())]
    if not files:
        return [receipt.refused("the latest attempt has no file and no typed work")]
    download.leave_out([receipt], "a receipt")
    return files
