"""A line of writing laid out straight, with the separate marks of the pen in it."""

from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.handwritten.ruling import Unruled
from grader.ingest.picture.handwritten.strips import Strip
from grader.ingest.picture.ink import FAINTEST, components, percentile, strokes

# In thicknesses of the detector's core.
_HEIGHT, _BEYOND = 3.0, 2.5
_STROKE_REACH = 0.4  # A pixel is measured against the darkest ink within this.
_SPECK_HEIGHT, _SPECK_WIDTH, _DOTS_APART, _DOTS_LEVEL = 0.3, 0.5, 1.2, 0.12  # Of a dotted line's specks.
_OWN_ABOVE, _OWN_BELOW = 0.5, 0.4  # A mark further from the middle is another line's,
_CUT_ABOVE, _SMALL, _SMALL_BELOW = 0.15, 0.8, 0.7  # sooner if it leaves the ribbon, and later if a comma.
_BESIDE_A_MARK, _RULE_SWAY = 0.6, 0.22  # How far to either side a level line and an upright one are sought.
_USUAL_REACH, _INK_BAND = 0.55, 1.3  # From the middle to a digit's top, and the rows in which gaps count.
_TALL, _DIGIT_HEIGHTS = (
    0.55,
    (0.8, 1.5),
)  # The least for a mark that is a digit, and the bounds of their size.

_INKED, _RULE_INKED, _FIRM = 0.3, 0.4, 0.55  # Of the darkness of the line's strokes.
_THAN_ITS_LINE = 1.5  # A firm mark is so many times as dark as the ruled line that it lies on.
_UNBROKEN, _RULED = 0.96, 0.4  # Shares of the rows: that a rule inks, and in which the page's lines show one.
_DOTTED = 3  # More specks than this in a row are a dotted line.
_NOISE = 3  # Pixels. A mark of the pen has more.


class Mark(NamedTuple):
    label: int
    left: int
    top: int
    right: int
    bottom: int
    width: int
    height: int
    x: float
    y: float
    """Of its middle."""
    area: int


