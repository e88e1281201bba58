"""Moodle: `Sam Lee_55_assignsubmission_file/hw3.pdf`, with or without folders; the latest attempt."""

import re
from collections import defaultdict
from collections.abc import Sequence

from grader.ingest import SubmittedFile
from grader.lms.download import Download, top
from grader.lms.people import Person, Sender, System

_NAME = re.compile(
    r"(?P<name>.*?)_(?P<participant>\d+)_assign(?P<part>submission|feedback)_(?P<kind>[a-z]+)(?:_.*)?"
)


def read(files: Sequence[SubmittedFile]) -> Download:
    download = Download()
    work: dict[str, list[SubmittedFile]] = defaultdict(list)
    names = {}
    for file in files:
        if not (named := _NAME.fullmatch(top(file))):
            download.strays.append(file)
        elif named["part"] == "feedback" or named["kind"] == "comments":
            download.leave_out([file], "feedback or comments, and not work")
        else:
            work[named["participant"]].append(file)
            names[named["participant"]] = named["name"]
    for participant, found in work.items():
        person = Person(name=names[participant], moodle=participant)
        download.add(participant, found, Sender(System.MOODLE, person, return_as=feedback_folder(person)))
    return download


def feedback_folder(person: Person) -> str:
    return f"{person.name}_{person.moodle}_assignsubmission_file_"
