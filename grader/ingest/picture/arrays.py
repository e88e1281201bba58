"""The kinds of array that pass between the stages of reading a page."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

Image = NDArray[Any]
"""RGB, or one channel of darkness: 0 for bare paper and 255 for black. OpenCV's stubs say no more."""

Box = tuple[int, int, int, int]
"""Left, top, right and bottom."""


def bounds(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)
