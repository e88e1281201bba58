"""Which letters of a line make a number. The recogniser runs neighbours together, and spaces digits apart."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from grader.ingest.picture.handwritten.decimal_marks import spots_among
from grader.ingest.picture.handwritten.letters import Letter, View
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.handwritten.signs import (
    NO_NUMBER_SPANS,
    OPERATORS,
    USUAL_GAP,
    gap,
    is_a_sign,
    is_digit,
    marks_at,
)
from grader.ingest.picture.handwritten.strikes import struck_in
from grader.ingest.picture.recogniser import symbol_of

# In digit heights.
_GAP_IN_THE_FRACTION = 0.9  # Writers pause among the decimals far more than before the point.
_SPECK, _DASH = 0.25, 0.6  # A dash between these widths may be a minus or a raised point,
_TALLEST_DASH, _UNSEEN_DASH = 0.45, 0.4  # and one whose ink is not found is given a width between them.
_SUBSCRIPT_GAP = 0.45  # Digits so close after a letter are its index.
# In log-odds: for a cut, with each digit height of its gap, a drawn line, or a space that was read;
_PER_HEIGHT, _RULED, _SPACED = 9.0, 7.0, 1.0
# for a number's having a point, and having it after a zero;
_POINTED, _AFTER_A_ZERO = 1.0, 2.0
# against its starting with one, a gap before it, a dash that is not it, and an unsigned cut in a sum.
_NO_WHOLE, _IN_THE_WHOLE, _STRAY_DASH, _IN_A_SUM = 4.0, 5.0, 6.0, 2.5
# Beyond these log-odds a point counts so much more, since two plain ones are never in one number.
_LIKELY_POINT, _PLAINNESS = 2.5, 1.5
_LONGEST = 18
_NAMES = frozenset("UuVvYyzZ")  # Before an equals sign, U1,2 is not 41.2.
_SIGNS = OPERATORS + "-<≤≥;→⇒{}%÷±√"
_AMONG_DIGITS = re.compile(r"(?<![wx])w(?=\.d)|(?<=d\.)[w+](?=d)|(?<=\.d)w(?=dd|d$)|(?<=\.dd)w(?=dd|d$)")
_RAISED_POINT = re.compile(r"(?<=[dl])(?<!xdd)-(?=[dl])")


def numbers_among(letters: Sequence[Letter], view: View, ribbon: Ribbon) -> list[tuple[int, int]]:
    """The first letter of each number, with its sign, and the letter after its last."""
    spans = (span for run in _runs(letters, ribbon) for span in _numbers(run, letters, view, ribbon))
    return [(start - is_a_sign(start - 1, letters, ribbon), end) for start, end in spans]


def _kind(letter: Letter, ribbon: Ribbon) -> str:
    if is_digit(letter):
        return "d" if letter.text.isdecimal() else "l"
    if symbol_of(letter.text) == "." or letter.text in "'’":
        return "."
    if letter.text == "-" and _width(letter, ribbon) < _DASH:
        return "-"
    if letter.text in "xX×eE":
        return "x"
    return "+" if letter.text == "+" else " " if letter.text in _SIGNS else "w"


def _width(dash: Letter, ribbon: Ribbon) -> float:
    flat = (mark for mark in marks_at(dash, ribbon) if mark.height < _TALLEST_DASH * ribbon.size)
    return max((mark.width for mark in flat), default=_UNSEEN_DASH * ribbon.size) / ribbon.size


def _kinds(letters: Sequence[Letter], ribbon: Ribbon) -> str:
    """For each: a digit (d), a look-alike (l), a possible point, a letter (w; x in a power), or a sign."""
    kinds = "".join(_kind(letter, ribbon) for letter in letters)
    if kinds == "l":
        return "d"
    kinds = _RAISED_POINT.sub(".", _AMONG_DIGITS.sub("l", kinds))
    texts = [letter.text for letter in letters]
    for found in re.finditer(r"\.d+( )[dl]+(?![dl.])", kinds):
        if texts[at := found.start(1)] == "(" and ")" not in texts[at:]:
            kinds = f"{kinds[:at]}l{kinds[at + 1 :]}"  # A bracket that nothing closes is a 1.
    if re.search(r"\.dd+[+w ]$", kinds) and not texts[-1].isalpha() and texts[-1] not in "=-":
        is_a_bracket = texts[-1] == ")" and "(" in texts
        if not is_a_bracket and gap(letters[-2], letters[-1], ribbon) < USUAL_GAP:
            return kinds[:-1] + "l"
    return kinds


def _runs(letters: Sequence[Letter], ribbon: Ribbon) -> Iterator[list[int]]:
    """The digits of each stretch that could be numbers alone. Among digits, an S is a 5."""
    kinds = _kinds(letters, ribbon)
    for found in re.finditer(r"[dl.]+", kinds):
        start, end = found.span()
        cuts = [n for n in range(start + 1, end) if gap(letters[n - 1], letters[n], ribbon) > NO_NUMBER_SPANS]
        for first, last in pairwise([start, *cuts, end]):
            part = kinds[first:last]
            is_joined = first and gap(letters[first - 1], letters[first], ribbon) < _SUBSCRIPT_GAP
            if part.count("d") < part.count("l") + ("." not in part.strip(".") and "l" in part):
                continue
            if is_joined and kinds[first - 1] in "wx" and len(part.strip(".")) < 3:
                continue  # A subscript.
            if letters[first].text in _NAMES and any(one.text == "=" for one in letters[last : last + 1]):
                continue
            if digits := [n for n in range(first, last) if kinds[n] != "."]:
                yield digits


def _numbers(run: list[int], letters: Sequence[Letter], view: View, ribbon: Ribbon) -> list[tuple[int, int]]:
    """The likeliest way to cut the digits into numbers, of which each has one decimal mark at most."""
    digits = [letters[n] for n in run]
    spots = [
        (spot.after, spot.is_instead, spot.odds + _POINTED + max(0, spot.odds - _LIKELY_POINT) * _PLAINNESS)
        for spot in spots_among(digits, [view], ribbon)
    ]
    joins = [_Join.of(letters[before : after + 1], ribbon) for before, after in pairwise(run)]
    in_a_sum = _IN_A_SUM * any(letter.text == "=" for letter in letters)
    best: list[tuple[float, list[tuple[int, int, bool]]]] = [(0, [])]
    for end in range(1, len(digits) + 1):
        ways = []
        for start in range(max(0, end - _LONGEST), end):
            is_zero = symbol_of(digits[start].text) == "0" and end > start + 1
            favour = {start: -_NO_WHOLE, start + 1: _AFTER_A_ZERO * is_zero}
            points = [
                (at, odds + favour.get(at, 0)) for at, instead, odds in spots if start <= at < end - instead
            ]
            so_far, spans = best[start]
            cut = joins[start - 1].cost + in_a_sum if start else 0
            for point, odds in ((end, 0), *points):
                inner = sum(joins[n - 1].against(n, point) for n in range(start + 1, end))
                ways.append((so_far + odds - inner - cut, [*spans, (start, end, point == start)]))
        best.append(max(ways))
    follows_a_point = [n > 0 and symbol_of(letters[n - 1].text) == "." for n in run]
    return [
        (run[start] - (starts_with_it and follows_a_point[start]), run[end - 1] + 1)
        for start, end, starts_with_it in best[-1][1]
    ]


@dataclass(frozen=True)
class _Join:
    """What lies between two digits."""

    gap: float
    odds: float
    """That they are in different numbers, apart from the gap."""
    has_a_dash: bool

    @classmethod
    def of(cls, letters: Sequence[Letter], ribbon: Ribbon) -> "_Join":
        ends = letters[0].x, letters[-1].x
        is_ruled = ribbon.ruled[max(0, int(ends[0])) : int(ends[1])].any()
        width = max(gap(before, after, ribbon) for before, after in pairwise(letters))
        if any(sum(mark.left < x < mark.right for x in ends) == 1 for mark in struck_in(ribbon)):
            width = max(width, NO_NUMBER_SPANS)  # A correction may follow closely.
        dashes = [max(0, _width(one, ribbon) - _SPECK) for one in letters if one.text == "-"]
        odds = _RULED * is_ruled + _SPACED * letters[-1].is_spaced + _PER_HEIGHT * max(dashes, default=0)
        return cls(width, odds, any(dashes))

    @property
    def cost(self) -> float:
        """Of cutting here."""
        return _PER_HEIGHT * (_GAP_IN_THE_FRACTION - self.gap) - self.odds

    def against(self, after: int, point: int) -> float:
        """What it costs besides to go on across it, where the point stands after so many digits."""
        wide = min(self.gap + self.odds / _PER_HEIGHT, _GAP_IN_THE_FRACTION) - USUAL_GAP
        in_the_whole = _IN_THE_WHOLE * max(0, wide) if after < point else 0
        return in_the_whole + _STRAY_DASH * (self.has_a_dash and after != point)
