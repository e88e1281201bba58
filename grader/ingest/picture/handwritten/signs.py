"""Checks the letters of a line against its ink: rules that were read as 1, and minus and equals signs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from grader.ingest.picture.handwritten.decimal_marks import STROKES
from grader.ingest.picture.handwritten.letters import Letter, View
from grader.ingest.picture.handwritten.ribbons import Mark, Ribbon
from grader.ingest.picture.recogniser import symbol_of

NO_NUMBER_SPANS, USUAL_GAP = 1.3, 0.3  # Gaps, in digit heights.
OPERATORS = "=≈+×*()[]^"
# In digit heights.
_NARROWEST, _WIDEST = 0.3, 1.4  # So much of the way from one character's middle to the next is their ink.
_AT_A_LETTER, _IN_LINE = 0.2, 0.3  # Marks so near to a letter are its own; two so near stand in one place.
_SHORTEST_STROKE, _WIDEST_RULE, _TALLEST_BAR = 0.4, 0.6, 0.35
_INTO_A_CELL = 1.3  # A bar so soon after a drawn line starts its cell, so it is a minus.
# A minus that was overlooked: the room that it needs, and where it may be.
_ROOM_FOR_A_SIGN, _BEFORE_ITS_DIGIT, _AFTER_A_LETTER = 1.5, (0.35, 2.5), 0.6
_UNDER_THE_TOP, _OVER_THE_FOOT, _LONGEST_MINUS, _DETACHED = 0.1, 0.2, 1.1, 0.2

_FLAT = 1.3  # Width to height, at least, of a minus.


def is_digit(letter: Letter) -> bool:
    return symbol_of(letter.text).isdigit() and letter.text != ">"


def gap(before: Letter, after: Letter, ribbon: Ribbon) -> float:
    """In digit heights, as if the writer spaced digits as most do."""
    left, right = ribbon.gap_between(before.x, after.x)
    # Specks may lie in a gap, and the ink of a faint digit may be lost.
    spread = (after.x - before.x) / ribbon.size
    return (
        float(min(max((right - left) / ribbon.size, spread - _WIDEST), spread - _NARROWEST)) / ribbon.spacing
    )


def spacing_of(lines: Sequence[tuple[View, Ribbon]]) -> float:
    """How many times wider than most this writer leaves the gaps within a number."""
    gaps = [
        gap(before, after, ribbon)
        for view, ribbon in lines
        for before, after in pairwise(view.letters)
        if before.text.isdecimal() and after.text.isdecimal()
    ]
    return max(1, median(gaps) / USUAL_GAP) if len(gaps) > 10 else 1


def marks_at(letter: Letter, ribbon: Ribbon) -> list[Mark]:
    near = _AT_A_LETTER * ribbon.size
    return [mark for mark in ribbon.marks if mark.left - near < letter.x < mark.right + near]


def letters_in(view: View, ribbon: Ribbon) -> list[Letter]:
    letters = [as_drawn(letter, ribbon) for letter in view.letters if not _is_a_rule(letter, ribbon)]
    found = (
        _lost_sign(before, letter, ribbon) for before, letter in zip([None, *letters], letters, strict=False)
    )
    return sorted([*letters, *filter(None, found)], key=lambda letter: letter.x)


def _is_a_rule(letter: Letter, ribbon: Ribbon) -> bool:
    if letter.text not in STROKES:
        return False
    near, marks = _IN_LINE * ribbon.size, marks_at(letter, ribbon)
    strokes = (mark for mark in marks if mark.height > _SHORTEST_STROKE * ribbon.size)
    own = min(strokes, key=lambda mark: abs(mark.x - letter.x), default=None)
    if own and abs(own.x - letter.x) < near:
        return own.width < _WIDEST_RULE * ribbon.size and ribbon.is_a_rule(own.x)
    return ribbon.is_a_rule(letter.x)


def as_drawn(letter: Letter, ribbon: Ribbon) -> Letter:
    """A hasty equals sign is read as a minus, a colon or a 2, and a minus on squared paper as one."""
    marks, size = marks_at(letter, ribbon), ribbon.size
    bars = [m for m in marks if m.height < _TALLEST_BAR * size and m.width > max(m.height, size / 4)]
    if len(bars) == len(marks) == 2 and abs(bars[0].x - bars[1].x) < _IN_LINE * size:
        return replace(letter, text="=")
    is_in_a_cell = ribbon.ruled[max(0, int(letter.x - _INTO_A_CELL * size)) : max(0, int(letter.x))].any()
    if symbol_of(letter.text) == "-" or (letter.text == "=" and len(bars) < 2 and is_in_a_cell):
        return replace(letter, text="-")
    return replace(letter, text="=") if letter.text in "二＝" else letter


def _lost_sign(before: Letter | None, digit: Letter, ribbon: Ribbon) -> Letter | None:
    """A short minus is overlooked, above all where the detector's line starts only after it."""
    size = ribbon.size
    if not is_digit(digit) or (before and digit.x - before.x < _ROOM_FOR_A_SIGN * size):
        return None
    top, foot = ribbon.lines_between(digit.x - size, digit.x + 3 * size)
    end, start = (digit.x - reach * size for reach in _BEFORE_ITS_DIGIT)
    start = max(start, before.x + _AFTER_A_LETTER * size if before else 0)
    bars = [
        mark
        for mark in ribbon.marks
        if start < mark.x < end and top + _UNDER_THE_TOP * size < mark.y < foot - _OVER_THE_FOOT * size
        if max(size / 4, _FLAT * mark.height) < mark.width < _LONGEST_MINUS * size and ribbon.is_firm(mark)
    ]
    if len(bars) not in (1, 2):
        return None
    # The top of a 5 often comes apart from the rest, but stays nearer to it than to what follows.
    ends = (mark.right for mark in ribbon.marks if mark.height > size / 2 and mark.x < bars[0].x)
    is_apart = bars[0].left - max(ends, default=-size) > max(
        _DETACHED * size, digit.x - bars[-1].right - size
    )
    return Letter("-" if len(bars) == 1 else "=", bars[-1].x) if is_apart else None


def is_a_sign(n: int, letters: Sequence[Letter], ribbon: Ribbon) -> bool:
    """Whether that letter is the minus of the number after it, and not a subtraction."""
    if n < 0 or letters[n].text != "-" or gap(letters[n], letters[n + 1], ribbon) > NO_NUMBER_SPANS:
        return False
    if (
        n == 0
        or letters[n - 1].text in "=≈([,;:<>|"
        or gap(letters[n - 1], letters[n], ribbon) > NO_NUMBER_SPANS
    ):
        return True
    is_ruled = ribbon.ruled[max(0, int(letters[n - 1].x)) : int(letters[n].x) + 1].any()
    return bool(is_ruled) or (
        is_digit(letters[n - 1]) and not any(one.text in OPERATORS for one in letters[n:])
    )
