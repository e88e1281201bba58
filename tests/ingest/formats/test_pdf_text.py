import pytest

from grader.ingest import read_file
from grader.ingest.formats.pdf import typed_pages
from tests.ingest.formats.pdfs import (
    HELVETICA,
    ROWS,
    form,
    grid,
    handwriting,
    image,
    noise,
    pdf,
    placed,
    stream,
    table,
    text,
    with_cell,
    words,
)

BLANK = table(with_cell("")) + grid()
WRONG = table(with_cell("0.0666")) + grid()
RIGHT = text(190, 652, "0.0656")
BOX = "/Rect[188 646 245 666]"
STRIKE = "189 655.5 m 225 655.5 l S\n"
LAYER_OFF = "/OCProperties<</OCGs[3 0 R]/D<</OFF[3 0 R]>>>>"
PROSE = [
    "Every new value follows from three older",
    "ones and so the scheme is simple to code",
    "although it is stable only for small steps",
    "as the lecture showed with an example of",
    "a rod whose ends are both held at zero",
]


def note(keys):
    return f"/Annots[<</Type/Annot{keys}>>]"


def cells(document):
    return [cell for table in document.tables for row in table.rows for cell in row if cell]


@pytest.mark.parametrize(
    "data",
    [
        pdf(BLANK, page=note(f"/Subtype/FreeText{BOX}/Contents(0.0656)/DA(/Helv 11 Tf)")),
        pdf(BLANK, page=note(f"/Subtype/Widget/FT/Tx/T(a)/V(0.0656){BOX}")),
        pdf(
            BLANK,
            page="/Annots[4 0 R]",
            extra=["<</FT/Tx/T(a)/V(0.0656)/Kids[4 0 R]>>", f"<</Subtype/Widget/Parent 3 0 R{BOX}>>"],
            catalog="/AcroForm<</Fields[3 0 R]>>",
        ),
        pdf(
            BLANK,
            page="/Annots[3 0 R]",
            extra=[f"<</Subtype/Widget/FT/Tx/T(a)/V(0.0656)/DA(/Helv 0 Tf 0 g){BOX}>>"],
            catalog="/AcroForm<</Fields[3 0 R]/NeedAppearances true>>",
        ),
        pdf(
            BLANK,
            page=note(f"/Subtype/FreeText{BOX}/Contents(0.9999)/AP<</N 3 0 R>>"),
            extra=[form(text(2, 6, "0.0656"), "0 0 57 20")],
        ),
        pdf(
            WRONG,
            page=note(f"/Subtype/Stamp{BOX}/AP<</N 3 0 R>>"),
            extra=[form("1 g 0 0 57 20 re f 0 g" + text(2, 6, "0.0656"), "0 0 57 20")],
        ),
        pdf(
            BLANK + "q 2 0 0 2 90 52 cm /X3 Do Q",
            extra=[form(text(0, 300, "0.0656", size=5.5), keys="/Matrix[1 0 0 1 50 0]")],
        ),
        pdf(BLANK + "q 186 646 60 20 re f Q" + text(190, 652, "0.0656", "1 g")),
        pdf(BLANK + RIGHT + "q /Marker gs 1 .5 0 RG 12 w 186 656 m 230 656 l S Q"),
        pdf(
            BLANK + RIGHT,
            page=note(f"/Subtype/Highlight{BOX}/C[1 1 0]/QuadPoints[188 666 245 666 188 646 245 646]"),
        ),
        pdf(BLANK + RIGHT + text(190.3, 652, "0.0656") + text(190, 652.3, "0.0656")),
        pdf(BLANK + RIGHT + "190 650.5 m 224 650.5 l S"),
        pdf(
            "q 0 1 -1 0 842 0 cm" + " 1 0 0 1 0 0 cm " + table(y=750) + "Q",
            page="/Rotate 90/MediaBox[0 0 842 595]",
        ),
        pdf(table() + grid(), page="/Rotate 270"),
    ],
    ids=[
        "text box",
        "bare field",
        "field's child",
        "field left to the viewer",
        "drawing over contents",
        "stamp over a value",
        "form",
        "white on black",
        "marker",
        "highlight",
        "fake bold",
        "underline",
        "turned page",
        "page on its side",
    ],
)
def test_what_is_drawn_counts_once(data):
    assert words(data) == ROWS