@dataclass(frozen=True, eq=False)
class Ribbon:
    """Its columns count from `left` on the page, and the line runs through the middle row."""

    strip: Strip
    page: Unruled
    spacing: float = 1
    """How many times wider than most this writer leaves gaps."""

    @cached_property
    def core(self) -> float:
        return float(np.median(self.strip.thickness))

    @cached_property
    def left(self) -> int:
        return self.strip.left - int(_BEYOND * self.core)

    @property
    def middle(self) -> float:
        return len(self.writing) / 2

    @cached_property
    def _cuts(self) -> list[Image]:
        layers = self.page.writing, self.page.undivided, self.page.down
        right = self.strip.right + int(_BEYOND * self.core)
        return self.strip.straightened(layers, self.left, right, int(_HEIGHT * self.core))

    @cached_property
    def writing(self) -> Image:
        return self._cuts[0]

    @cached_property
    def undivided(self) -> Image:
        return self._cuts[1]

    def around_the_middle(self, band: Image, height: float) -> Image:
        """`height` is in cores."""
        reach = height * self.core / 2
        return band[max(0, int(self.middle - reach)) : int(self.middle + reach) + 1]

    @cached_property
    def pen(self) -> float:
        """How dark its strokes are."""
        beyond = int(_BEYOND * self.core)
        core = self.around_the_middle(self.writing, 1)[:, beyond : self.writing.shape[1] - beyond + 1]
        return max(FAINTEST / 2, percentile(core, 97))

    @cached_property
    def _components(self) -> tuple[Image, Image]:
        ink = strokes(self.writing, _STROKE_REACH * self.core, _INKED * self.pen)
        return components(ink)

    @property
    def labels(self) -> Image:
        return self._components[0]

    @cached_property
    def marks(self) -> list[Mark]:
        """Those of this line, and not of its neighbours, from left to right."""
        marks = (
            Mark(n, x, y, x + w, y + h, w, h, x + w / 2, y + h / 2, area)
            for n, (x, y, w, h, area) in enumerate(self._components[1].tolist())
            if area > _NOISE
        )
        own = sorted(filter(self._is_own, marks), key=lambda mark: mark.x)
        specks = [
            m for m in own if m.height < _SPECK_HEIGHT * self.core and m.width < _SPECK_WIDTH * self.core
        ]
        x, y = np.array([(mark.x, mark.y) for mark in specks]).reshape(-1, 2).T
        across, down = np.abs(x - x[:, None]), np.abs(y - y[:, None])
        in_line = (across < _DOTS_APART * self.core) & (down < _DOTS_LEVEL * self.core)
        dotted = {mark for mark, count in zip(specks, in_line.sum(axis=1), strict=True) if count > _DOTTED}
        return [mark for mark in own if mark not in dotted]

    def _is_own(self, mark: Mark) -> bool:
        above, below = (self.middle - mark.bottom) / self.core, (mark.top - self.middle) / self.core
        is_cut = mark.top == 0 or mark.bottom == len(self.writing)
        lowest = _SMALL_BELOW if mark.height < _SMALL * self.core else _OWN_BELOW
        return above < (_CUT_ABOVE if is_cut else _OWN_ABOVE) and below < lowest

    def pixels_of(self, mark: Mark) -> Image:
        return np.asarray(self.labels[mark.top : mark.bottom, mark.left : mark.right] == mark.label)

    @cached_property
    def own(self) -> Image:
        """Where its marks are."""
        is_own = np.zeros(len(self._components[1]), bool)
        is_own[[mark.label for mark in self.marks]] = True
        return is_own.take(self.labels)

    @cached_property
    def lowest(self) -> list[int]:
        """For each column, the last row that its marks reach."""
        return list((self.own * np.arange(len(self.own), dtype=np.int16)[:, None]).max(axis=0).tolist())

    def is_firm(self, mark: Mark) -> bool:
        """What is left of a ruled line is fainter than a point or a minus."""
        rows, reach = slice(mark.top, mark.bottom), int(_BESIDE_A_MARK * self.core)
        around = slice(max(0, mark.left - reach), mark.right + reach)
        taken_out = (self.undivided[rows, around].astype(int) - self.writing[rows, around]).max(axis=0)
        line = np.sort(taken_out)[len(taken_out) * 7 // 10]
        return bool(
            self.writing[rows, mark.left : mark.right].max() > max(_FIRM * self.pen, _THAN_ITS_LINE * line)
        )

    def is_a_rule(self, x: float) -> bool:
        """Whether an upright stroke there runs on well above the line of writing, or well below it."""
        columns = slice(max(0, int(x - _RULE_SWAY * self.core)), int(x + _RULE_SWAY * self.core) + 1)
        inked = (self.undivided[:, columns] > _RULE_INKED * self.pen) | self._down[:, columns]
        rows, middle = np.asarray(inked.any(axis=1)), int(self.middle)
        return bool(max(rows[: middle + 5].mean(), rows[middle - 5 :].mean()) > _UNBROKEN)

    def lines_between(self, left: float, right: float) -> tuple[float, float]:
        """The rows on which the digits there end, above and below."""
        tall = [mark for mark in self._tall if mark.right > left and mark.left < right]
        if not tall:
            return self.middle - _USUAL_REACH * self.core, self.middle + _USUAL_REACH * self.core
        return float(median(mark.top for mark in tall)), float(median(mark.bottom for mark in tall))

    @cached_property
    def _tall(self) -> list[Mark]:
        return [mark for mark in self.marks if _TALL < mark.height / self.core < 2]

    @cached_property
    def size(self) -> float:
        """How high its digits are."""
        top, bottom = self.lines_between(0, np.inf)
        return float(np.clip(bottom - top, *np.multiply(_DIGIT_HEIGHTS, self.core)))

    @cached_property
    def _bare(self) -> list[list[int]]:
        """The first column of each stretch without ink, and the one after its last."""
        inked = self.around_the_middle(self.own, _INK_BAND).any(axis=0)
        return list(np.flatnonzero(np.diff(inked, prepend=True, append=True)).reshape(-1, 2).tolist())

    def gap_between(self, left: float, right: float) -> tuple[int, int]:
        """The widest stretch of bare paper there; if there is none, the place with least ink."""
        start, end = max(0, int(left)), min(self.writing.shape[1], int(right) + 1)
        if bare := [(max(a, start), min(b, end)) for a, b in self._bare if a < end and b > start < end]:
            return max(bare, key=lambda span: span[1] - span[0])
        ink = self.own[:, start:end].sum(axis=0)
        thinnest = start + int((ink + np.abs(np.linspace(-6, 6, len(ink)))).argmin()) if len(ink) else start
        return thinnest, thinnest

    @cached_property
    def _down(self) -> Image:
        return self._cuts[2] > 0

    @cached_property
    def ruled(self) -> Image:
        """For each column, whether a drawn line goes down through it."""
        return np.asarray(self.around_the_middle(self._down, 1).mean(axis=0) > _RULED)

    def on_the_page(self, box: Box) -> Box:
        left, top, right, bottom = box
        rows = self.strip.y_at(np.array([left, right]) + self.left) - self.middle
        return left + self.left, int(top + rows.min()), right + self.left, int(bottom + rows.max())
