"""Whether a 7 is crossed. In a hand that crosses them, one without a bar is a 1 with a long upstroke."""

from collections.abc import Sequence

import numpy as np

from grader.ingest.picture.handwritten.letters import Letter
from grader.ingest.picture.handwritten.ribbons import Ribbon
from grader.ingest.picture.handwritten.signs import marks_at

# In digit heights.
_SHORTEST, _WIDEST = 0.55, 1.1  # Of a mark that is one whole digit.
_WAIST = (0.4, 0.85)  # From the top: where a bar may be.
_BAR, _NO_BAR = 0.15, 0.08  # How much wider than its stem a digit is there.


def is_crossed(digit: Letter, digits: Sequence[Letter], ribbon: Ribbon) -> bool | None:
    """None if its ink does not say."""
    marks = (mark for mark in marks_at(digit, ribbon) if mark.height > _SHORTEST * ribbon.size)
    mark = min(marks, key=lambda mark: abs(mark.x - digit.x), default=None)
    if not mark or mark.width > _WIDEST * ribbon.size:
        return None
    if sum(mark.left < other.x < mark.right for other in digits) > 1:
        return None
    ink = ribbon.pixels_of(mark)
    start, end = (int(share * mark.height) for share in _WAIST)
    # Two rows at a time, since a bar slopes, and only the stroke furthest right, which is no upstroke.
    rows = (ink[1:] | ink[:-1])[max(0, start - 1) : end - 1, ::-1]
    widths = [np.append(row[row.argmax() :], False).argmin() for row in rows]
    bar = (max(widths) - np.percentile(widths, 25)) / mark.height
    return True if bar > _BAR else False if bar < _NO_BAR else None
