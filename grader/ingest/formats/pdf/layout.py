"""Sets a line of words as plain text in which the page's columns keep their positions."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from grader.frozen import frozen
from grader.ingest.formats.pdf.geometry import Rect, around
from grader.ingest.formats.pdf.pictures import Picture
from grader.ingest.formats.pdf.words import DECIMAL, Word, is_typewritten

_WIDE = 0.45  # Of an em. A wider gap sets columns apart.
_TYPED_SPACE = 1.2  # Times a character's width, at most, in a fixed-width font.
_MAX_INDENT = 2000
_WRAPPED = re.compile(r"^(?:↪|⤷|, ?→)")
_BROKEN = re.compile(r"\d*\.\d* \d+(?![.\d])|\d \.\d|\de?[-+] \d|\d e[-+]\d")  # A number, cut in two.


@frozen
class TextLine:
    words: tuple[Word, ...]
    margin: float = 0
    """Where the column of the page that it stands in begins."""

    @property
    def box(self) -> Rect:
        return around(word.box for word in self.words)

    @property
    def size(self) -> float:
        return max(word.size for word in self.words)

    @property
    def is_level(self) -> bool:
        return self.words[0].angle == 0

    @property
    def plain(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def is_row(self) -> bool:
        """Whether it is mostly numbers, as a row of a table is."""
        numbers = sum(word.is_number or DECIMAL.search(word.text) is not None for word in self.words)
        return numbers > 1 and 2 * numbers >= len(self.words)


def without_wrap_marks(parts: Iterable[TextLine | Picture]) -> Iterator[TextLine | Picture]:
    """Joins each line that a notebook's export has broken, and marked with a hooked arrow, to its start."""
    last: TextLine | Picture | None = None
    for part in parts:
        if isinstance(part, TextLine) and isinstance(last, TextLine) and _WRAPPED.match(part.plain):
            last = _continued(last, part)
            continue
        if last:
            yield last
        last = part
    if last:
        yield last


def _continued(line: TextLine, rest: TextLine) -> TextLine:
    def unmarked(word: Word) -> Word:
        return replace(word, text=_WRAPPED.sub("", word.text).rstrip("␣"))

    start, end = ([word for word in map(unmarked, part.words) if word.text] for part in (line, rest))
    if not (start and end):
        return line
    if not line.plain.endswith("␣") and _BROKEN.search(f"{start[-1].text} {end[0].text}"):
        start[-1] = replace(start[-1], text=start[-1].text + end.pop(0).text)
    shift = start[-1].right + start[-1].size / 2 - end[0].left if end else 0
    end = [replace(word, left=word.left + shift, right=word.right + shift) for word in end]
    return replace(line, words=(*start, *end))


def typeset(line: TextLine, margin: float, column: float) -> str:
    """`column` is the width that a character stands for: narrow, so that no word pushes the next along."""
    text, last = "", None
    for word in line.words:
        if last and _is_one_space(last, word):
            text += " "
        else:
            position = min(int((word.left - line.margin - margin) / column), _MAX_INDENT)
            text = (text + "  " if text else "").ljust(position)
        text, last = text + word.text, word
    return text


def _is_one_space(before: Word, word: Word) -> bool:
    gap, size = word.left - before.right, max(word.size, before.size)
    if before.is_number and word.is_number:
        return gap < _WIDE * size and not DECIMAL.search(word.text)
    pitch = before.glyphs[0].right - before.glyphs[0].left
    return gap < _WIDE * size or (gap < _TYPED_SPACE * pitch and is_typewritten(before, word))
