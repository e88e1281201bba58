"""Canvas: one flat zip of `leesam_LATE_101_9002_hw3.pdf`, which holds only the latest attempts."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from grader.ingest import SubmittedFile
from grader.lms.download import Download
from grader.lms.people import Person, Sender, System, words_of

_UPLOAD = r"_(?:(?P<attachment>[1-9]\d*)_(?P<original>[^/]+)|(?P<entry>text|link)\.html)"
_ANONYMOUS = re.compile(r"(?P<slug>)(?P<late>LATE_)?(?P<user>anon_[A-Za-z\d]{5})" + _UPLOAD)
_NAMED = re.compile(r"(?:(?P<slug>[^A-Z\s/]*?)_)??(?P<late>(?:LATE|late)_)?(?P<user>[1-9]\d*)" + _UPLOAD)
# How the files of one piece of work are often called, and people are not.
_PART_OF_WORK = re.compile(
    r"[a-dpq]|hw|img|(?:page|part|question|problem|task|homework|assignment|work|working|table|solution"
    r"|answer|result|report|note|scan|photo|image|screenshot|plot|figure|code|main|data|output|sheet"
    r"|front|back|one|two|first|second|final|heat)s?"
)
# Canvas starts a file's name with a surname and a first name run together, and never with these alone.
_COURSE = re.compile(
    r"a?maths?|mathematics|ma|mat|mth|ph[ys]s?|physics|chem?|chemistry|bio|biol|engg?|engr|mech|meng|mae|me"
    r"|[ce]e|ece|cse?|comp|civil|aero|stats?|econ|num|numerics|numerical|methods|pdes?"
    r"|course|class|section|sec|lab|tutorial|quiz|exam|week|spring|fall|hw|homework|assignment"
)
_MOST_NAMESAKES = 2
_MOST_COURSES = 3
_SHORTEST_NAME = 3  # Fewer letters start or end a name by chance.
# One submission's files get their ids at about the same time, from a counter that all users share.
_FAR_APART_RATIO, _FAR_APART_GAP = 1.1, 1000


class _Upload(NamedTuple):
    slug: str
    late: bool
    attachment: str
    original: str
    entry: str
    file: SubmittedFile


def read(files: Sequence[SubmittedFile]) -> Download:
    download = Download()
    users: dict[str, list[_Upload]] = defaultdict(list)
    for file in files:
        if named := _ANONYMOUS.fullmatch(file.name) or _NAMED.fullmatch(file.name):
            slug, late, attachment, original, entry = (
                named[part] or "" for part in ("slug", "late", "attachment", "original", "entry")
            )
            users[named["user"]].append(_Upload(slug, bool(late), attachment, original, entry, file))
        else:
            download.strays.append(file)
    if _only_look_like_canvas(users.values()):
        return Download(strays=list(files))
    for user, uploads in users.items():
        work = [one.file for one in uploads if one.entry != "link"]
        work += [
            one.file.refused("it is only a link, and nothing is fetched; open it in Canvas")
            for one in uploads
            if one.entry == "link"
        ]
        pdf = next((file.name for file in work if file.name.lower().endswith(".pdf")), "")
        anonymous, late = not user.isdecimal(), any(one.late for one in uploads)
        person = Person() if anonymous else Person(name=uploads[0].slug, canvas=user)
        download.add(user, work, Sender(System.CANVAS, person, late, return_as=pdf, anonymous=anonymous))
    return download


def _only_look_like_canvas(users: Collection[Sequence[_Upload]]) -> bool:
    """`sam_2026_10_hw.csv` and `math_201_1234567_lee.csv` have the form too, and must not be merged."""
    uploads = [one for own in users for one in own]
    attachments = [one.attachment for one in uploads if one.attachment]
    if len(set(attachments)) < len(attachments) or any(len({one.slug for one in own}) > 1 for own in users):
        return True
    if any(one.late or one.entry or _ANONYMOUS.fullmatch(one.file.name) for one in uploads):
        return False
    if 2 * sum(_is_a_course(one.slug) for one in uploads) > len(uploads):
        return True
    slugs = {one.slug for one in uploads}
    if len(slugs) == 1:  # A course's code, more likely than a name that the whole class has.
        too_many = len(users) > _MOST_NAMESAKES and slugs != {""}
        return too_many or any(map(_are_of_several_people, users))
    mixed = sum(len(own) for own in users if _are_of_several_people(own))
    return len(slugs) <= _MOST_COURSES and 2 * mixed > len(uploads)


def _is_a_course(slug: str) -> bool:
    words = words_of(slug)
    return bool(words) and all(map(_COURSE.fullmatch, words))


def _are_of_several_people(uploads: Sequence[_Upload]) -> bool:
    if any(map(_is_signed, uploads)):
        return False
    return _repeat_a_name(uploads) or _are_far_apart(uploads) or _are_named_for_people(uploads)


def _is_signed(upload: _Upload) -> bool:
    """As `leesam_101_9001_Lee_hw3.pdf` and `leesam_101_9001_SamLee.pdf` are."""
    slug = upload.slug
    return any(
        slug.startswith(word) or slug.endswith(word) or (len(word) == len(slug) and word in slug * 2)
        for word in words_of(upload.original.rpartition(".")[0])
        if len(word) >= _SHORTEST_NAME and word != slug
    )


def _are_far_apart(uploads: Sequence[_Upload]) -> bool:
    ids = [int(one.attachment) for one in uploads]
    return max(ids) > max(min(ids) * _FAR_APART_RATIO, min(ids) + _FAR_APART_GAP)


def _repeat_a_name(uploads: Sequence[_Upload]) -> bool:
    """Canvas would have called the second `hw3-1.pdf`."""
    return len({one.original for one in uploads}) < len(uploads)


def _are_named_for_people(uploads: Sequence[_Upload]) -> bool:
    """Once what they all say is set aside, most of the files have a word that is not about the work."""
    names = [words_of(one.original.rpartition(".")[0] or one.original) for one in uploads]
    own_words = (name - frozenset.intersection(*names) for name in names)
    personal = {name for name in own_words if not all(map(_PART_OF_WORK.fullmatch, name))}
    return 2 * len(personal) > len(names)
