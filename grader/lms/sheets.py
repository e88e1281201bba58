"""Reads a roster or grade sheet, finding its header and the columns that say who each row is."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from grader.errors import GraderError, UnreadableError
from grader.files.encoding import plain
from grader.ingest import SubmittedFile
from grader.ingest.records import Rows, records_of
from grader.lms.people import ID_KINDS, Person, folded, has_lost_letters, words_of

_HEADER_WITHIN = 20
# Each kind's headings, `squeezed`, the surest first.
_HEADINGS = {
    "number": """sisuserid orgdefinedid studentid studentnumber studentno idnumber sid matric matricno
        matricnumber matriculationnumber registrationnumber registrationno regno regnumber rollno rollnumber
        enrolmentnumber enrollmentnumber enrolmentno enrollmentno matrikelnummer idnummer
        numerodidentification numeroetudiant numerodeid numerodeidentificacao codiceidentificativo
        studentnummer 学号 学籍番号 nralbumu numeralbumu nrindeksu numerindeksu номер number id userid""",
    "username": """sisloginid username loginid login netid anmeldename benutzername nomdutilisateur
        nombredeusuario gebruikersnaam 用户名""",
    "email": """email emailaddress emailadresse mail courriel adressedecourriel adressecourriel
        direcciondecorreo correoelectronico correo emailadres enderecodeemail indirizzoemail
        电子邮件地址 邮箱 电子邮箱 adresemail почта адресэлектронноипочты メールアドレス""",
    "name": """student fullname name studentname vollstandigername nomcomplet nombrecompleto nomecompleto
        volledigenaam naam nome nom nombre 姓名 氏名
        фио полноеимя imieinazwisko celejmeno""",
    "first": """firstname givenname givennames forename first vorname prenom nombre nome voornaam 名
        имя imie jmeno""",
    "last": """lastname surname familyname last nachname nomdefamille nom apellidos apellido sobrenome
        cognome achternaam 姓 фамилия nazwisko prijmeni""",
}
_PARTICIPANT = re.compile(r"(?P<word>\D+?)\s*(?P<id>\d+)")
_PARTICIPANT_WORDS = (
    "partic",
    "partec",
    "teilnehm",
    "deelnem",
    "delta",
    "uczest",
    "osallist",
    "участник",
    "参",
)
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d+", re.IGNORECASE)
_FOOTER = re.compile(r"(?:total|generated|exported|printed)\b|\d+ (?:students|rows)", re.IGNORECASE)
_FENCE = re.compile(r"\s*(?:```|~~~)")
_CAPTION = re.compile(
    r"(?:(?:section|tutorial|class)\b\W*(?:[a-z]|[a-z]*\d\w*)|(?:class )?(?:average|mean|median))\W*",
    re.IGNORECASE,
)
_NOBODY = ("points possible", "student, test", "test student")


@dataclass(frozen=True)
class Sheet:
    path: Path
    header: list[str]
    rows: Rows
    """Those under the header that are not empty, each as wide as it."""
    people: list[Person | None]
    """For each row; None for one that is no student's, such as Canvas's Points Possible."""
    columns: dict[str, int]
    separator: str
    code_page: str | None

    @property
    def students(self) -> list[tuple[Person, list[str]]]:
        return [(person, row) for person, row in zip(self.people, self.rows, strict=True) if person]

    def column(self, headings: str) -> int | None:
        """The first whose heading, once `squeezed`, fits this pattern."""
        return next((n for n, cell in enumerate(self.header) if re.fullmatch(headings, squeezed(cell))), None)

    def warnings(self) -> Iterator[str]:
        names = [person.name for person, _ in self.students]
        if self.code_page:
            example = next((f', which gives "{name}"' for name in names if not name.isascii()), "")
            yield (
                f"{self.path} does not say its encoding, and was read as {self.code_page}{example}. "
                "If names look wrong, save it as CSV UTF-8."
            )
        if damaged := next(filter(has_lost_letters, names), None):
            yield (
                f'{self.path} has names such as "{damaged}": it was saved in an encoding that lacks their '
                "letters. Download it again, and if you edit it, save it as CSV UTF-8."
            )


def read_sheet(path: Path) -> Sheet:
    try:
        sheets, separator, code_page = records_of(SubmittedFile(path.name, path).read())
    except UnreadableError as error:
        raise GraderError(f"{path}: {error}.") from None
    found = [
        (len(columns), rows, n, columns)
        for rows in sheets
        for n, row in enumerate(rows[:_HEADER_WITHIN])
        if (columns := _columns(row, rows[n + 1 :]))
    ]
    if not found:
        raise GraderError(
            f"{path}: no row has headings such as Name, Student ID, Username or Email; add them."
        )
    _, rows, at, columns = max(found, key=lambda candidate: candidate[0])
    # A workbook may have a sheet for each section.
    rows = [
        *rows,
        *(row for _, more, n, _ in found if more is not rows and more[n] == rows[at] for row in more[n:]),
    ]
    header, kept, people = rows[at], [], []
    for number, row in enumerate(rows[at + 1 :], at + 2):
        if any(cell.strip() for cell in row[len(header) :]):
            raise GraderError(
                f"{path}: row {number} has more cells than the header; put quotes around a name with a comma."
            )
        if not _is_layout(row) and row != header:
            kept.append([*row, *[""] * len(header)][: len(header)])
            people.append(_person(kept[-1], columns, f"{path}: row {number}"))
    if not any(people):
        raise GraderError(f"{path}: has a header, but no students.")
    return Sheet(path, header, kept, people, columns, separator, code_page)


def _is_layout(row: Sequence[str]) -> bool:
    """An empty row, a rule such as `|---|---|`, or a fence that came with text pasted from Markdown."""
    text = "".join(row)
    return bool(_FENCE.match(text) or re.fullmatch(r"[\s|:=+*_─—–-]*", text))


def squeezed(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", folded(text))


def means_participant(word: str) -> bool:
    return folded(word).startswith(_PARTICIPANT_WORDS)


def _columns(row: Sequence[str], below: Rows) -> dict[str, int]:
    free = {squeezed(cell): n for n, cell in reversed(list(enumerate(row)))}
    columns = {}
    if "id" in free and ({"sisuserid", "sisloginid"} & free.keys() or {"student", "section"} <= free.keys()):
        columns["canvas"] = free.pop("id")
    elif "canvasuserid" in free:  # Its export of groups.
        columns["canvas"] = free.pop("canvasuserid")
    elif (at := _participants(row, below)) is not None:
        columns["moodle"] = free.pop(squeezed(row[at]))
    if (
        "student" in free
        and below
        and all(re.search(r"\d", cell) for line in below for cell in line[free["student"] :][:1] if cell)
    ):
        free.setdefault("studentid", free.pop("student"))
    for kind, headings in _HEADINGS.items():
        if names := [name for name in headings.split() if name in free]:
            columns[kind] = free[names[0]]
    if {"first", "last"} <= columns.keys() and columns.get("name") in (columns["first"], columns["last"]):
        del columns["name"]
    elif (
        "first" in columns
        and "last" not in columns
        and columns.get("name", columns["first"]) != columns["first"]
    ):
        columns["last"] = columns.pop("name")  # As in `Name, Vorname`.
    elif "last" in columns and "first" not in columns and _are_given_names(columns, below):
        columns["first"] = columns.pop("name")  # As in `Surname, Name`.
    return columns


def _are_given_names(columns: dict[str, int], below: Rows) -> bool:
    """A column of full names would repeat the surnames beside it."""
    name, last = columns.get("name", columns["last"]), columns["last"]
    rows = [row for row in below[:_HEADER_WITHIN] if len(row) > max(name, last) and words_of(row[last])]
    return 2 * sum(folded(row[last].strip()) not in folded(row[name]) for row in rows) > len(rows)


def _participants(header: Sequence[str], below: Rows) -> int | None:
    """Moodle's worksheet starts with `Participant 55`, in the instructor's language."""
    dated = sum(cell.rstrip().endswith((")", "）")) for cell in header) >= 2
    headed = [n for n, cell in enumerate(header) if squeezed(cell)]
    for at in headed if len(headed) > 1 else ():
        cells = [
            plain(cell).strip() for row in below[:_HEADER_WITHIN] for cell in row[at : at + 1] if cell.strip()
        ]
        words = Counter(found["word"] for cell in cells if (found := _PARTICIPANT.fullmatch(cell)))
        for word, count in words.most_common(1):
            if 2 * count > len(cells) and ((dated and at == headed[0]) or means_participant(word)):
                return at
    return None


def _person(row: Sequence[str], columns: dict[str, int], where: str) -> Person | None:
    cells = {kind: " ".join(plain(row[n]).replace("\0", "").split()) for kind, n in columns.items()}
    name = cells.get("name") or " ".join(filter(None, (cells.get("first"), cells.get("last"))))
    ids = {kind: _id(cells.get(kind, ""), where) for kind in ID_KINDS}
    if sum(bool(cell.strip()) for cell in row) == 1 and _FOOTER.match("".join(row).strip()):
        return None
    if not any(ids.values()) and _CAPTION.fullmatch(name):
        return None
    if "moodle" in columns:
        ids["moodle"] = re.sub(r"^\D+", "", ids["moodle"])
    if "canvas" in columns:
        if not any(ids.values()) or name.lower() in _NOBODY:
            return None
        last, comma, first = name.partition(", ")
        name = f"{first} {last}" if comma else name
    if not ids["email"] and "@" in ids["username"]:
        ids["email"] = ids["username"]
    return Person(name, **ids) if name or any(ids.values()) else None


def _id(text: str, where: str) -> str:
    """Without what keeps a spreadsheet from taking it for a number."""
    if _ROUNDED.fullmatch(text):
        raise GraderError(
            f"{where}: a spreadsheet program has rounded the id to {text}; download the sheet again."
        )
    return re.sub(r"""^="(.*)"$|^['#]|^(\d+)\.0$""", r"\1\2", text)
