"""What a Moodle grading worksheet says of each student, besides who they are and their grade."""

import re

from grader.lms.people import folded
from grader.lms.sheets import Sheet

A_DRAFT = "Moodle shows this work as a draft, which has not been submitted"

_STATUS = "status|statut|estado|estat|stato|stav|tila|durum|статус|состояние|状态|狀態|ステータス|状態"
_LATE = re.compile(r"(?<!\w)(?:late|spat|en retard|retraso|tarde|te laat|in ritardo)(?!\w)")
# Moodle's translations follow `Draft (not submitted)`, the only status with brackets before its first dash.
_DRAFT = re.compile(
    r"draft|entwurf|brouillon|borrador|rascunho|bozza|kladwerk|utkast|черновик|草稿"
    r"|reopened|erneut geoffnet|rouvert|reabierto|reaberto|riapert|heropend"
    r"|(?!submitted)(?:(?! - )[^(])+\(\D+\)"
)


def late_in(sheet: Sheet) -> list[str]:
    """Participant ids."""
    return [participant for participant, status in _statuses(sheet) if _LATE.search(status)]


def drafts_in(sheet: Sheet) -> list[str]:
    """The participants whose files are in the download, though they have not submitted them."""
    return [participant for participant, status in _statuses(sheet) if _DRAFT.match(status)]


def _statuses(sheet: Sheet) -> list[tuple[str, str]]:
    named = sheet.column(_STATUS)
    # In any language, it follows the columns that say who the student is.
    at = max(sheet.columns.values()) + 1 if named is None else named
    return [
        (person.moodle, folded(cell.strip()))
        for person, row in sheet.students
        for cell in row[at : at + 1]
        if person.moodle
    ]
