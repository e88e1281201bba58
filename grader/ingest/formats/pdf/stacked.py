"""Makes one word of a number that stands on two lines: wrapped by a narrow cell, or set as a fraction."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from grader.ingest.formats.pdf.cells import LEVEL, Surroundings, are_stacked, level_with, onto_row
from grader.ingest.formats.pdf.words import DECIMAL, Word, is_typewritten

WIDEST_BAR = 50  # Points in the bar of a fraction of two numbers.

_BEGUN = re.compile(r"(?:\w{1,3}=)?[-−–]?\d*(?:[.,]\d*(?:[eE][-−+]?\d{0,3})?)?")
_ENDED = re.compile(r"(?:\w{1,3}=)?[-−–]?\d*[.,]\d+(?:[eE][-−+]?\d{1,3})?")
_INTEGER = re.compile(r"[-−]?\d{1,6}")
_DASHES = "-−–"
_LEADING = (0.8, 1.65)  # Ems between the lines of one cell.
_SAME_SIZE = 0.05  # The share by which the sizes of their type may differ.
_ROOM = 2.1  # Ems that a full cell may have to spare: its padding, and less than one more digit.
_TORN_ROOM = 12  # Ems, where all the digits went to the next line.
_DIGIT_WIDTH = 0.65  # Of an em, at most.
_SHORTEST_UNRULED = 4  # Characters. Without rules, "0.5" over "1" is a column of labels.
_AXIS = (0.15, 0.42)  # Ems from the baseline up to a fraction's bar.
_BAR_GAP = 0.7  # Ems between a bar and the numbers over and under it, at most.


def unwrapped(words: list[Word], near: Surroundings) -> list[Word]:
    pieces = sorted((w for w in words if w.text[-1] in "0123456789.,+eE" + _DASHES), key=lambda w: w.baseline)
    sure: list[list[Word]] = []
    bare: list[list[Word]] = []
    for k, word in enumerate(pieces):
        chain = [word]
        while _BEGUN.fullmatch(_text(chain)) and (below := _under(chain[-1], pieces, k)):
            if not _could_go_on(chain, below, words, near):
                break
            if len(chain) == 1 and not _is_sure_to_go_on(word, below, words, near):
                bare += [[word, below]] if _is_end_of_row(word, below, words) else []
                break
            chain.append(below)
        sure += [chain] if len(chain) > 1 else []
    chains = [chain for chain in sure + (bare if _is_a_habit(bare) else []) if _ENDED.fullmatch(_text(chain))]
    ends = {id(word) for chain in chains for word in chain[1:]}
    chains = [chain for chain in chains if id(chain[0]) not in ends]
    used = {id(word) for chain in chains for word in chain}
    result = [word for word in words if id(word) not in used]
    for chain in chains:
        widest = max(chain, key=lambda word: word.box.width)
        doubt = next((word.doubt for word in chain if word.doubt), None)
        baseline = onto_row(chain[0], chain[-1], result)
        result.append(replace(widest, text=_text(chain), baseline=baseline, doubt=doubt))
    return result


def _text(chain: list[Word]) -> str:
    return "".join(word.text for word in chain)


def _under(word: Word, pieces: list[Word], start: int) -> Word | None:
    for n in range(start + 1, len(pieces)):
        drop = (pieces[n].baseline - word.baseline) / word.size
        if drop > _LEADING[1]:
            break
        if drop > _LEADING[0] and are_stacked(word, pieces[n]):
            return pieces[n] if math.isclose(pieces[n].size, word.size, rel_tol=_SAME_SIZE) else None
    return None


def _could_go_on(chain: list[Word], below: Word, words: list[Word], near: Surroundings) -> bool:
    last = chain[-1]
    if not _BEGUN.fullmatch(_text([*chain, below])) or near.has_rule_between(last, below):
        return False
    if not _is_torn(last, below) and (
        not DECIMAL.search(_text(chain)) or below.box.width > last.box.width + _DIGIT_WIDTH * last.size
    ):
        return False
    upper, lower = ([w for w in level_with(at, words) if DECIMAL.search(w.text)] for at in (last, below))
    return not any(are_stacked(one, other) for one in upper for other in lower)


def _is_torn(first: Word, below: Word) -> bool:
    """Whether the break is at a sign or a point, where a line may end before it is full."""
    return first.text[-1] in _DASHES + ".," or (below.text[0] in ".," and first.text[-1].isdigit())


def _is_sure_to_go_on(first: Word, below: Word, words: list[Word], near: Surroundings) -> bool:
    spare = _room_in_cell(first, words, near) / first.size
    if spare - (below.box.width / first.size if first.text[-1] in _DASHES else 0) <= _ROOM:
        return True
    is_minus = first.text in _DASHES and _are_aligned(first, below)
    return (is_minus or spare < _TORN_ROOM) and _is_torn(first, below) and _are_one_row(first, below, words)


def _are_aligned(one: Word, other: Word) -> bool:
    offsets = one.left - other.left, one.box.x - other.box.x, one.right - other.right
    return min(map(abs, offsets)) < LEVEL * one.size


def _are_one_row(first: Word, below: Word, words: list[Word]) -> bool:
    """Whether their two lines meet only where a number could be wrapped. A dash may mark an empty cell."""
    upper, lower = level_with(first, words), level_with(below, words)
    row = (word for word in words if first.baseline - 1 < word.baseline < below.baseline + 1)
    return any(DECIMAL.search(word.text) for word in row if word is not below) and all(
        _is_torn(one, other) or (len(one.text) >= _SHORTEST_UNRULED and other.text.isdigit())
        for one in upper
        for other in lower
        if are_stacked(one, other)
    )


def _is_a_habit(bare: list[list[Word]]) -> bool:
    """Without a grid, one row of whole numbers under a row of decimals may be just that: a count."""
    ends = [int(end.text) for _, end in sorted(bare, key=lambda chain: chain[0].left) if end.text.isdecimal()]
    is_no_count = len(ends) > 3 and len({after - before for before, after in pairwise(ends)}) > 2
    return is_no_count or len({round(first.baseline) for first, _ in bare}) > 1


def _room_in_cell(first: Word, words: list[Word], near: Surroundings) -> float:
    """The width left over in the ruled cell that the word begins; infinite if it begins none."""
    if not near.is_ruled(first):
        return math.inf
    ceiling = max(y for y in near.rules_at(first) if y < first.box.y)
    if any(ceiling < word.box.y < first.box.top and are_stacked(word, first) for word in words):
        return math.inf
    walls = near.walls_at(first)
    left = max((x for x in walls if x < first.box.x), default=-math.inf)
    right = min((x for x in walls if x > first.box.x), default=math.inf)
    return right - left - first.box.width


def _is_end_of_row(first: Word, below: Word, words: list[Word]) -> bool:
    """Whether the lower line is nothing but the ends of the longest numbers of a tight row."""
    upper, lower = sorted(level_with(first, words), key=lambda word: word.left), level_with(below, words)
    gaps = [after.left - word.right for word, after in pairwise(upper) if first is word or first is after]
    if not gaps or min(gaps) > _ROOM * first.size or is_typewritten(first):
        return False
    full = [
        w
        for w in upper
        if len(w.text) >= max(len(first.text), _SHORTEST_UNRULED) and "." in w.text.replace(",", ".")
    ]
    ended = [word for word in full if any(are_stacked(word, end) for end in lower)]
    return (
        first in ended
        and 2 * len(ended) > len(full)
        and all(any(are_stacked(w, end) for w in upper) for end in lower)
    )


def with_fractions(words: list[Word], near: Surroundings) -> list[Word]:
    """An integer over an integer, with a bar that stands level with the signs of a line."""
    integers = [word for word in words if _INTEGER.fullmatch(word.text)]
    for bar in (rule for rule in near.across if rule.width < WIDEST_BAR):
        close = [w for w in integers if bar.left - 1 < w.left and w.right < bar.right + 1]
        above = [w for w in close if 0 < bar.y - w.baseline < _BAR_GAP * w.size]
        under = [w for w in close if 0 < w.box.top - bar.y < _BAR_GAP * w.size]
        if not len(above) == len(under) == 1:
            continue
        top, bottom = above[0], under[0]
        line = [w for w in words if _AXIS[0] < (w.baseline - bar.y) / w.size < _AXIS[1]]
        if line and bar.width < max(top.box.width, bottom.box.width) + top.size / 2:
            beside = min(line, key=lambda word: abs(word.box.x - bar.x))
            sign = [w for w in line if w.text in "-−" and 0 < bar.left - w.right + 1 < w.size / 2]
            text = "".join(w.text for w in sign) + f"{top.text}/{bottom.text}"
            gone = {id(word) for word in (top, bottom, *sign)}
            left = min([bar.left, *(word.left for word in sign)])
            whole = Word(top.glyphs, text, left, bar.right, beside.baseline, beside.size)
            words = [*(word for word in words if id(word) not in gone), whole]
    return words
