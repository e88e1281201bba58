"""Cuts what the recogniser spelt into numbers and words, each with its own ink and its own evidence."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from grader.ingest.evidence import Evidence
from grader.ingest.picture.arrays import Box
from grader.ingest.picture.printed.phrases import INKED, Phrase
from grader.ingest.picture.printed.spacing import spaced
from grader.ingest.picture.printed.spelling import Letter, Spelling
from grader.ingest.text.words import doubt_of_sign, spans_in

_PLAIN = re.compile(r"-?\d*\.?\d*")
_SPACE_REACH, _CUT_REACH = (
    0.7,
    0.45,
)  # In digit heights: how far from its gap a space, or another cut, is placed.
# A stroke that strikes out: how far off the middle, in digit heights; how dark; and how much of it is inked.
_OFF_MIDDLE, _STRIKING, _UNBROKEN = 0.2, 1.8 * INKED, 0.95
_STRIKE_ENDS = np.linspace(0, 0.99, 16)  # The heights that are tried for either end of it.


@dataclass(frozen=True, eq=False)
class Word:
    """A number, or a run of other characters without a space."""

    text: str
    source: Phrase
    """Its own part of the phrase."""
    is_number: bool
    confidence: float
    evidence: Evidence | None = None
    doubt: str | None = None
    is_joined: bool = False
    """Whether it follows the word before without a space."""
    is_unread: bool = False
    """Whether it may be numbers, for which there was no time."""

    @property
    def box(self) -> Box:
        return self.source.box


def tokens_in(spelling: Spelling, phrase: Phrase) -> Iterator[tuple[list[Word], Phrase]]:
    """The words between one space and the next, and the part of the phrase that they cover."""
    for token, span in _tokens(spaced(spelling.letters, phrase), phrase):
        yield list(_words(token, spelling, phrase, span)), _trimmed(phrase, *span)


def _tokens(letters: list[Letter], phrase: Phrase) -> Iterator[tuple[list[Letter], tuple[int, int]]]:
    """What stands between the spaces, and the columns that it covers."""
    token: list[Letter] = []
    start = 0
    for letter in letters:
        if letter.text == " ":
            end = max(start + 1, _gap_near(letter.x, phrase, widest=True))
            yield token, (start, end)
            token, start = [], end
        else:
            token.append(letter)
    if token:
        yield token, (start, max(start + 1, phrase.ink.shape[1]))


def _gap_near(x: float, phrase: Phrase, widest: bool = False) -> int:
    marks = phrase.marks
    gaps = [((a[1] + b[0]) / 2, b[0] - a[1]) for a, b in pairwise(marks)]
    near = [gap for gap in gaps if abs(gap[0] - x) < (_SPACE_REACH if widest else _CUT_REACH) * phrase.height]
    best = min(near, key=lambda gap: abs(gap[0] - x) - (2 * gap[1] if widest else 0), default=(x, 0))
    return int(np.clip(round(best[0]), 0, phrase.ink.shape[1] - 1))


def _words(token: list[Letter], spelling: Spelling, phrase: Phrase, part: tuple[int, int]) -> Iterator[Word]:
    text = "".join(letter.text for letter in token)

    def edge(n: int) -> int:
        inside = 0 < n < len(token)
        return _gap_near((token[n - 1].x + token[n].x) / 2, phrase) if inside else part[n > 0]

    # A star alone is kept, as it marks MATLAB's common factor.
    for start, end, is_number in [(0, 1, False)] if text == "*" else spans_in(text):
        letters, written = token[start:end], text[start:end]
        source = _trimmed(phrase, edge(start), edge(end))
        confidence, evidence = math.prod(letter.chance for letter in letters), None
        if is_number and _PLAIN.fullmatch(plain := written.replace(",", ".")):
            evidence = _evidence(letters, spelling)
            confidence = min(1, math.exp(evidence.log_likelihood(plain)))
        elif not is_number:
            confidence **= 1 / len(letters)
        doubt = (
            (_doubt(source, text[:start], text[end:]) or doubt_of_sign(text, start, end))
            if is_number
            else None
        )
        is_joined = start > 0 and text[start - 1] not in ",;|"
        yield Word(written, source, is_number, confidence, evidence, doubt, is_joined)


def _doubt(number: Phrase, before: str, after: str) -> str | None:
    if _is_struck(number):
        return "it seems to be crossed out"
    is_a_piece = re.search(r"\d[^\W\d]?$|\d[.:]$", before) or re.match(r"[.:]?\d|[^\W\d]{1,2}[-+]?\d", after)
    return "it runs into other characters" if is_a_piece else None


def _evidence(letters: list[Letter], spelling: Spelling) -> Evidence:
    """The slices from the character before to the one after, where a lost sign or digit would show."""
    others = [letter for letter in spelling.letters if letter.text != " "]
    first = max((other.last + 1 for other in others if other.last < letters[0].first), default=0)
    end = min(
        (other.first for other in others if other.first > letters[-1].last), default=len(spelling.symbols)
    )
    # A neighbour's own chances spill into the slice beside it.
    first = min(first + (first > 0), letters[0].first)
    end = max(end - (end < len(spelling.symbols)), letters[-1].last + 1)
    return Evidence.of(spelling.symbols[first:end])


def _trimmed(phrase: Phrase, start: int, end: int) -> Phrase:
    inside = [(max(a, start), min(b, end)) for a, b in phrase.marks if a < end and b > start]
    start, end = (inside[0][0], inside[-1][1]) if inside else (start, end)
    start = min(start, phrase.ink.shape[1] - 1)
    return phrase.part(start, max(start + 1, end))


def _is_struck(number: Phrase) -> bool:
    """Whether one straight stroke runs through the middle of it, from end to end."""
    body = number.body
    height, width = body.shape
    if width < 2 * height or len(number.marks) > 2:
        return False
    x = np.arange(width)
    ends = _STRIKE_ENDS * height
    y = ends[:, None, None] + (ends[None, :, None] - ends[:, None, None]) * x / width
    through = np.abs(y.mean(axis=2) / height - 0.5) < _OFF_MIDDLE
    return bool(((body[y.astype(int), x] > _STRIKING).mean(axis=2) * through).max() > _UNBROKEN)
