"""Runs the recogniser along a phrase, and says where each character stands."""

from dataclasses import dataclass
from itertools import groupby
from unicodedata import normalize

import cv2
import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.printed.phrases import Phrase
from grader.ingest.picture.recogniser import HEIGHT, SLICE, recogniser

# The cost goes with the width.
_DIGIT_HEIGHT = 28
_PITCH = 18.5  # Two slices to a character are the least in which a digit can be repeated.
_CROWDED = 0.88  # With less than this share of that pitch, a phrase is read again wider.
_WIDEST_PITCH = 0.95  # In digit heights. Characters that seem further apart are not squeezed for it.
_CRISP_PITCH = 16.5  # Characters that stand apart can be counted, so a lost one is looked for again.
_MARGIN = 5
_PLAIN = str.maketrans("−–—‐×⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "----x-0123456789")


@dataclass(frozen=True)
class Letter:
    text: str
    first: int
    last: int
    """The slices in which it was seen."""
    x: float
    """In the phrase's ink."""
    chance: float


@dataclass(frozen=True)
class Spelling:
    letters: list[Letter]
    symbols: Image
    """For each slice, the chance of each symbol of a number."""


def spell(phrase: Phrase, stretch: float = 1, enlarge: float = 1) -> Spelling:
    is_crisp = stretch == 1 and all(end - start < phrase.height for start, end in phrase.marks)
    pitch = _CRISP_PITCH if is_crisp else _PITCH
    across = stretch * pitch / (min(_WIDEST_PITCH, phrase.pitch) * phrase.height)
    spelling = _spell(phrase, across, enlarge)
    # Where characters touch, the pitch is a guess, and a narrow font gets too few slices.
    room = phrase.ink.shape[1] * across / (pitch * max(1, len(spelling.letters)))
    is_crowded = room < _CROWDED and len(spelling.letters) > 4
    return _spell(phrase, across / room, enlarge) if is_crowded else spelling


def _spell(phrase: Phrase, across: float, enlarge: float) -> Spelling:
    slices = recogniser().slices(_sheet(phrase, across, enlarge * _DIGIT_HEIGHT / phrase.height))
    best = slices.argmax(axis=1)
    letters, position = [], 0
    for index, run in groupby(best.tolist()):
        first, position = position, position + len(list(run))
        x = ((first + position) / 2 * SLICE - _MARGIN) / across
        chance = float(slices[first:position, index].max())
        written = recogniser().alphabet[index]
        plain = normalize("NFKC", written) if written >= "！" else written.translate(_PLAIN)
        letters += [Letter(character, first, position - 1, x, chance) for character in plain]
    return Spelling(letters, recogniser().as_symbols(slices))


def _sheet(phrase: Phrase, across: float, down: float) -> Image:
    size = max(1, round(phrase.ink.shape[1] * across)), max(1, round(len(phrase.ink) * down))
    ink = cv2.resize(phrase.ink, size, interpolation=cv2.INTER_CUBIC if down > 1 else cv2.INTER_AREA)
    top = round(HEIGHT / 2 - (phrase.above + phrase.height / 2) * down)
    ink = ink[max(0, -top) :][: HEIGHT - max(0, top)]
    width = size[0] + 2 * _MARGIN
    sheet = np.ones((HEIGHT, max(4 * SLICE, width + -width % SLICE)), np.float32)
    sheet[max(0, top) : max(0, top) + len(ink), _MARGIN : _MARGIN + size[0]] = 1 - 2 * ink.clip(0, 1)
    return sheet
