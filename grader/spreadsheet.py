"""CSV files that a spreadsheet program can open without running anyone's words."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_HARMLESS = re.compile(r"-|[-+]\d+(?:[.,]\d+)?")


def csv_bytes(rows: Iterable[Sequence[object]], separator: str = ",", for_people: bool = True) -> bytes:
    """Excel takes a CSV for UTF-8 only if it is marked. Some programs trip on the mark, so ASCII has none."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([_as_text(cell) for cell in row] for row in rows)
    marked = for_people and not text.getvalue().isascii()
    return text.getvalue().encode("utf-8-sig" if marked else "utf-8", errors="replace")


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip()[:1] in ("=", "+", "-", "@") and not _HARMLESS.fullmatch(cell):
        return f"'{cell}"
    return cell
