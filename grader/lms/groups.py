"""Work that is handed in under a group's name, which goes to each member that the roster lists."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from grader.lms.people import ID_KINDS, Person, Sender, System, distinct, id_in, words_of
from grader.lms.sheets import Sheet, squeezed
from grader.lms.systems.moodle import feedback_folder

Membership = tuple[str, Person]
"""A group's name, and one of its members."""

_GROUP = (
    r"(?:(?:group|grup|groep)p?[aeo]?|team|equip[eo]|ryhma|skupina|csoport|групп?а|群组|小组|群組|分组|組別)"
    r"(?:name)?|" + squeezed("グループ")
)
_NOT_IN_FILE_NAMES = re.compile(r"""[&<>"`|':\\/]""")
_NO_GROUP = "Moodle has this work from the students who are in no group, so it may not be theirs"


def memberships_in(sheet: Sheet) -> list[Membership]:
    at = sheet.column(_GROUP)
    return [(row[at].strip(), one) for one, row in sheet.students if at is not None and row[at].strip()]


def sounds_like_a_group(name: str) -> bool:
    return any(re.fullmatch(_GROUP, word) for word in words_of(name))


def shared_out(
    work: Sequence[tuple[str, Sender]], memberships: Sequence[Membership], roster: Sequence[Person]
) -> list[tuple[int, str, Sender]]:
    """A student's id and sender for each share, after the place in `work` of what it is a share of."""
    groups = _Groups(memberships, roster)
    names = [groups.named(student, sender) for student, sender in work]
    uses = Counter(names)
    shares = []
    for n, ((student, sender), name) in enumerate(zip(work, names, strict=True)):
        if name and uses[name] == 1:
            shares += [(n, *_share(sender, name, member)) for member in groups.members[name]]
        else:
            shares.append((n, *groups.unshared(student, sender)))
    taken: set[str] = set()
    found = []
    for n, student, sender in shares:
        taken.add(unique := distinct(student, taken))
        found.append((n, unique, sender))
    return found


class _Groups:
    def __init__(self, memberships: Sequence[Membership], roster: Sequence[Person]) -> None:
        self.members: dict[str, list[Person]] = defaultdict(list)
        for name, member in dict.fromkeys(memberships):
            self.members[name].append(member)
        self._of_participant = {member.moodle: name for name, member in memberships if member.moodle}
        self._names = {one.moodle: squeezed(one.name) for one in roster if one.moodle}
        self._people = {squeezed(getattr(one, kind)) for one in roster for kind in ("name", *ID_KINDS)}

    def named(self, student: str, sender: Sender) -> str | None:
        label = sender.person.name or student
        # Elsewhere a roster's groups may be tutorial groups, and `A.pdf` or `12.pdf` one student's work.
        is_telling = len(squeezed(label)) > 1 and words_of(label) and squeezed(label) not in self._people
        if not (is_telling or self._is_a_group_assignment(sender)):
            return None
        fitting = [name for name in self.members if _as_file_name(name) == _as_file_name(label)] or [
            name for name in self.members if squeezed(name) == squeezed(label) != ""
        ]
        return fitting[0] if len(fitting) == 1 else None

    def unshared(self, student: str, sender: Sender) -> tuple[str, Sender]:
        if not self._is_a_group_assignment(sender):
            return student, sender
        name, group = sender.person.name, self._of_participant.get(sender.person.moodle)
        if self._names.get(sender.person.moodle) == squeezed(name):
            return student, sender  # Their own work, whatever the groups are for.
        # Older versions give each member a copy, in a folder such as `Team A-Sam Lee_55`.
        if group and _as_file_name(name).startswith(f"{_as_file_name(group)}-"):
            return student, replace(sender, group=group)
        # The number in the folder's name is a group's, and must not be taken for a participant's.
        return f"{name} {sender.person.moodle}".strip(), replace(sender, person=Person(name), return_as="")

    def _is_a_group_assignment(self, sender: Sender) -> bool:
        return sender.system is System.MOODLE and bool(self._of_participant)


def _share(sender: Sender, group: str, member: Person) -> tuple[str, Sender]:
    if sender.system is System.MOODLE:
        return_as = feedback_folder(member) if member.moodle else ""
        doubt = sender.doubt if sender.person.moodle else _NO_GROUP  # Only that folder has no number.
    else:
        is_the_uploader = member.canvas and member.canvas == sender.person.canvas
        return_as, doubt = sender.return_as if is_the_uploader else "", sender.doubt
    return id_in(sender.system, member), replace(
        sender, person=member, group=group, return_as=return_as, doubt=doubt
    )


def _as_file_name(name: str) -> str:
    return " ".join(_NOT_IN_FILE_NAMES.sub("", name).replace("_", " ").split())
