"""The class list, and looking people up in it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from grader.errors import GraderError
from grader.lms.groups import Membership, memberships_in
from grader.lms.people import Person, folded, words_of
from grader.lms.sheets import read_sheet, squeezed
from grader.lms.worksheet import drafts_in, late_in

_TOKEN = re.compile(r"[^\s,;:|()*$\"{}\[\]=#]+")
_SHORTEST_ID = 4  # Within a longer text, anything shorter could be the number of a page or a homework.
_MOST_TURNS = 8  # Of a name's words, so that a cell full of prose stays cheap.
_YEAR = re.compile(r"20[0-4]\d")
_STAFF = ("instructor", "ta", "teacher", "reader", "observer", "teachingassistant")


class ClassList(NamedTuple):
    people: tuple[Person, ...] = ()
    late: tuple[str, ...] = ()
    """The participants whom a Moodle worksheet shows as late."""
    drafts: tuple[str, ...] = ()
    groups: tuple[Membership, ...] = ()
    warnings: tuple[str, ...] = ()


def read_roster(path: Path) -> ClassList:
    sheet = read_sheet(path)
    role = sheet.column("role")
    people: dict[str, Person] = {}
    rows: dict[str, list[str]] = {}
    for person, row in sheet.students:
        if role is not None and squeezed(row[role]) in _STAFF:
            continue
        if (other := people.setdefault(person.key, person)) != person:
            raise GraderError(
                f"{path}: {other.name} and {person.name} both have the id {person.key}; mend one."
            )
        if not person.ids() and rows.setdefault(person.key, row) != row:
            raise GraderError(
                f"{path}: two students are called {person.name}; add a column of ids to tell them apart."
            )
    return ClassList(
        tuple(people.values()),
        tuple(late_in(sheet)),
        tuple(drafts_in(sheet)),
        tuple((group, member) for group, member in memberships_in(sheet) if member.key in people),
        tuple(sheet.warnings()),
    )


class Roster:
    def __init__(self, people: Sequence[Person], called: str = "the roster") -> None:
        """It is `called` so in messages, since a grade sheet serves as one too."""
        self.people, self.called = people, called
        self.by_key = {person.key: person for person in people}
        self.kinds = {kind for person in people for kind in person.ids()}
        self._ids: dict[str, list[tuple[str, Person]]] = defaultdict(list)
        self._names: dict[str, list[Person]] = defaultdict(list)
        self._words: dict[str, list[Person]] = defaultdict(list)
        for person in people:
            for kind, value in person.ids().items():
                self._ids[_loosely(value)].append((kind, person))
            for spelling in _spellings(person.name):
                self._names[spelling].append(person)
            self._words[max(sorted(words_of(person.name)), key=len, default="")].append(person)

    def with_id(self, value: str, *kinds: str) -> list[Person]:
        """A workbook may have dropped an id's zeros, but one that agrees exactly comes first."""
        found = [(kind, person) for kind, person in self._ids.get(_loosely(value), ()) if kind in kinds]
        exact = [person for kind, person in found if getattr(person, kind).casefold() == value.casefold()]
        telling = len(_loosely(value)) >= _SHORTEST_ID  # 001.txt need not be the work of row 1.
        return list(
            dict.fromkeys(exact or (person for _, person in found if telling or not value.startswith("0")))
        )

    def with_name(self, name: str) -> list[Person]:
        return list(dict.fromkeys(person for one in _spellings(name) for person in self._names.get(one, ())))

    def numbered_in(self, text: str) -> list[Person]:
        """Those whose number, username or address stands in the text."""
        tokens = [token.strip(".") for token in _TOKEN.findall(text)]
        pieces = [*tokens, *(piece for token in tokens for piece in re.split(r"[_-]", token))]
        telling = (
            p for p in pieces if len(p) >= _SHORTEST_ID and re.search(r"[\d@]", p) and not _YEAR.fullmatch(p)
        )
        return _distinct(self.with_id(piece, "number", "username", "email") for piece in telling)

    def named_in(self, text: str) -> list[Person]:
        words = words_of(text)
        return _distinct(
            [person for person in self._words.get(word, ()) if words_of(person.name) <= words]
            for word in sorted(words)
        )


def _distinct(groups: Iterable[list[Person]]) -> list[Person]:
    return list(dict.fromkeys(person for group in groups for person in group))


def _loosely(value: str) -> str:
    """A file name cannot hold `/`, so it has another mark there, or none."""
    return re.sub(r"[\s/\\_:-]", "", value.casefold()).lstrip("0") or value


def _spellings(name: str) -> set[str]:
    """In any order of its words, and run together as Canvas does."""
    words = re.findall(r"[^\W_]+", folded(name))
    turns = ("".join(words[n:] + words[:n]) for n in range(min(len(words), _MOST_TURNS)))
    return {" ".join(sorted(words)), *turns} - {""}
