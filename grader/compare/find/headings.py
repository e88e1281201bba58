"""What the words over a run say that it is."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache

from grader.ingest import Reading
from grader.solve import methods_named

_ASIDE = re.compile(
    r"exa[ck]?t|eksak|esatt|\banal[yií]ti|\btrue\b|\bactual\b|\breal\b|verdader|sejati|\btheor|te[oó]ric"
    r"|\b(?:text)?book\b|\breference\b|\bexpected\b"
    r"|err(?:or|eur|o|ore)?e?s?\b|fehler|galat|\bresidu|точн|аналит|погрешн|ошибк|误差|誤差|精确|精確|解析|准确|真",
    re.IGNORECASE,
)
_OWN = re.compile(r"num[eé]ri|approx|aprox|finite|comput|численн|прибл|数值|近似|\bmy\b", re.IGNORECASE)
_PREDICTED = re.compile(r"^(?!.*corr).*(?:predi[ck]|\w\*\W*$|\^\W{0,2}[p*]\b)", re.IGNORECASE)
_LEADING_CELLS = 4
_TITLE_WORDS = 8  # A longer line is prose, in which "error" or "exact" says nothing of the table below.


class Heading(IntEnum):
    AGAINST = -1
    """It names another method, the exact solution or the error."""
    SILENT = 0
    FOR = 1


def name_of(line: Sequence[Reading | None]) -> str:
    """The words at the head of a row or a column."""
    return " ".join(
        cell.text for cell in line[:_LEADING_CELLS] if cell and not (cell.number or cell.text[0].isdigit())
    )


def is_aside(line: Sequence[Reading | None]) -> bool:
    return (name := name_of(line)) != "" and _ASIDE.search(name) is not None


def heading_of(name: str, above: Iterable[str], known_as: frozenset[str]) -> tuple[Heading, str]:
    """By the run's own `name`, or else by the nearest text `above` that says anything; with those words."""
    if _ASIDE.search(name) or _PREDICTED.search(name):
        return Heading.AGAINST, name
    said = ((found, text) for text in (name, *above) if (found := _says(text, known_as)) is not None)
    heading, text = next(said, (Heading.SILENT, ""))
    return (Heading.FOR, name) if heading is Heading.SILENT and _OWN.search(name) else (heading, text)


@lru_cache(maxsize=1024)
def _says(text: str, known_as: frozenset[str]) -> Heading | None:
    if named := methods_named(text, known_as):
        return Heading.FOR if named <= known_as else Heading.SILENT if named & known_as else Heading.AGAINST
    if len(text.split()) <= _TITLE_WORDS and _ASIDE.search(text):
        return Heading.SILENT if _OWN.search(text) else Heading.AGAINST
    return None
