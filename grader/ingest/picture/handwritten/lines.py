"""The lines of writing on a page, each read once and cut into its pieces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from grader.ingest.picture.arrays import Box
from grader.ingest.picture.handwritten.cutting import Piece, pieces_of
from grader.ingest.picture.handwritten.letters import View, view_of_line
from grader.ingest.picture.handwritten.numerals import Numeral
from grader.ingest.picture.handwritten.overlooked import overlooked_among
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.handwritten.signs import spacing_of
from grader.ingest.picture.handwritten.strikes import struck_in
from grader.ingest.picture.handwritten.strips import strips_in
from grader.ingest.picture.handwritten.upright import Upright
from grader.ingest.picture.ink import FAINTEST, as_grey, pen_darkness

_CLEAR = 0.8  # The chance that a stray mark must have of being a digit.
_FAINTEST_OVERLOOKED, _OF_THE_PEN = 0.7 * FAINTEST, 0.25  # Low, since the detector misses faint pencil.


@dataclass(frozen=True)
class Line:
    ribbon: Ribbon
    view: View
    pieces: list[Piece]

    def box_of(self, left: int, right: int) -> Box:
        top, foot = self.ribbon.lines_between(left, right)
        return self.ribbon.on_the_page((left, int(top), right, int(foot)))

    def struck(self) -> list[Box]:
        return [self.box_of(mark.left, mark.right) for mark in struck_in(self.ribbon)]

    def numerals(self) -> Iterator[Numeral]:
        is_a_sum = any("=" in piece.text for piece in self.pieces)
        signs = ["", *(" " if piece.is_number else piece.text for piece in self.pieces), ""]
        for before, piece, after in zip(signs, self.pieces, signs[2:], strict=False):
            if piece.is_number:
                is_in_a_term = before.endswith((*"+×*(·.",)) or after.startswith((*"+×*(",))
                yield Numeral(
                    piece, self.view, self.ribbon, is_operand=is_a_sum and after != "" and is_in_a_term
                )


def lines_on(upright: Upright) -> list[Line]:
    dark, page = upright.dark, upright.unruled
    seen = [(view_of_line(ribbon := Ribbon(strip, page)), ribbon) for strip in strips_in(as_grey(dark))]
    spacing = spacing_of(seen)
    lines = [_line(view, replace(one, spacing=spacing) if spacing > 1 else one) for view, one in seen]
    boxes = {line.box_of(p.left, p.right): p.is_number for line in lines for p in line.pieces}
    numbers = list(filter(boxes.get, boxes))
    floor = max(_FAINTEST_OVERLOOKED, _OF_THE_PEN * pen_darkness(dark))
    ribbons = (
        Ribbon(strip, page, spacing) for strip in overlooked_among(list(boxes), numbers, page.writing, floor)
    )
    return [*lines, *filter(_is_a_clear_number, (_line(view_of_line(one), one) for one in ribbons))]


def _line(view: View, ribbon: Ribbon) -> Line:
    return Line(ribbon, view, pieces_of(view, ribbon))


def _is_a_clear_number(line: Line) -> bool:
    is_one_number = [piece.is_number for piece in line.pieces] == [True]
    return is_one_number and line.view.symbols.max(axis=1).min() > _CLEAR
