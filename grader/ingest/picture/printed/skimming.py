"""Chooses which phrases are worth the recogniser's time: numbers, and the words that label them."""

import re
from itertools import accumulate

import numpy as np

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.printed.phrases import INKED, Phrase
from grader.ingest.picture.printed.rereading import words_of
from grader.ingest.picture.printed.words import Word

# In digit heights.
_HEADING_ABOVE, _LABEL_BESIDE = 9, 25
_HIGH, _MIDDLE = 0.2, 0.6  # From the top: a digit reaches the first, and a point not even the second.
_TAIL_FROM, _TAIL_TO = 0.12, 0.25  # Below the line.
_SPACE, _PITCH, _SAME_ROW = 0.8, 0.75, 0.3
_SHORT = 100  # A picture with no more text than this, some 120 characters, is read whole.
_MOST = 8000  # Some 10,000 characters, which take half a minute. A full screen of numbers has fewer.
_MOSTLY, _LISTING = 0.3, 5  # So many lines like `y = 0.25` are a listing, and fewer are a program's settings.
_LONG = re.compile(r"[.,]\d{3}")
_DIGITS = re.compile(r"D\.D|D{5}|^[x.]?D{4}$|(?:^|[ x])\.DD|D\. ")
_WHOLE = re.compile(r"(?:[x.]{0,2}D+[x.]{0,2}(?: |$))+")


def skim(phrases: list[Phrase]) -> list[Word]:
    """A phrase that is passed over gives one word without text, which keeps its room in the layout."""
    is_short = sum(map(_length, phrases)) < _SHORT
    shapes = {phrase: _shapes(phrase) for phrase in phrases}
    in_rows = _sharing_a_row([phrase for phrase in phrases if _WHOLE.fullmatch(shapes[phrase])])
    likely = [p for p in phrases if is_short or p in in_rows or _DIGITS.search(shapes[p])]
    likely.sort(key=lambda phrase: phrase.box[1])
    spent = accumulate(map(_length, likely))
    read = {phrase: words_of(phrase) for phrase, so_far in zip(likely, spent, strict=True) if so_far < _MOST}
    read |= {p: [Word("", p, False, 1, is_unread=True)] for p in likely if p not in read}
    results = _results(read)
    if results:
        boxes = np.array([phrase.box for phrase in results])
        read |= {p: words_of(p) for p in phrases if p not in read and _may_label(p, boxes)}
    return [word for phrase in phrases for word in read.get(phrase, [Word("", phrase, False, 1)])]


def _length(phrase: Phrase) -> float:
    return (phrase.box[2] - phrase.box[0]) / phrase.height


def _shapes(phrase: Phrase) -> str:
    """For each character: D if it has a digit's height and no tail, a point if it is low, and else x."""
    height, top = phrase.height, phrase.above
    inked: Image = phrase.ink > INKED
    foot = top + height
    high = inked[top : top + max(1, round(_HIGH * height))].max(axis=0, initial=False)
    middle = inked[top : top + round(_MIDDLE * height)].max(axis=0, initial=False)
    tails = slice(foot + max(1, round(_TAIL_FROM * height)), foot + max(2, round(_TAIL_TO * height)))
    hanging = inked[tails].max(axis=0, initial=False)
    shapes, last = "", None
    for start, end in phrase.marks:
        shapes += " " if last and start - last > _SPACE * height else ""
        for part in np.array_split(np.arange(start, end), max(1, round((end - start) / (_PITCH * height)))):
            shapes += (
                "D" if high[part].any() and not hanging[part].any() else "x" if middle[part].any() else "."
            )
        last = end
    return shapes


def _results(read: dict[Phrase, list[Word]]) -> list[Phrase]:
    """The phrases that look like output. Code has numbers too, but short ones among many words."""
    bare = [phrase for phrase, words in read.items() if words and all(word.is_number for word in words)]
    results, settings = list(_sharing_a_row(bare)), []
    for phrase, words in read.items():
        decimals = [word.text for word in words if word.is_number and re.search("[.,]", word.text)]
        share = sum(map(len, decimals)) / max(1, sum(len(word.text) for word in words))
        if any(map(_LONG.search, decimals)) or share == 1 or (len(words) > 1 and phrase in bare):
            results.append(phrase)
        elif share > _MOSTLY:
            settings.append(phrase)
    return results + (settings if len(settings) >= _LISTING else [])


def _sharing_a_row(phrases: list[Phrase]) -> set[Phrase]:
    """A whole number that has its row to itself is a line number or a tick."""
    feet = np.array([phrase.box[3] for phrase in phrases])
    return {
        phrase for phrase in phrases if (np.abs(feet - phrase.box[3]) < _SAME_ROW * phrase.height).sum() > 1
    }


def _may_label(phrase: Phrase, results: Image) -> bool:
    left, _, right, bottom = phrase.box
    height = phrase.height
    apart = np.maximum(results[:, 0] - right, left - results[:, 2])
    below = results[:, 3] - bottom
    beside = (np.abs(below) < height / 2) & (apart < _LABEL_BESIDE * height)
    above = (below > 0) & (below < _HEADING_ABOVE * height) & (apart < 8 * height)
    return bool(beside.any() or above.any())
