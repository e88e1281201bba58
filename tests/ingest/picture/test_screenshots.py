import io
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont, ImageOps

from benchmarks.pages.camera import capture
from benchmarks.pages.writers import font_path
from benchmarks.screens.drawing import CODE, THEMES, beside_code, terminal
from grader.ingest import Ocr
from grader.ingest.model import Place
from grader.ingest.picture.page import read_page
from grader.ingest.picture.print_or_hand import lettering_of
from tests.samples import ROOT

MONO = font_path("DejaVuSansMono.ttf")
HEADER = ["t", "Euler value", "Exact value"]
ROWS = [["0.1", "0.900000", "0.904837"], ["0.2", "-0.810000", "0.818731"], ["0.3", "0.729100", "-10.740818"]]
TABLE = ["Question 1(a)", "", *(f"{t:>3}  {euler:>12}  {exact:>12}" for t, euler, exact in [HEADER, *ROWS])]


def read(image):
    return read_page(np.asarray(image.convert("RGB")), Place("work.pdf", page=2), Ocr.AUTO)


def shot(lines, size=15, theme=THEMES[1]):
    return read(terminal(lines, MONO, size, theme))


def numbers(document):
    return [cell for line in document.lines for cell in line if cell.number]


def texts(document):
    return [cell.text for cell in numbers(document)]


def grids(document):
    return [[[cell and cell.text for cell in row] for row in table.rows] for table in document.tables]


@pytest.mark.parametrize(("size", "theme"), [(10, THEMES[0]), (14, THEMES[3]), (32, THEMES[4])])
def test_a_table_is_read_under_its_header_and_caption_at_any_size_and_in_any_colours(size, theme):
    document = shot(TABLE, size, theme)
    assert (grids(document), document.unread) == ([[HEADER, *ROWS]], ())
    assert document.tables[0].caption == "Question 1(a)"


def test_tables_and_lines_share_their_readings_which_have_boxes_on_the_page_and_evidence():
    document = shot(TABLE)
    [page], cells = document.pages, [cell for row in document.tables[0].rows[1:] for cell in row]
    assert all(any(cell is other for other in numbers(document)) for cell in cells)
    assert all(before.place.box[2] < after.place.box[0] < page.width for before, after in pairwise(cells[:3]))
    evidence = cells[1].evidence
    assert evidence.log_likelihood("0.900000") > -0.5 > -9 > evidence.log_likelihood("0.907000")


def test_long_numbers_keep_every_digit_sign_and_exponent():
    values = ["0.1000000000000001", "-0.30000000000000004", "1.2345e-05", "0.7999999999999999", "-6.02e+23"]
    assert texts(shot([" ".join(values)])) == values


def test_numbers_are_cut_from_their_names_and_brackets():
    assert texts(shot(["t=0.1,y=0.8125", "[1. 0.8 0.64]"])) == ["0.1", "0.8125", "1.", "0.8", "0.64"]


def test_the_bars_of_a_table_are_not_ones():
    lines = ["| " + " | ".join(f"{text:>11}" for text in row) + " |" for row in [HEADER, *ROWS]]
    assert grids(shot([lines[0], "|" + "-------------|" * 3, *lines[1:]])) == [[HEADER, *ROWS]]


def test_a_digit_that_stands_alone_is_read_and_an_empty_cell_moves_nothing():
    lines = ["0     0.2500     0", "1                0.7500", "2     0.1250     1"]
    assert grids(shot(lines)) == [[["0", "0.2500", "0"], ["1", None, "0.7500"], ["2", "0.1250", "1"]]]


def test_code_and_line_numbers_beside_a_table_stay_out_of_it():
    assert grids(read(beside_code(terminal(TABLE, MONO, 14), MONO, 14, THEMES[0]))) == [[HEADER, *ROWS]]


def test_matlabs_common_factor_and_blocks_of_columns_are_undone():
    first, rest = ["    0.1250    0.2417", "    1.5000    0.3302"], ["    0.9001", "    0.4556"]
    lines = ["u =", "", "   1.0e+03 *", "", "  Columns 1 through 2", "", *first, "", "  Column 3", "", *rest]
    [table] = shot(lines, theme=THEMES[0]).tables
    assert [[cell.number.value for cell in row] for row in table.rows] == [
        [125, 241.7, 900.1],
        [1500, 330.2, 455.6],
    ]


