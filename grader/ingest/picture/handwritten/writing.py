"""Everything that is written on a page, as words; and a second look at any place on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from grader.ingest.model import Ocr
from grader.ingest.picture.arrays import Box
from grader.ingest.picture.handwritten.company import Company
from grader.ingest.picture.handwritten.cutting import piece_between
from grader.ingest.picture.handwritten.figures import Figure
from grader.ingest.picture.handwritten.habits import habit_of, hand_of, read_together
from grader.ingest.picture.handwritten.letters import view_of_line
from grader.ingest.picture.handwritten.lines import Line, lines_on
from grader.ingest.picture.handwritten.points import Habit
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.handwritten.strips import strip_through
from grader.ingest.picture.handwritten.upright import Upright
from grader.ingest.picture.handwritten.words import Stretch, Word, struck_by
from grader.ingest.picture.ink import as_grey
from grader.ingest.picture.recognition import Recognition

_INKED, _FAINT, _RUBBED_OUT = 0.5, 0.45, 0.15  # Of the darkness of the page's other numbers.
_DIGIT, _CORE = 0.7, 0.8  # Of a cell's height: what a digit inks, and what the detector would have found.


class Writing:
    def __init__(self, upright: Upright, ocr: Ocr) -> None:
        self._page, self._ocr, self._lines = upright.unruled, ocr, lines_on(upright)
        self._figures = {id(figure.piece): figure for line in self._lines for figure in line.figures()}
        figures = list(self._figures.values())
        self._hand = hand_of(figures) if ocr is Ocr.AUTO else Habit()
        found = read_together(figures, self._hand) if ocr is Ocr.AUTO else _read_by_tesseract(figures)
        self._found = dict(zip(figures, found, strict=True))
        self._pen = float(np.median([figure.ribbon.pen for figure in figures] or [0]))

    def stretches(self) -> list[Stretch]:
        return [Stretch(line.ribbon.strip, self._words(line)) for line in self._lines if line.pieces]

    def has_a_digit_in(self, box: Box) -> bool:
        left, top, right, bottom = (max(0, edge) for edge in box)
        ink = self._page.writing[top:bottom, left:right] > _INKED * self._pen
        return bool(right - left > (bottom - top) / 2 and ink.any(axis=1).sum() > _DIGIT * (bottom - top))

    def number_in(self, box: Box, column: Sequence[str]) -> Word | None:
        """All the ink there as one number, however badly it reads so. None if the paper is bare."""
        ribbon = Ribbon(strip_through(box, _CORE * (box[3] - box[1])), self._page)
        if ribbon.pen < _RUBBED_OUT * self._pen:
            return None
        line = Line(ribbon, view := view_of_line(ribbon), [])
        piece = piece_between(box[0] - ribbon.left, box[2] - ribbon.left, view, ribbon)
        if piece is None:
            return None
        figure = Figure(piece, view, ribbon)
        found = figure.read(habit_of(column, self._hand), Company(column))
        found = found if self._ocr is Ocr.AUTO else _read_by_tesseract([figure])[0]
        *_, word = _number(figure, found, self._pen)
        return struck_by(line.struck(), word)

    def _words(self, line: Line) -> list[Word]:
        words: list[Word] = []
        for piece in line.pieces:
            if figure := self._figures.get(id(piece)):
                words += _number(figure, self._found[figure], self._pen)
            else:
                words.append(Word(piece.text, line.box_of(piece.left, piece.right)))
        struck = line.struck()
        return [struck_by(struck, word) for word in words]


def _read_by_tesseract(figures: Sequence[Figure]) -> list[Recognition]:
    from grader.ingest.picture.tesseract import read_by_tesseract

    return read_by_tesseract([as_grey(figure.crop(figure.ribbon.writing)[0]) for figure in figures])


def _number(figure: Figure, found: Recognition, usual_pen: float) -> Iterator[Word]:
    left, top, _, bottom = box = figure.box
    if found.evidence and figure.follows_equals:
        yield Word("=", (left, top, left + 1, bottom))
    if figure.piece.power is not None and found.text:
        # The evidence spells only the digits, so it cannot weigh another value.
        yield Word(f"{found.text}e{figure.piece.power}", box, True, found.confidence)
    elif found.evidence and "." in found.text and figure.is_a_fraction:
        yield Word(figure.piece.text.replace(" ", ""), box, True, found.confidence)
    else:
        doubt = "it is very faint, or rubbed out" if figure.ribbon.pen < _FAINT * usual_pen else None
        yield Word(found.text or "?", box, True, found.confidence, found.evidence, doubt)
