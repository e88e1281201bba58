"""A number or a stretch of other text, with its box on the upright page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from grader.ingest.evidence import Evidence
from grader.ingest.picture.arrays import Box
from grader.ingest.picture.handwritten.strips import Strip

_TOUCHED, _STRUCK = 0.2, 0.6  # Shares of a word's width under a stroke: to doubt it, and to withdraw it.


@dataclass(frozen=True, eq=False)
class Word:
    text: str
    box: Box
    is_number: bool = False
    confidence: float = 1
    evidence: Evidence | None = None
    doubt: str | None = None
    is_struck: bool = False


@dataclass(frozen=True, eq=False)
class Stretch:
    """The words that the detector found as one line."""

    strip: Strip
    words: Sequence[Word]


def struck_by(strokes: Sequence[Box], word: Word) -> Word:
    left, _, right, _ = word.box
    covered = sum(max(0, min(right, end) - max(left, start)) for start, _, end, _ in strokes)
    if covered < _TOUCHED * (right - left):
        return word
    return replace(
        word, doubt="something in its cell is crossed out", is_struck=covered > _STRUCK * (right - left)
    )
