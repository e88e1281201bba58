"""Canvas: one flat zip of `leesam_LATE_101_9002_hw3.pdf`, which holds only the latest attempts."""

import re
from collections import defaultdict
from collections.abc import Sequence

from grader.ingest import SubmittedFile
from grader.lms.download import Download
from grader.lms.people import Person, Sender, System

_NAME = re.compile(
    r"(?:(?P<slug>[^A-Z\s/]*?)_)??(?P<late>(?:LATE|late)_)?(?P<user>[1-9]\d*)_"
    r"(?:(?P<attachment>[1-9]\d*)_[^/]+|(?P<entry>text|link)\.html)"
)


def read(files: Sequence[SubmittedFile]) -> Download:
    download = Download()
    users: dict[str, list[tuple[re.Match[str], SubmittedFile]]] = defaultdict(list)
    for file in files:
        if named := _NAME.fullmatch(file.name):
            users[named["user"]].append((named, file))
        else:
            download.strays.append(file)
    # Names with dates in them, like `sam_2026_10_hw.csv`, have the form too, but not one id for each thing.
    attachments = [
        named["attachment"] for found in users.values() for named, _ in found if named["attachment"]
    ]
    if len(set(attachments)) < len(attachments) or any(
        len({n["slug"] for n, _ in found}) > 1 for found in users.values()
    ):
        return Download(strays=list(files))
    for user, found in users.items():
        work = [file for named, file in found if named["entry"] != "link"]
        links = [file for named, file in found if named["entry"] == "link"]
        work += [
            link.refused("it is only a link, and nothing is fetched; open it in Canvas") for link in links
        ]
        pdfs = (file.name for file in work if file.name.lower().endswith(".pdf"))
        person = Person(name=found[0][0]["slug"] or "", canvas=user)
        late = any(named["late"] for named, _ in found)
        download.add(user, work, Sender(System.CANVAS, person, late, return_as=next(pdfs, "")))
    return download
