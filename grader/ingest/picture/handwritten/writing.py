"""Everything that is written on a page, as words; and a second look at any place on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from grader.ingest.model import Ocr
from grader.ingest.picture.arrays import Box, bounds
from grader.ingest.picture.handwritten.cutting import piece_between
from grader.ingest.picture.handwritten.decimal_marks import Habit
from grader.ingest.picture.handwritten.habits import habit_of, hand_of, read_together
from grader.ingest.picture.handwritten.letters import view_of_line
from grader.ingest.picture.handwritten.lines import Line, lines_on
from grader.ingest.picture.handwritten.neighbours import Neighbours
from grader.ingest.picture.handwritten.numerals import Numeral
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.handwritten.ruling import Unruled
from grader.ingest.picture.handwritten.strips import strip_through
from grader.ingest.picture.handwritten.upright import SIZE, Upright
from grader.ingest.picture.handwritten.words import Stretch, Word, struck_by
from grader.ingest.picture.ink import as_grey, components
from grader.ingest.picture.recognition import Recognition

_INKED, _FAINT, _RUBBED_OUT = 0.5, 0.45, 0.15  # Of the darkness of the page's other numbers.
_DIGIT, _CORE = 0.7, 0.8  # Of a cell's height: what a digit inks, and what the detector would have found.
_SHORTEST, _TALLEST = 0.4, 1.6  # In digit heights: a stroke of a digit, and a line of them.


class Writing:
    def __init__(self, upright: Upright, ocr: Ocr) -> None:
        self._page, self._ocr, self._lines = upright.unruled, ocr, lines_on(upright)
        self._numerals = {id(numeral.piece): numeral for line in self._lines for numeral in line.numerals()}
        numerals = list(self._numerals.values())
        self._hand = hand_of(numerals) if ocr is Ocr.AUTO else Habit()
        found = read_together(numerals, self._hand) if ocr is Ocr.AUTO else _read_by_tesseract(numerals)
        self._found = dict(zip(numerals, found, strict=True))
        self._pen = float(np.median([numeral.ribbon.pen for numeral in numerals] or [0]))

    def stretches(self) -> list[Stretch]:
        return [Stretch(line.ribbon.strip, self._words(line)) for line in self._lines if line.pieces]

    def has_a_digit_in(self, box: Box) -> bool:
        left, top, right, bottom = (max(0, edge) for edge in box)
        ink = self._page.writing[top:bottom, left:right] > _INKED * self._pen
        return bool(right - left > (bottom - top) / 2 and ink.any(axis=1).sum() > _DIGIT * (bottom - top))

    def number_in(self, box: Box, column: Sequence[str]) -> Word | None:
        """All the ink there as one number, however badly it reads so. None if the paper is bare."""
        if (numeral := self._numeral_in(box, self._page)) is None:
            return None
        found = numeral.read(habit_of(column, self._hand), Neighbours(column))
        found = found if self._ocr is Ocr.AUTO else _read_by_tesseract([numeral])[0]
        *_, word = _number(numeral, found, self._pen)
        return struck_by(Line(numeral.ribbon, numeral.line, []).struck(), word)

    def digits_in(self, box: Box) -> Word | None:
        """The ink there, if it is one line of digits with no sign and no decimal mark."""
        inside = np.zeros(self._page.writing.shape, np.uint8)
        inside[box[1] : box[3], box[0] : box[2]] = 1
        page = replace(self._page, writing=self._page.writing * inside, undivided=self._page.writing * inside)
        x, y, width, height, _ = components((page.writing > _INKED * self._pen).astype(np.uint8))[1][1:].T
        marks = np.column_stack([x, y, x + width, y + height])[height > _SHORTEST * SIZE]
        if not marks.size or (line := bounds(marks.tolist()))[3] - line[1] > _TALLEST * SIZE:
            return None
        numeral = self._numeral_in(line, page)
        found = numeral.read_as_digits(self._hand) if numeral else None
        return Word(found.text, line, True, found.confidence, found.evidence) if found else None

    def _numeral_in(self, box: Box, page: Unruled) -> Numeral | None:
        ribbon = Ribbon(strip_through(box, _CORE * (box[3] - box[1])), page)
        if ribbon.pen < _RUBBED_OUT * self._pen:
            return None
        view = view_of_line(ribbon)
        piece = piece_between(box[0] - ribbon.left, box[2] - ribbon.left, view, ribbon)
        return Numeral(piece, view, ribbon) if piece else None

    def _words(self, line: Line) -> list[Word]:
        words: list[Word] = []
        for piece in line.pieces:
            if numeral := self._numerals.get(id(piece)):
                words += _number(numeral, self._found[numeral], self._pen)
            else:
                words.append(Word(piece.text, line.box_of(piece.left, piece.right)))
        struck = line.struck()
        return [struck_by(struck, word) for word in words]


def _read_by_tesseract(numerals: Sequence[Numeral]) -> list[Recognition]:
    from grader.ingest.picture.tesseract import read_by_tesseract

    return read_by_tesseract([as_grey(numeral.crop(numeral.ribbon.writing)[0]) for numeral in numerals])


def _number(numeral: Numeral, found: Recognition, usual_pen: float) -> Iterator[Word]:
    left, top, _, bottom = box = numeral.box
    if found.evidence and numeral.follows_equals:
        yield Word("=", (left, top, left + 1, bottom))
    if numeral.piece.power is not None and found.text:
        # The evidence spells only the digits, so it cannot weigh another value.
        yield Word(f"{found.text}e{numeral.piece.power}", box, True, found.confidence)
    elif found.evidence and "." in found.text and numeral.is_a_fraction:
        yield Word(numeral.piece.text.replace(" ", ""), box, True, found.confidence)
    else:
        doubt = "it is very faint, or rubbed out" if numeral.ribbon.pen < _FAINT * usual_pen else None
        yield Word(found.text or "?", box, True, found.confidence, found.evidence, doubt)
