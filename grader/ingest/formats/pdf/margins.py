"""Takes page numbers and running heads and feet off the pages, since they are not data."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from grader.ingest.formats.pdf.layout import TextLine
from grader.ingest.formats.pdf.page import SeenPage
from grader.ingest.formats.pdf.words import DECIMAL, DIGIT_HEIGHT

_HEAD, _FOOT = 0.16, 0.8  # Of the page's height. LaTeX's wide margins put its heads and feet this far in.
_MARGIN = 0.085  # Of the height; with margins of an inch, nothing of the body stands further out.
_APART = 1.1  # Ems of clear space between the body and a head or foot.
_NEXT_ROW = 1.5  # Times a table's pitch. A line that is nearer may be one of its rows.
_MOST_LINES = 3
_COUNTED = r"(?:page|pg\.?|p\.|p[áa]g(?:ina|\.)?|seite|strona|sayfa|halaman|стр\.?|страница|第)"
_OF = r"(?: ?(?:of|/|de|di|von|sur|z|из|页,? ?共) ?\d+)?(?: ?页)?"
_ALONE = re.compile(rf"(?i)[-–—\[( ]*(\d{{1,3}}){_OF}[-–—\]) ]*")
_NAMED = re.compile(rf"(?i)(?<!\w){_COUNTED} ?(\d{{1,3}}){_OF}|(\d{{1,3}}) ?\| ?P ?a ?g ?e")
_FAR = 2  # Ems between a page number and the words of its line.


class _Edge(NamedTuple):
    """A line that stands apart at the top or the bottom of its page."""

    page: int
    line: TextLine
    is_head: bool
    is_outside: bool
    number: int | None
    rest: str
    """Its text without the number that could be the page's."""


def without_margins(pages: Sequence[SeenPage]) -> list[SeenPage]:
    edges = [edge for n, page in enumerate(pages, 1) for edge in _edges(page, n)]
    offsets = Counter(offset for _, offset in {(e.page, e.page - e.number) for e in edges if e.number})
    repeats = Counter(key for _, key in {(edge.page, _key(edge)) for edge in edges})

    def is_running(edge: _Edge) -> bool:
        if edge.number and (edge.page - edge.number in (0, 1) or offsets[edge.page - edge.number] > 1):
            return not edge.rest or edge.is_outside or repeats[_key(edge)] > 1 or not edge.is_head
        if edge.is_outside or not edge.is_head:
            return repeats[_key(edge)] > 1 and bool(edge.rest) and (edge.is_outside or not _has_value(edge))
        return repeats[_key(edge)] >= max(2, len(pages) - 1) and not _has_value(edge)

    gone = {id(edge.line) for edge in edges if is_running(edge)}
    # A head that is printed once, or that names its section, is known by the table that it interrupts.
    doubtful = {id(e.line) for e in edges if (e.is_outside or e.number) and e.rest and not _has_value(e)}
    for before, after in pairwise(pages):
        foot, head = ([part for part in page.parts if id(part) not in gone] for page in (before, after))
        last = next((part for part in reversed(foot) if id(part) not in doubtful), None)
        first = next((part for part in head if id(part) not in doubtful), None)
        if isinstance(last, TextLine) and isinstance(first, TextLine) and _are_rows(last, first):
            between = foot[foot.index(last) + 1 :] + head[: head.index(first)]
            gone.update(map(id, between))
    return [replace(page, parts=tuple(p for p in page.parts if id(p) not in gone)) for page in pages]


def _key(edge: _Edge) -> tuple[str, int]:
    return edge.rest, round(edge.line.box.y / 6)


def _has_value(edge: _Edge) -> bool:
    return any(word.is_number and DECIMAL.search(word.text) for word in edge.line.words)


def _are_rows(one: TextLine, other: TextLine) -> bool:
    is_value = all(len(line.words) == 1 and line.words[0].is_number for line in (one, other))
    return is_value or (one.is_row and other.is_row and len(one.words) == len(other.words))


def _edges(page: SeenPage, number: int) -> Iterator[_Edge]:
    lines = sorted((p for p in page.parts if isinstance(p, TextLine) and p.is_level), key=lambda p: p.box.y)
    height = page.box.height
    for is_head, inward in ((True, lines), (False, lines[::-1])):
        for k, line in enumerate(inward[:_MOST_LINES]):
            depth = line.box.y / height if is_head else 1 - line.box.y / height
            if depth > (_HEAD if is_head else 1 - _FOOT) or _is_in_table(line, inward[k + 1 : k + 3]):
                break
            body = inward[k + 1] if k + 1 < len(inward) else None
            if body is None or abs(body.box.y - line.box.y) > (_APART + DIGIT_HEIGHT) * line.size:
                for found in inward[: k + 1]:
                    yield _Edge(number, found, is_head, depth < _MARGIN, *_numbered(found))
                break


def _is_in_table(line: TextLine, inward: list[TextLine]) -> bool:
    """Whether it is a row, or a header that is repeated over the rows."""
    if line.is_row and any(word.is_number and DECIMAL.search(word.text) for word in line.words):
        return True
    if not inward or not (inward[0].is_row or inward[0].words[0].is_number):
        return False
    row = inward[0]
    pitch = abs(inward[1].box.y - row.box.y) if len(inward) > 1 else 2 * row.size
    over = sum(any(w.left < cell.right and cell.left < w.right for w in line.words) for cell in row.words)
    is_alike = over > len(row.words) / 2 and len(line.words) >= len(row.words) - 1
    return is_alike and abs(row.box.y - line.box.y) < _NEXT_ROW * pitch


def _numbered(line: TextLine) -> tuple[int | None, str]:
    if alone := _ALONE.fullmatch(line.plain):
        return int(alone[1]), ""
    if named := _NAMED.search(line.plain):
        return int(named[1] or named[2]), line.plain.replace(named[0], "").strip()
    words = line.words
    for k, word in enumerate(words):
        gaps = [b.left - a.right for a, b in pairwise(words[max(k - 1, 0) : k + 2])]
        if (alone := _ALONE.fullmatch(word.text)) and min(gaps) > _FAR * word.size and not line.is_row:
            return int(alone[1]), " ".join(other.text for other in words if other is not word)
    return None, line.plain
