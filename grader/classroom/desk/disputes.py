"""Opens disputes by the references that students quote, one at a time or from a sheet."""

import re
from dataclasses import dataclass, field

from grader.classroom.desk.desk import Desk
from grader.classroom.publishing import Spool
from grader.errors import GraderError, UnreadableError
from grader.files.encoding import plain
from grader.gradebook import writing
from grader.ingest.records import records_of
from grader.results.decisions import Decision, Kind, LogEntry

_WORDS = re.compile(
    r"word|message|comment|reason|why|text|query|dispute|complain|explan|note|wrong", re.IGNORECASE
)
_PROSE = re.compile(r"(?<!\S)[^\s\d@]+(?!\S)")


@dataclass
class Imported:
    opened: int = 0
    repeated: int = 0
    refused: list[str] = field(default_factory=list)


def open_dispute(desk: Desk, quoted: str, words: str, who: str) -> LogEntry:
    case, cell = desk.find(quoted.strip())
    return desk.decide(case.id, [Decision(Kind.DISPUTE, cell, why=words)], who)[0]


def import_disputes(desk: Desk, data: bytes, who: str) -> Imported:
    """Each row has a reference, in any column, and the student's words. A bad row stops no other."""
    try:
        sheets = records_of(data).sheets
    except UnreadableError as error:
        raise GraderError(f"The file was not imported: {error}.") from None
    rows = [
        (n, [plain(cell).replace("\r\n", "\n").strip() for cell in row])
        for sheet in sheets
        for n, row in enumerate(sheet, 1)
        if any(row)
    ]
    if not any(desk.referred_to(" ".join(row)) for _, row in rows):
        raise GraderError("No row has a reference from this assignment's reports, such as K7QM3X-4-2.")
    header = [] if desk.referred_to(" ".join(rows[0][1])) else rows.pop(0)[1]
    imported, column = Imported(), _column_of_words(header, [row for _, row in rows])
    with desk.deciding() as spool:
        for n, row in rows:
            try:
                with writing(desk.db):
                    _import_row(desk, row, row[column] if column < len(row) else "", who, spool, imported)
            except GraderError as error:
                imported.refused.append(f"Row {n}: {error}")
    return imported


def _column_of_words(header: list[str], rows: list[list[str]]) -> int:
    """By its heading, or else the one with the most prose, which an address, a date or a reference is not."""

    def rank(n: int) -> tuple[bool, int]:
        prose = sum(len(_PROSE.findall(row[n])) for row in rows if n < len(row))
        return bool(prose and n < len(header) and _WORDS.search(header[n])), prose

    return max(range(max(map(len, rows))), key=rank)


def _import_row(desk: Desk, row: list[str], words: str, who: str, spool: Spool, imported: Imported) -> None:
    quoted = sorted((cell for cell in row if desk.referred_to(cell)), key=len)
    if not quoted:
        raise GraderError(f'no reference of this assignment is in "{", ".join(row)[:80]}".')
    found = desk.referred_to(quoted[0])
    if len({student for student, _ in found}) > 1:
        raise GraderError("it quotes references of more than one student.")
    if words == quoted[0] and len(words.split()) <= len(found):
        words = ""  # Only a reference.
    student = found[0][0]
    earlier = [entry.decision for entry in desk.log(student)]
    decisions = [
        decision for _, cell in found if (decision := Decision(Kind.DISPUTE, cell, why=words)) not in earlier
    ]
    if decisions:
        desk.enter(student, decisions, who, spool)
    imported.opened += len(decisions)
    imported.repeated += len(found) - len(decisions)