@pytest.mark.parametrize(
    "data",
    [
        pdf(BLANK + text(190, 652, "0.0666") + "q 1 g 187 648 50 15 re f Q" + RIGHT),
        pdf(WRONG + placed(3, 187, 648, 50, 15) + RIGHT, extra=[image(noise(1, 1) | 255)]),
        pdf(
            table()
            + text(60, 600, "0.5", "1 g")
            + text(90, 600, "0.6", "3 Tr")
            + text(120, 600, "0.7", "/Clear gs")
        ),
        pdf(table() + text(60, 600, "0.5", "0 0 50 50 re W n")),
        pdf(table() + text(60, 100, "0.5"), page="/CropBox[20 400 500 800]"),
        pdf(
            table() + "/OC /X3 BDC" + text(60, 600, "0.5") + "EMC",
            extra=["<</Type/OCG/Name(a)>>"],
            catalog=LAYER_OFF,
        ),
        pdf(table(), page=note("/Subtype/FreeText/Rect[60 500 120 520]/Contents(0.5)/F 2")),
        pdf(
            table(),
            page=note("/Subtype/Stamp/Rect[60 500 120 520]/F 32/AP<</N 3 0 R>>"),
            extra=[form(text(2, 6, "0.5"), "0 0 60 20")],
        ),
        pdf(table() + text(62, 506, "0.5"), page=note("/Subtype/Square/Rect[50 500 120 520]/IC[0 0 0]")),
    ],
    ids=[
        "painted out",
        "under a picture",
        "white or clear",
        "clipped",
        "cropped",
        "layer",
        "hidden note",
        "unshown note",
        "blacked out",
    ],
)
def test_what_is_not_drawn_does_not_count(data):
    assert words(data) == ROWS


@pytest.mark.parametrize(
    "data",
    [
        pdf(WRONG + STRIKE + text(192, 662, "0.0656", size=7)),
        pdf(WRONG + STRIKE + text(225, 652, "0.0656", size=8)),
        pdf(WRONG + "188 650 m 226 661 l S" + text(192, 662, "0.0656", size=7)),
        pdf(
            WRONG + text(192, 662, "0.0656", size=7),
            page=note(
                "/Subtype/StrikeOut/Rect[189 649 225 662]/C[1 0 0]/QuadPoints[189 662 225 662 189 649 225 649]"
            ),
        ),
        pdf(table(with_cell("0.06656")) + "211.4 655 6.1 .6 re f"),
        pdf(table([*ROWS, ["0.06", "0.1", "0.2", "0.3"]]) + "55 607.5 m 300 607.5 l S"),
    ],
    ids=["above", "beside", "slanting", "annotation", "one digit", "whole row"],
)
def test_struck_text_gives_way_to_its_replacement(data):
    assert words(data) == ROWS


def test_a_struck_value_does_not_take_its_neighbours():
    assert words(pdf(table(down=13, across=42) + "143 677.5 m 179 677.5 l S")) == [
        [cell for cell in row if cell] for row in with_cell("")
    ]


@pytest.mark.parametrize("strike", [STRIKE, "188 654 m 200 659 210 652 226 657 c S\n"])
def test_a_value_corrected_by_pen_is_neither_trusted_nor_missing(strike):
    document = read_file("a", pdf(table() + grid() + strike + handwriting(330, 652)))
    cell = document.tables[0].rows[2][2]
    assert (cell.number, bool(cell.doubt)) == (None, True)
    assert document.unread[0] == "a correction to a typed value on page 1"


def test_a_value_that_a_pen_touches_is_doubted_and_no_other():
    document = read_file(
        "a",
        pdf(
            table(),
            page=note("/Subtype/Ink/Rect[200 640 230 670]/C[0 0 1]/InkList[[212 664 214 656 213 648]]"),
        ),
    )
    assert [cell.text for cell in cells(document) if cell.doubt] == ["0.0656"]
    assert document.unread == ()


@pytest.mark.parametrize("rules", [grid(across=42, down=30), ""], ids=["ruled", "unruled"])
def test_a_number_that_a_narrow_cell_wraps_is_one(rules):
    starts, ends = [[c[:5] for c in row] for row in ROWS], [[c[5:] for c in row] for row in ROWS]
    assert (
        words(pdf(table(starts, y=705, across=42, down=30) + table(ends, y=692, across=42, down=30) + rules))
        == ROWS
    )


@pytest.mark.parametrize(("start", "end"), [("0.", "0656"), ("0", ".0656"), ("-", "0.0656")])
def test_a_number_torn_at_its_point_or_sign_is_one_in_a_wide_cell(start, end):
    data = pdf(table(with_cell(start), y=705, down=30) + text(190, 632, end) + grid(down=30))
    assert words(data) == with_cell(start + end)


def test_one_wrapped_row_is_whole_without_rules():
    rows = [
        ["y", "1.500", "1.255", "0.999", "0.737", "-"],
        ["", "0", "3", "8", "1", "0.040"],
        ["", "", "", "", "", "7"],
    ]
    assert words(pdf(table(rows, across=42, down=13))) == [
        ["y", "1.5000", "1.2553", "0.9998", "0.7371", "-0.0407"]
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [["0", "1.25", "-"], ["1", "1.375", "0.005"]],
        [["x", "0.25", "0.50", "0.75", "1.00"], ["", "1", "2", "3", "4"]],
    ],
    ids=["a dash for an empty cell", "a count under coordinates"],
)
def test_two_rows_are_not_taken_for_one_that_wraps(rows):
    assert words(pdf(table(rows, across=40, down=13))) == [list(filter(None, row)) for row in rows]


