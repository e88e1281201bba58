"""Turns a row of words into readings, with their boxes on the page that is shown."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grader.ingest.model import Line, Place, Reading
from grader.ingest.picture.arrays import Box, bounds
from grader.ingest.picture.printed.panels import Row, height_of
from grader.ingest.picture.printed.words import Word
from grader.ingest.picture.shown import CUT_OFF
from grader.ingest.text.numbers import reading

_ONE_SPACE = 1.45  # In digit heights.
_EDGE = 0.4  # Likewise. A number that ends so near to the picture's edge may go on beyond it.
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_DECIMAL = re.compile(r"-?\d*\.\d+")
_LISTED = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?")
_UNROUNDED = 12  # Characters. Values that are printed in full may have any number of places.
_FACTOR = re.compile(r"1(?:\.0*)?([eE][-+]?\d+)")


@dataclass(frozen=True)
class Frame:
    """The picture that the words stand in."""

    place: Place
    width: int
    height: int
    scale: float
    """From its pixels to those that are shown."""

    def placed(self, box: Box) -> Place:
        left, top, right, bottom = (round(edge * self.scale) for edge in box)
        return replace(self.place, box=(left, top, right, bottom))

    def number(self, word: Word) -> Reading:
        place = self.placed(word.box)
        cell = reading(word.text, place) or Reading(word.text, place)
        doubt = CUT_OFF if self._may_cut(word) else word.doubt
        return replace(cell, confidence=word.confidence, evidence=word.evidence, doubt=doubt)

    def phrase(self, words: Row) -> Reading:
        """Words that belong together, as one cell."""
        place = self.placed(bounds(word.box for word in words))
        text = words[0].text
        for word in words[1:]:
            text += word.text if word.is_joined else f" {word.text}"
        return Reading(text, place, confidence=min(word.confidence for word in words))

    def _may_cut(self, word: Word) -> bool:
        left, top, right, bottom = word.box
        near = _EDGE * height_of(word)
        return left < near / 2 or right > self.width - near or top <= 0 or bottom >= self.height


def line_of(row: Row, numbers: dict[Word, Reading], frame: Frame) -> Line:
    return tuple(numbers.get(group[0]) or frame.phrase(group) for group in grouped(row))


def grouped(row: Row) -> Iterator[Row]:
    """Each number alone, and together the words that only a space parts."""
    group: Row = []
    for word in row:
        if group and (word.is_number or group[-1].is_number or not is_close(group[-1], word)):
            yield group
            group = []
        group.append(word)
    if group:
        yield group


def is_close(before: Word, after: Word) -> bool:
    return after.box[0] - before.box[2] < _ONE_SPACE * max(height_of(before), height_of(after))


def with_one_decimal_mark(words: list[Word]) -> list[Word]:
    """Among numbers with points, a comma that cannot be grouping thousands is a blurred point."""
    points, commas = (sum(word.is_number and mark in word.text for word in words) for mark in ".,")
    return [
        replace(word, text=word.text.replace(",", "."))
        if points > 2 * commas and word.is_number and not _THOUSANDS.fullmatch(word.text)
        else word
        for word in words
    ]


def with_torn_numbers_mended(rows: list[Row]) -> list[Row]:
    """A terminal ends a line at its last column, though that be in the middle of a number."""
    edge = max((row[-1].box[2] for row in rows), default=0)
    margin = min((row[0].box[0] for row in rows), default=0)
    mended: list[Row] = []
    for row in rows:
        above, rest = mended[-1] if mended else [], row[0]
        near = height_of(rest) / 2
        if above and edge - above[-1].box[2] < near and rest.box[0] - margin < near and _is_torn(above, row):
            start = above[-1]
            confidence = min(start.confidence, rest.confidence)
            above[-1] = replace(start, text=start.text + rest.text, confidence=confidence, evidence=None)
            row = row[1:]
        mended += [list(row)] if row else []
    return mended


def _is_torn(above: Row, row: Row) -> bool:
    """Among decimals, a line ends in the start of one and the next begins with what cannot be another."""
    start, rest = above[-1].text, row[0].text
    others = [word.text for word in (*above[1:-1], *row[1:-1]) if word.is_number]
    is_a_label = rest.isdigit() and above[0].text.isdigit() and abs(int(rest) - int(above[0].text)) <= 1
    return (
        len(others) > 1
        and all(map(_LISTED.fullmatch, others))
        and _LISTED.fullmatch(start + rest) is not None
        and not (_LISTED.fullmatch(rest) or is_a_label)
        and (
            max(map(len, others)) >= _UNROUNDED or len({_places(one) for one in (*others, start + rest)}) == 1
        )
    )


def _places(number: str) -> int:
    return len(number.partition(".")[2])


def with_common_factor(rows: list[Row]) -> list[Row]:
    """Writes the power of ten in MATLAB's `1.0e+03 *` onto each value of the matrix beneath it."""
    scaled, power = [], ""
    for row in rows:
        if power and not is_columns_heading(row) and not all(word.is_number for word in row):
            power = ""
        if (factor := _FACTOR.fullmatch(row[0].text)) and _ends_in_a_star(row):
            power = factor[1]
        else:
            scaled.append(
                [_scaled(word, power) if power and _DECIMAL.fullmatch(word.text) else word for word in row]
            )
    return scaled


def _ends_in_a_star(row: Row) -> bool:
    """The star is small, and may be taken for anything. Where it is lost, MATLAB's own spelling tells."""
    if len(row) == 1:
        return re.fullmatch(r"1\.0e[-+]\d{2,3}", row[0].text) is not None
    return len(row) == 2 and len(row[1].text) == 1 and not row[1].is_number


def _scaled(word: Word, power: str) -> Word:
    # The evidence spells the digits without the power, so it cannot weigh another value.
    return replace(word, text=word.text + power, evidence=None)


def is_columns_heading(row: Row) -> bool:
    return row[0].text.startswith("Column") and len(row) > 1 and row[1].is_number
