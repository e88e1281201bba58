"""Real pages and copiers' scans with their given answers, and drawn pages of the forms that they hold."""

import numpy as np
import pytest
from PIL import Image

from benchmarks import real_pages
from grader.compare import assess
from grader.ingest import read_file
from grader.ingest.picture.handwritten.neighbours import Neighbours
from grader.ingest.picture.handwritten.ruling import unrule
from tests.ingest.picture.pictures import FAULTS, drawn, saved
from tests.samples import KEY, changed, faults, labelled, marked, solution_of


def numbers_on(image):
    return [
        cell.number.value for line in read_file("page", saved(image)).lines for cell in line if cell.number
    ]


@pytest.mark.parametrize("name", ["euler-spread", "lines-pencil-a"])
def test_a_real_euler_answer_earns_full_marks_until_the_rubric_is_bent(examples, name):
    folder = examples / "handwriting" / "pages"
    page, rubric = (
        real_pages.read(folder / f"{name}.jpg"),
        (folder / "rubrics" / f"{name}.explicit.toml").read_text(),
    )
    assert sum(real_pages.is_exact(*pair) for pair in page.pairs()) >= 0.8 * len(page.labels)
    assert real_pages.outcome(assess([page.document], solution_of(rubric)), set()) == "fair"
    *_, furthest = real_pages.bent(rubric)
    bent = assess([page.document], furthest)
    assert bent.concerns or bent.cells[-1].cost


@pytest.mark.parametrize("name", ["fax.tif", "layered.pdf", "scanned-twice.pdf"])
def test_a_copiers_scan_has_its_one_slip(examples, name):
    found = marked((examples / "scans" / name).read_bytes())
    assert (found.score, found.concerns) == (23, ())


def test_no_right_cell_of_a_faded_scan_is_charged(examples):
    found = marked((examples / "scans" / "faded.pdf").read_bytes())
    assert len(found.cells) >= 24
    assert {cell.position for cell in found.cells if cell.cost} <= {(2, 2)}


def test_a_fax_with_unequal_resolutions_is_evened_out():
    page = drawn().convert("L")
    squashed = page.resize((page.width, page.height // 2), Image.Resampling.BOX)
    data = saved(squashed, "TIFF", dpi=(204, 102))
    fax, even = (read_file("page", one) for one in (data, saved(page)))
    [shape, right_shape] = [shown.width / shown.height for shown in (*fax.pages, *even.pages)]
    assert shape == pytest.approx(right_shape, rel=0.1)
    assert faults(assess([fax], solution_of())) == FAULTS


def test_a_value_that_the_working_has_right_is_a_copying_slip():
    steps = [f"U{i},5 = 0.5({KEY[4][i - 1]}) + 0.5({KEY[4][i + 1]}) = {KEY[5][i]}" for i in range(1, 5)]
    table = labelled(changed({(3, 5): "0.4754"}))
    found = marked(saved(drawn(table, heading=steps)))
    assert (faults(found), found.score, found.concerns) == ({(3, 5): "copying"}, 23.5, ())


def test_commas_signs_and_powers_of_ten_are_read_in_sums():
    lines = ["y1 = 1,25 + 0,375 = 1,625", "y2 = -0.4417", "e = 2.5x10^-4", "d = 3.75e-06", "y3 = 17.082"]
    found = numbers_on(drawn([["0", "0.2"]], heading=lines))
    assert {1.25, 0.375, 1.625, -0.4417, 2.5e-4, 3.75e-6, 17.082} <= set(found)


def test_squared_paper_that_is_darker_in_one_part_has_no_drawn_lines_there():
    dark = np.zeros((900, 900), np.uint8)
    for at in range(15, 900, 30):
        dark[at : at + 2], dark[:, at : at + 2] = 30, 30
    dark[600:] *= 2
    dark[100:850, 451:454] = 140
    down = unrule(dark, 28, 140).down
    assert set(np.flatnonzero(down[700]) // 10) == {45}


@pytest.mark.parametrize(("chances", "chosen"), [([0.6, 0.3], "0.3152"), ([0.5, 0.002], "0.9152")])
def test_the_same_number_elsewhere_settles_a_near_tie_but_repairs_no_clear_slip(chances, chosen):
    texts, neighbours = ["0.9152", "0.3152"], Neighbours(["0.2176", "0.362"], ["0.3152", "0.3152", "0.1152"])
    assert texts[neighbours.choice_among(texts, np.array([chances]))] == chosen


def test_neighbours_with_no_gap_between_them_are_parted_since_each_has_its_point():
    found = numbers_on(drawn([["0", "0.2"]], heading=["0.4650.8330.386", "0.9460.2350.771"]))
    assert {0.465, 0.833, 0.386, 0.946, 0.235, 0.771} <= set(found)
