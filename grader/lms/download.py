"""What a download holds: each student's work, and the files that are nobody's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.ingest import Submission, SubmittedFile
from grader.lms.people import Sender


class SentSubmission(NamedTuple):
    submission: Submission
    sender: Sender = Sender()


class LeftOut(NamedTuple):
    file: str
    why: str


@dataclass
class Download:
    submissions: list[SentSubmission] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    strays: list[SubmittedFile] = field(default_factory=list)
    """Files that are not named as the system names them."""

    def add(self, student: str, files: Sequence[SubmittedFile], sender: Sender) -> None:
        self.submissions.append(SentSubmission(Submission(student, tuple(files)), sender))

    def leave_out(self, files: Sequence[SubmittedFile], why: str) -> None:
        self.left_out += [LeftOut(file.name, why) for file in files]


Reader = Callable[[Sequence[SubmittedFile]], Download]
"""Takes from the files those that are named in one system's way."""

EARLIER_ATTEMPT = "an earlier attempt; the latest is marked"
NOT_IN_THE_DOWNLOAD = "the system lists this file, but it is not in the download"


def top(file: SubmittedFile) -> str:
    """The file's own name, or that of the outermost folder that it is in."""
    return file.name.partition("/")[0]
