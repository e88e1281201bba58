"""Writers' habits, on pages that are drawn stroke by stroke."""

import cv2
import numpy as np
import pytest

from benchmarks.pages.writers import Writer
from grader.ingest.model import Ocr, Place
from grader.ingest.picture.handwritten.decimal_marks import Habit
from grader.ingest.picture.handwritten.document import HandwrittenPage
from grader.ingest.picture.handwritten.habits import read_together
from grader.ingest.picture.handwritten.upright import set_upright
from grader.ingest.picture.recognition import Recognition

SIZE = 28


class Sheet:
    def __init__(self):
        self.ink, self.writer = np.zeros((700, 900), np.float32), Writer(np.random.default_rng(1), None, SIZE)

    def write(self, text, x, y):
        """From `x`, with its middle at `y`. Returns where it ends."""
        strip = self.writer.write(text)
        inked = np.flatnonzero(strip.any(axis=0))
        strip = strip[:, inked[0] : inked[-1] + 1]
        patch = self.ink[y - SIZE :, x:][: len(strip), : strip.shape[1]]
        np.maximum(patch, strip, out=patch)
        return x + strip.shape[1]

    def draw(self, *points):
        cv2.polylines(self.ink, [np.array(points)], False, (1,), 3)

    @property
    def picture(self):
        return np.dstack([250 - 220 * cv2.GaussianBlur(self.ink, (0, 0), 0.7)] * 3).astype(np.uint8)

    def numbers(self):
        lines = HandwrittenPage(set_upright(self.picture), Place("page")).read(Ocr.AUTO).lines
        return {cell.text: cell for line in lines for cell in line if cell.number}


def table_with(under, beside=None, spare=10):
    """Three ruled rows. The last cell of the middle one has a second line."""
    sheet = Sheet()
    for y, row in zip((150, 250, 350), (("2.5", "0.25"), ("3.5", "0.36"), ("4.5", "0.49")), strict=True):
        sheet.write(row[0], 120, y - 20 * bool(beside))
        sheet.write(row[1], 270, y - 20 * bool(beside))
    for x, text in zip((120, 270), beside or (), strict=False):
        sheet.write(text, x, 273)
    for text, x, y in (("0.52", 430, 150), (under, 435, 273), ("0.84", 430, 350)):
        sheet.write(text, x, y)
    right = sheet.write("0.69335", 430, 228) + spare
    for y in (100, 200, 300, 400):
        sheet.draw((90, y), (right, y))
    for x in (90, 240, 420, right):
        sheet.draw((x, 100), (x, 400))
    return sheet.numbers()


def test_a_value_that_goes_on_in_a_second_line_of_its_cell_is_one_and_is_never_charged():
    found = table_with("9382")
    assert not {"0.69335", "9382"} & found.keys()
    joined = found["0.693359382"]
    assert joined.doubt
    assert joined.evidence.best_number()[0] == joined.text


@pytest.mark.parametrize(
    ("under", "layout"),
    [("9.382", {}), ("-938", {}), ("9382", {"beside": ("3.8", "0.42")}), ("9382", {"spare": 150})],
    ids=["a point", "a sign", "two rows", "room to spare"],
)
def test_two_values_between_the_same_lines_stay_apart(under, layout):
    found = table_with(under, **layout)
    assert "0.69335" in found
    assert under.replace(".", "") in {text.replace(".", "") for text in found}


def column_of_sevens(is_crossed):
    """Values with a 7, and under them one with a digit that may be a 7, or a 1 with an upstroke."""
    sheet = Sheet()
    for y, text in zip(range(100, 400, 60), ("1.5", "3.1", "1.2", "4.1", "1.3"), strict=True):
        x = sheet.write(text, 200, y) + 6
        sheet.draw((x, y - 14), (x + 18, y - 14), (x + 8, y + 14))
        if is_crossed:
            sheet.draw((x + 3, y + 1), (x + 22, y + 1))
    x = sheet.write("8.2", 200, 400) + 6
    sheet.draw((x, 390), (x + 15, 386), (x + 10, 414))
    sheet.write("5", x + 24, 400)
    return sheet


@pytest.mark.parametrize(("is_crossed", "last"), [(True, "8.215"), (False, "8.275")])
def test_a_seven_with_no_bar_is_a_one_if_the_writer_crosses_sevens(is_crossed, last):
    assert {"1.57", "3.17", "1.27", last} <= column_of_sevens(is_crossed).numbers().keys()


class Wavering:
    """A number that takes the reading of its twin elsewhere on the page."""

    def __init__(self, text, confidence, x):
        self.alone, self.box = Recognition(text, confidence), (x, 0, x + 100, SIZE)

    def read(self, habit, neighbours):
        return Recognition(next(iter(neighbours.page), self.alone.text), self.alone.confidence)


def test_of_two_readings_of_one_value_the_less_sure_gives_way():
    found = read_together([Wavering("1.796875", 0.6, 0), Wavering("1.396875", 0.3, 500)], Habit())
    assert [one.text for one in found] == ["1.796875"] * 2
