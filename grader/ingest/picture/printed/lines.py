"""Fits the detector's strips to the ink, which gives each line its exact height and its full length."""

from collections.abc import Iterator

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.printed.backgrounds import Ink
from grader.ingest.picture.printed.phrases import APART, INKED, Phrase, phrases_of, runs_of

_FAINTEST = 22
_RIPPLE, _DIMMEST = 0.42, 0.2  # Of the strongest ink nearby: JPEG's specks, and a line in a dim colour.
_ABOVE, _BELOW = 0.3, 0.35  # In digit heights. Brackets and tails reach this far beyond the digits.
_SPARSE_ROW = 0.17  # A row with less of the usual ink than this holds only tails and accents.
_SHORTEST_LINE = 0.45  # In digit heights.
_ON_THE_STRIP = 0.4  # The share of the thinner one's rows that a line and its strip have in common.
_FULL_STRENGTH = 0.9  # Of the strongest ink nearby.
_SHORTEST_DIGIT, _TALLEST_DIGIT = 0.6, 1.5  # In digit heights, for one that the detector missed.
_NARROWEST_DIGIT, _IN_ROW = 0.25, 0.25  # Of its own height: more than a bar, and how far off others' level.


def phrases_in(ink: Ink, cores: list[Box], size: float) -> list[Phrase]:
    unclaimed = Ink(ink.ruled.copy(), ink.bare.copy())
    phrases: list[Phrase] = []

    def claim(seeds: list[Box]) -> None:
        for seed in seeds:
            for band in _bands(unclaimed.bare, seed, size, _floor(ink, seed, size)):
                line = _line(unclaimed, band)
                left, top, right, bottom = line.box
                for pixels in (unclaimed.ruled, unclaimed.bare):
                    pixels[max(0, top - 1) : bottom + line.height // 4, left:right] = 0
                phrases.extend(phrases_of(line, size))

    claim(sorted(cores, key=lambda core: core[0] - core[2]))
    claim(_overlooked(unclaimed.bare, phrases, size))
    return phrases


def _floor(ink: Ink, core: Box, size: float) -> float:
    """Anything fainter is the ripple that JPEG leaves around strong ink."""
    left, top, right, bottom = core
    reach = int(size)
    near = ink.bare[max(0, top - reach) : bottom + reach, max(0, left - reach) : right + reach]
    return max(_FAINTEST, (_RIPPLE if right - left < 3 * size else _DIMMEST) * float(near.max(initial=0)))


def _bands(bare: Image, core: Box, size: float, floor: float) -> Iterator[Box]:
    """The rows that the digits fill, for each line that a strip covers."""
    left, top, right, bottom = core
    reach = int(max(size, min(bottom - top, 3 * size)))
    left, right, first = max(0, left - int(size / 3)), right + int(size / 3), max(0, top - reach)
    window = bare[first : bottom + reach, left:right]
    peak = int(bare[top : bottom + 1, left:right].max(initial=0))
    if peak < floor:
        return
    inked = window > INKED * peak
    profile = inked.sum(axis=1)
    usual = np.percentile(profile[top - first : bottom + 1 - first], 75)
    for start, end in runs_of(profile > _SPARSE_ROW * usual):
        shared = min(end, bottom + 1 - first) - max(start, top - first)
        is_on_the_strip = shared > _ON_THE_STRIP * min(end - start, bottom + 1 - top)
        if is_on_the_strip and end - start >= max(4, _SHORTEST_LINE * size):
            columns = np.flatnonzero(inked[start:end].any(axis=0))
            # Lower-case letters leave the upper rows thin, though the line is as high as any other.
            rise = start
            while rise and end - rise < size and profile[rise - 1]:
                rise -= 1
            yield left + int(columns[0]), first + rise, left + int(columns[-1]) + 1, first + end


def _line(ink: Ink, band: Box) -> Phrase:
    """The band, carried on to either side as far as the ink goes: the detector drops signs and points."""
    left, top, right, bottom = band
    height = bottom - top
    strongest = ink.bare[top:bottom].max(axis=0)
    peak = max(_FAINTEST, float(np.percentile(strongest[left:right], 90)))
    nearby = cv2.dilate(strongest[None], np.ones((1, 4 * height + 1), np.uint8))[0]
    marks = runs_of(strongest > np.maximum(INKED * nearby, max(_FAINTEST, _DIMMEST * peak)))
    for start, end in marks:
        right = end if end > right and start - right < APART * height else right
    for start, end in reversed(marks):
        left = start if start < left and left - end < APART * height else left
    first = max(0, top - round(_ABOVE * height))
    window = np.s_[first : bottom + round(_BELOW * height), left:right]
    pixels, body = ink.bare[window].astype(np.float32), np.s_[top - first : bottom - first]
    pixels[body] = ink.ruled[window][body] * (
        cv2.dilate(strongest[None, left:right], np.ones((1, height))) > 0
    )
    # Each colour of text is brought to full strength on its own.
    peaks = cv2.dilate(pixels[body].max(axis=0)[None], np.ones((1, 4 * height + 1), np.uint8))
    pixels = np.minimum(
        1, pixels / np.maximum(_FULL_STRENGTH * peaks, max(_FAINTEST, _DIMMEST * peak) / INKED)
    )
    return Phrase((left, top, right, bottom), pixels, top - first)


def _overlooked(unclaimed: Image, phrases: list[Phrase], size: float) -> list[Box]:
    """The detector misses a digit that stands alone, but it is in line with others, and as high."""
    if not phrases:
        return []
    boxes = np.array([phrase.box for phrase in phrases])
    peaks = cv2.dilate(unclaimed, np.ones((int(size) | 1,) * 2, np.uint8))
    inked = (unclaimed > INKED * peaks) & (peaks > 2 * _FAINTEST)
    seeds = []
    for x, y, width, height, _ in cv2.connectedComponentsWithStats(inked.astype(np.uint8))[2][1:].tolist():
        if _SHORTEST_DIGIT * size <= height <= _TALLEST_DIGIT * size and width > _NARROWEST_DIGIT * height:
            in_row = (np.abs(boxes[:, [1, 3]] - (y, y + height)) <= _IN_ROW * height).all(axis=1)
            in_column = (boxes[:, 0] < x + width) & (x < boxes[:, 2]) & (np.abs(boxes[:, 1] - y) < 8 * size)
            if in_row.any() or in_column.any():
                seeds.append((x, y, x + width, y + height))
    return seeds
