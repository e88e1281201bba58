"""Settles where a phrase's spaces are, by the recogniser's slices and the gaps in the ink."""

import math
import re
from itertools import pairwise
from statistics import median

from grader.ingest.picture.printed.lookalikes import mended
from grader.ingest.picture.printed.phrases import INKED, Phrase
from grader.ingest.picture.printed.spelling import Letter

# In digit heights. Beside a point or a 1 the gap reaches 0.65 in a fixed-width font,
# whose space is at least 0.8. In other fonts a space is as little as 0.4.
_SURELY_A_SPACE, _PERHAPS_A_SPACE, _BESIDE_A_POINT = 0.8, 0.3, 0.72
_WIDER_THAN_BEARINGS = 0.66
_WIDER_THAN_USUAL = 0.6  # Between two digits, a gap that exceeds the others by this is a space in any font.
_TALLEST_DASH = 0.4
_LEANING = 0.6  # Slices place a character only roughly, so a wide gap moves so far to where a space was seen.
_OVER_THE_PITCH, _UNHEARD = 1.05, 1.2  # A sure space, times the pitch; and times that, unseen beside a point.
_FUSED = re.compile(r"\d\.(\d{2,})\.\d")
_ENDS_BEFORE_ANOTHER = re.compile(r"\.\d{3,}(?=-\d+\.\d)|\d[eE][-+]\d\d(?=-?\d\.\d)")
_POWER = re.compile(r"\.\d+x10\^?[-+]?\d")


def spaced(letters: list[Letter], phrase: Phrase) -> list[Letter]:
    written = [letter for letter in letters if letter.text != " "]
    text = "".join(letter.text for letter in written)
    heard = {n for n, (a, b) in enumerate(pairwise(written)) if _space_between(a, b, letters)}
    widths = _widths(written, heard, phrase)
    sure = max(_SURELY_A_SPACE, _OVER_THE_PITCH * phrase.pitch)
    unusual = median(widths) + _WIDER_THAN_USUAL if len(widths) > 4 else sure
    breaks = {
        n
        for n, width in enumerate(widths)
        if width >= _least_space(text[n : n + 2], n in heard, sure, unusual)
    }
    breaks |= {found.end() - 1 for found in _ENDS_BEFORE_ANOTHER.finditer(text)}
    for power in _POWER.finditer(text):
        breaks -= {n for n in range(power.start(), power.end() - 1) if not text[n : n + 2].isdigit()}
    for fused in _FUSED.finditer(text):
        inside = range(fused.start(1), fused.end(1) - 1)
        n = max(inside, key=widths.__getitem__)
        if breaks.isdisjoint(range(fused.start(), fused.end() - 1)) and widths[n] >= _PERHAPS_A_SPACE:
            breaks.add(n)
    result = []
    for n, letter in enumerate(written):
        result.append(letter)
        if n in breaks:
            after = written[n + 1]
            result.append(Letter(" ", letter.last, after.first, (letter.x + after.x) / 2, 1))
    return mended(result, phrase)


def _widths(written: list[Letter], heard: set[int], phrase: Phrase) -> list[float]:
    """The gap after each character but the last. A gap goes to the pair that it lies most nearly between."""
    widths = [0.0] * max(0, len(written) - 1)
    for before, (end, _) in pairwise(phrase.marks) if widths else ():
        width, x = (end - before[1]) / phrase.height, (before[1] + end) / 2
        follows_a_dash = (phrase.body[:, slice(*before)] > INKED).any(axis=1).mean() < _TALLEST_DASH
        leaning = _LEANING * phrase.height if width > _WIDER_THAN_BEARINGS else 0
        distances = [
            math.inf if a.text == "-" and not follows_a_dash else _distance(a, b, x) - leaning * (n in heard)
            for n, (a, b) in enumerate(pairwise(written))
        ]
        if (least := min(distances)) < phrase.height:
            n = distances.index(least)
            widths[n] = max(widths[n], width)
    return widths


def _space_between(before: Letter, after: Letter, letters: list[Letter]) -> bool:
    return any(other.text == " " and before.last < other.first < after.first for other in letters)


def _distance(before: Letter, after: Letter, x: float) -> float:
    return abs((before.x + after.x) / 2 - x) - (after.x - before.x) / 2


def _least_space(pair: str, is_heard: bool, sure: float, unusual: float) -> float:
    if "_" in pair:
        return math.inf
    if re.fullmatch(r"\.\d|\d\.|-\d", pair):
        return _BESIDE_A_POINT if is_heard else _UNHEARD * sure
    if is_heard:
        return _PERHAPS_A_SPACE if pair.isdigit() else 0
    return min(sure, unusual) if pair.isdigit() else sure