def test_a_bracket_as_tall_as_its_matrix_makes_no_powers_of_the_rows():
    rows = [["36.07"], ["23.45"], ["21.84"], ["26.13"]]
    assert (
        words(pdf(text(46, 668, "[", size=50) + table(rows, down=14) + text(88, 668, "]", size=50))) == rows
    )


def test_whole_numbers_under_decimals_stay_apart():
    rows = [["0.25", "0.125"], ["1", "0.375"], ["0.75", "0.625"], ["2", "3"]]
    assert (
        words(pdf(table(rows, across=40, down=13) + grid(y=712, across=40, down=52, columns=2, rows=1)))
        == rows
    )


def test_a_table_runs_on_past_page_numbers_and_running_heads():
    pages = [
        text(60, 800, "Homework 3") + table(rows, y=y) + text(280, 40, f"Page {n} of 2")
        for n, rows, y in ((1, ROWS[:3], 140), (2, ROWS[3:], 750))
    ]
    document = read_file("a", data := pdf(*pages))
    assert [[[cell.text for cell in row] for row in found.rows] for found in document.tables] == [ROWS]
    assert document.heading.startswith("Homework 3")
    for cell in cells(document):
        assert cell.text in typed_pages(data)[cell.place.page - 1].split("\n")[cell.place.line - 1]


def test_repeated_headers_headings_and_last_values_are_not_running_heads():
    assert words(pdf(table(y=810), table(y=810))) == ROWS + ROWS
    assert words(pdf(*(text(60, 750, f"Question {n}") + table() for n in (1, 2))))[::5] == [
        ["Question", "1"],
        ["Question", "2"],
    ]
    assert words(pdf(table([["0.5"], ["0.75"], ["1"]], y=80, down=13))) == [["0.5"], ["0.75"], ["1"]]


def test_a_table_beside_a_column_of_prose_keeps_its_own_lines():
    prose = table([[line] for line in PROSE], down=13)
    assert words(pdf(prose + table(x=320, down=17))) == [line.split() for line in PROSE] + ROWS


def test_a_column_of_descriptions_stays_with_its_values():
    rows = [[line, f"0.{n}5"] for n, line in enumerate(PROSE)]
    assert [line[-1] for line in words(pdf(table(rows, across=260)))] == [row[1] for row in rows]


def test_an_empty_cell_keeps_its_column():
    assert [cell and cell.text for cell in read_file("a", pdf(BLANK)).tables[0].rows[2]] == [
        "0.02",
        "0.0128",
        None,
        "0.2176",
    ]


def mapped(pairs, font=HELVETICA):
    """The options for a font G that says each first character is the second."""
    entries = " ".join(f"<{ord(drawn):02x}> <{ord(said):04x}>" for drawn, said in pairs)
    cmap = f"begincmap 1 begincodespacerange <00> <ff> endcodespacerange {len(pairs)} beginbfchar {entries} endbfchar endcmap"
    return {"font": font + "/ToUnicode 3 0 R", "extra": [stream(cmap)]}


def test_signs_that_a_maths_font_misnames_are_told_by_their_shapes():
    data = pdf(text(60, 700, "[0.5, -0.25]", font="G"), **mapped([".:", ",;", "-\x01", "[8", "]<"]))
    assert words(data) == [["[0.5,", "-0.25]"]]


@pytest.mark.parametrize(
    "pairs",
    [
        ["17", "71"],
        [(c, chr(ord(c) + 29)) for c in ".0123456789"],
        [(c, chr(0xE000 + ord(c))) for c in ".0123456789"],
    ],
    ids=["swapped", "shifted", "private"],
)
def test_a_font_that_misnames_its_digits_is_not_taken_as_text(pairs):
    assert words(pdf(text(60, 780, "Results") + table(font="G"), **mapped(pairs))) == [["Results"]]


def test_powers_and_fractions_are_numbers():
    power = text(60, 700, "1.6\\26410", font="G") + text(93, 704, "-3", size=8)
    fraction = text(160, 705, "1", size=8) + text(160, 695, "4", size=8) + "q .4 w 160 703 m 165 703 l S Q"
    document = read_file(
        "a", pdf(power + fraction + text(220, 700, "0.5"), font="/Type/Font/Subtype/Type1/BaseFont/Symbol")
    )
    assert [cell.number.value for cell in document.lines[0]] == [0.0016, 0.25, 0.5]


def test_a_line_that_a_notebook_wrapped_is_whole_again():
    data = pdf(
        text(60, 700, "0.125 0.60") + text(64, 687, ">", font="G") + text(72, 687, "88 0.75"),
        **mapped([">↪"]),
    )
    assert words(data) == [["0.125", "0.6088", "0.75"]]
