"""Cuts a line into its numbers and the words between them, each with the columns that its ink takes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from grader.ingest.picture.handwritten.letters import Letter, View
from grader.ingest.picture.handwritten.number_spans import numbers_among
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.handwritten.signs import NO_NUMBER_SPANS, as_drawn, gap, letters_in

_POWER = re.compile(r"(?:[x×X*·]10\^?|[eE])(-\d{1,2}|\+\d\d)")
# In digit heights.
_LEEWAY = 0.4  # How far a value may stand out of its column.
_SHORTEST_DIGIT, _SHORTEST_OVERLOOKED, _TALLEST_DIGIT = 0.45, 0.55, 1.5
_INK_ENDS = (0.1, 1.1)  # From where the recogniser put the outer digit, which is only roughly its middle.
_ADJOINING = 0.55  # A mark so near to either end may be part of the number,
_CLEAR_OF_THE_NEXT, _FURTHEST_SIGN = 0.9, 2.2  # unless it is a neighbour's, or too far before it for a minus.


@dataclass(frozen=True)
class Piece:
    letters: Sequence[Letter]
    left: int
    right: int
    is_number: bool
    power: int | None = None
    """Of ten, where one is written after it."""

    @property
    def text(self) -> str:
        return "".join(f" {one.text}" if one.is_spaced else one.text for one in self.letters).strip()


def pieces_of(view: View, ribbon: Ribbon) -> list[Piece]:
    letters = letters_in(view, ribbon)
    numbers = numbers_among(letters, view, ribbon)
    apart = [n for n in range(1, len(letters)) if gap(letters[n - 1], letters[n], ribbon) > NO_NUMBER_SPANS]
    cuts = sorted({0, len(letters), *apart, *(cut for span in numbers for cut in span)})
    pieces = [
        Piece(letters[start:end], *_extent(start, end, letters, ribbon), (start, end) in numbers)
        for start, end in pairwise(cuts)
    ]
    return _with_powers(pieces)


def _with_powers(pieces: list[Piece]) -> list[Piece]:
    """`2.5×10⁻⁴` as one number."""
    joined = []
    while pieces:
        first, *pieces = pieces
        for count in range(min(4, len(pieces)), 0, -1) if first.is_number else ():
            if power := _POWER.fullmatch("".join(one.text for one in pieces[:count]).replace(" ", "")):
                first, pieces = replace(first, power=int(power[1])), pieces[count:]
                break
        joined.append(first)
    return joined


def piece_between(left: int, right: int, view: View, ribbon: Ribbon) -> Piece | None:
    """Whatever is written there, as one number."""
    near = _LEEWAY * ribbon.size
    marks = [mark for mark in ribbon.marks if mark.right > left - near and mark.left < right + near]
    marks = [mark for mark in marks if not ribbon.is_a_rule(mark.x) or mark.width > ribbon.size / 2]
    if not any(
        mark.height > _SHORTEST_DIGIT * ribbon.size and left - near < mark.x < right + near for mark in marks
    ):
        return None
    start, end = min(mark.left for mark in marks), max(mark.right for mark in marks)
    return Piece([as_drawn(letter, ribbon) for letter in view.between(start, end).letters], start, end, True)


def _extent(start: int, end: int, letters: Sequence[Letter], ribbon: Ribbon) -> tuple[int, int]:
    """From its first ink to its last."""
    first, last, size = letters[start].x, letters[end - 1].x, ribbon.size
    before = letters[start - 1].x if start else -3 * size
    after = letters[end].x if end < len(letters) else last + 4 * size
    near, far = (reach * size for reach in _INK_ENDS)
    left = ribbon.gap_between(max(before, first - far), first - near)[1]
    right = ribbon.gap_between(last + near, min(after, last + far))[0]
    # With any digit, point or minus at either end that the first reading overlooked.
    reach = _ADJOINING * size * ribbon.spacing
    marks = [mark for mark in ribbon.marks if mark.height < _TALLEST_DIGIT * size]
    earliest = max(before + _CLEAR_OF_THE_NEXT * size, first - _FURTHEST_SIGN * size)
    for mark in reversed(marks):
        is_next = earliest < mark.left < left < mark.right + reach
        left = mark.left if is_next and ribbon.is_firm(mark) else left
    for mark in marks:
        is_next = mark.left - reach < right < mark.right < after - _CLEAR_OF_THE_NEXT * size
        if is_next and mark.height > _SHORTEST_OVERLOOKED * size and ribbon.is_firm(mark):
            right = mark.right
    return left, max(right, left + 2)
