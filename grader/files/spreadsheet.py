"""CSV files that a spreadsheet program can open without running anyone's words."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence

_HARMLESS = re.compile(r"-|[-+]\d+(?:[.,]\d+)?")


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Excel takes a CSV for UTF-8 only if it is marked. Some programs trip on the mark, so ASCII has none."""
    data = verbatim_csv(map(defused, rows))
    return data if data.isascii() else codecs.BOM_UTF8 + data


def verbatim_csv(rows: Iterable[Sequence[object]], separator: str = ",") -> bytes:
    """For a program to import. UTF-8 has every character, whatever encoding the rows came in."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(errors="backslashreplace")


def defused(row: Sequence[object]) -> list[object]:
    return [_as_text(cell) for cell in row]


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip()[:1] in ("=", "+", "-", "@") and not _HARMLESS.fullmatch(cell):
        return f"'{cell}"
    return cell