def test_a_row_that_numpy_wraps_is_one_row():
    lines = ["[[0.125 0.241 0.377", "  0.512]", " [0.613 0.209 0.951", "  0.408]]"]
    assert grids(shot(lines)) == [
        [["0.125", "0.241", "0.377", "0.512"], ["0.613", "0.209", "0.951", "0.408"]]
    ]


def test_a_number_that_the_terminal_wraps_is_one_but_a_row_number_is_not_its_end():
    values = ["0.5000", "0.8000", "1.1520", "1.5504", "1.9885", "2.4582"]
    line = ", ".join(values)
    assert texts(shot([line[:28], line[28:]])) == values
    assert texts(shot(["1 0.125 0.375 0.62", "2 0.875 0.250 0.75"]))[3:5] == ["0.62", "2"]


def test_a_dark_terminal_under_a_light_page_is_read_with_it():
    image = Image.new("RGB", (260, 120), "white")
    image.paste(terminal(["0.1250  0.2417"] * 2, MONO, 15))
    image.paste(terminal(["0.6088  0.3152"] * 2, MONO, 15, THEMES[1]), (0, 60))
    assert texts(read(image)) == ["0.1250", "0.2417"] * 2 + ["0.6088", "0.3152"] * 2


def test_a_number_that_the_edge_cuts_is_in_doubt():
    image = terminal(TABLE, MONO, 15)
    [table] = read(image.crop((0, 0, image.width - 33, image.height))).tables
    assert [[bool(cell.doubt) for cell in row] for row in table.rows[1:]] == [[False, False, True]] * 3


def test_a_blurred_block_of_numbers_is_noted_as_unread():
    values = np.random.default_rng(0).random((10, 4))
    image = terminal(["  ".join(f"{value:.6f}" for value in row) for row in values], MONO, 14)
    image.resize((image.width * 4 // 10, image.height * 4 // 10)).save(
        file := io.BytesIO(), "JPEG", quality=40
    )
    assert read(Image.open(file)).unread == ("numbers that are hard to read in the picture on page 2",)


def test_code_and_plots_give_no_table_and_no_note():
    plot = Image.new("RGB", (420, 300), "white")
    pen, font = ImageDraw.Draw(plot), ImageFont.truetype(MONO, 12)
    pen.rectangle((50, 20, 400, 260), outline="black")
    pen.line([(50 + 35 * n, 260 - 2.4 * n * n) for n in range(11)], "blue", 2)
    for n in range(6):
        pen.text((15, 252 - 47 * n), f"{0.25 * n:.2f}", "black", font)
        pen.text((40 + 68 * n, 268), f"{0.2 * n:.1f}", "black", font)
    assert [(found.tables, found.unread) for found in (read(plot), shot(CODE))] == [((), ())] * 2


@pytest.mark.parametrize("turn", [90, 180])
def test_a_turned_screenshot_is_set_upright(turn):
    image = ImageOps.expand(terminal(TABLE + TABLE[3:], MONO, 22), 40, "white").rotate(turn, expand=True)
    assert grids(read(image)) == [[HEADER, *ROWS, *ROWS]]


def test_a_photo_of_print_gives_its_lines_though_it_has_no_table():
    lines = [f"At t = {t}, y = {euler}" for t, euler, _ in ROWS]
    page = np.asarray(ImageOps.expand(terminal(lines, MONO, 36), 120, "white"))
    document = read(Image.fromarray(capture(page, "desk", np.random.default_rng(1))))
    assert texts(document) == [text for row in ROWS for text in row[:2]]


def test_real_handwriting_is_not_taken_for_print(examples):
    pages = sorted((examples / "handwriting" / "pages").glob("*.jpg"))[::4]
    pages.append(ROOT / "submissions" / "sample-handwritten.jpg")
    assert not any(lettering_of(np.asarray(Image.open(page).convert("L"))).is_printed for page in pages)
