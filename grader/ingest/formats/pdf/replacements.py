"""Puts what replaces a struck value in its place, or marks the place as one for a person to look at."""

import math
from dataclasses import replace

from grader.ingest.formats.pdf.cells import Surroundings, are_stacked, level_with, moved, onto_row
from grader.ingest.formats.pdf.words import DECIMAL, SAME_LINE, Doubt, Word

_STAND_IN = "(struck)"
_REPLACEMENT_REACH = 1.7  # Ems up or down, or to the side.
_ROW = 0.8  # Ems; in a cell of two lines, each may stand half a line off its row.
_COLUMN_REACH = 3.5  # Ems to the next row.
_CORRECTION_REACH = 12  # Ems to a note in the margin.


def with_replacements(kept: list[Word], struck: list[tuple[Word, bool]], near: Surroundings) -> list[Word]:
    """Each struck word comes with whether a pen struck it, which may have been by accident."""
    values = [(word, by_pen) for word, by_pen in struck if _has_digits(word)]
    # All replacements are settled before any stand-in takes a place in a line.
    gaps = []
    for word, by_pen in values:
        if new := _replacement(word, kept, near):
            others = [other for other in kept if other is not new]
            if _row_of(word, others):
                kept = [*others, moved(new, word.left, onto_row(word, new, others))]
        else:
            gaps.append((word, by_pen))
    unsure = [
        word for word, by_pen in gaps if _row_of(word, kept) and (by_pen or _is_noted(word, kept, near))
    ]
    return kept + [replace(word, text=_STAND_IN, doubt=Doubt.CORRECTED) for word in unsure]


def _has_digits(word: Word) -> bool:
    return any(map(str.isdigit, word.text))


def _row_of(struck: Word, words: list[Word]) -> list[Word]:
    return [word for word in words if abs(word.baseline - struck.baseline) < _ROW * struck.size]


def _replacement(struck: Word, words: list[Word], near: Surroundings) -> Word | None:
    box = struck.box
    reach = box.grown(_REPLACEMENT_REACH * struck.size)
    loose = [w for w in words if _has_digits(w) and w.box.meets(reach) and _is_loose(w, struck, words, near)]
    return min(loose, key=lambda word: math.hypot(word.box.x - box.x, word.box.y - box.y), default=None)


def _is_noted(struck: Word, words: list[Word], near: Surroundings) -> bool:
    """Whether something further off may be meant to replace it: handwriting, or a stray number."""
    around = struck.box.grown(_CORRECTION_REACH * struck.size)
    values = (
        word for word in words if word.is_number and DECIMAL.search(word.text) and word.box.meets(around)
    )
    strays = (word for word in values if not _is_in_column(word, words) or len(level_with(word, words)) == 1)
    return any(map(around.meets, near.writing)) or (_is_in_column(struck, words) and any(strays))


def _is_loose(word: Word, struck: Word, words: list[Word], near: Surroundings) -> bool:
    """Whether a word beside, above or below a struck one has no place of its own in the table."""
    if abs(word.baseline - struck.baseline) <= SAME_LINE * struck.size / 2:
        is_walled_off = near.has_wall_between(struck, word)
        return not is_walled_off and not _is_in_column(word, words, besides=struck)
    if word.right < struck.left - struck.size / 2 or word.left > struck.right + struck.size / 2:
        return False

    # The lines of two rows stand over one another somewhere; those of one row fill each other's gaps.
    own, theirs = level_with(word, words), level_with(struck, words)
    if not theirs and len(own) > 1:
        return not near.has_rule_between(struck, word) and near.is_ruled(word)
    return not any(are_stacked(one, other) for one in own for other in theirs)


def _is_in_column(word: Word, words: list[Word], besides: Word | None = None) -> bool:
    """Whether numbers stand over or under it, other than those over or under `besides`."""
    return any(
        SAME_LINE < abs(other.baseline - word.baseline) / word.size < _COLUMN_REACH
        and other.is_number
        and are_stacked(other, word)
        and not (besides and are_stacked(other, besides))
        for other in words
    )
