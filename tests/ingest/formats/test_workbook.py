import io
import struct
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.drawing.image import Image
from openpyxl.styles import Font, PatternFill

from grader.errors import UnreadableError
from grader.ingest import is_quick_to_read, read_file
from tests.ingest.formats.papers import odf, odf_style, packed, png, seen
from tests.samples import rows_read

TABLE = ["0.1 1.1 2.1", "0.2 1.2 2.2", "0.3 1.3 2.3"]


def cells_of(lines):
    """A dot is an empty cell, and a tilde strikes a value out."""
    return [
        (y, x, float(text.strip("~")), "~" in text)
        for y, line in enumerate(lines)
        for x, text in enumerate(line.split())
        if text != "."
    ]


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def workbook(lines):
    book = openpyxl.Workbook()
    for y, x, value, is_struck in cells_of(lines):
        book.active.cell(y + 1, x + 1, value).font = Font(strike=is_struck)
    return book


def xlsx(lines, hidden=False):
    book = workbook(lines)
    book.active.row_dimensions[2].hidden = book.active.column_dimensions["B"].hidden = hidden
    book.copy_worksheet(book.active).sheet_state = "hidden"
    return saved(book)


def xls(lines, hidden=False):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet")
    for y, x, value, is_struck in cells_of(lines):
        sheet.write(y, x, value, xlwt.easyxf(f"font: struck_out {is_struck}"))
    sheet.row(1).hidden = sheet.col(1).hidden = hidden
    return saved(book)


def ods(lines, hidden=False):
    second = ["", ' table:visibility="collapse"' if hidden else ""] + [""] * 9
    rows = "".join(f"<table:table-column{second[x]}/>" for x in range(2))
    for y, line in enumerate(lines):
        cells = (
            ""
            if text == "."
            else f'office:value-type="float" office:value="{text.strip("~")}" table:style-name="{text[0]}"'
            for text in line.split()
        )
        rows += f"<table:table-row{second[y]}>{''.join(f'<table:table-cell {cell}/>' for cell in cells)}</table:table-row>"
    rows += '<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    struck = odf_style("~", "table-cell", 'style:text-line-through-style="solid"')
    return odf(f'<table:table table:name="Sheet">{rows}</table:table>', struck, kind="spreadsheet")


@pytest.mark.parametrize("form", [xlsx, xls, ods])
def test_hidden_rows_columns_and_sheets_do_not_count(form):
    document = read_file("work", data := form(TABLE, hidden=True))
    assert (seen(data), document.unread) == (["Sheet", "0.1 2.1", "0.3 2.3"], ())
    assert document.tables[0].rows[1][1].place.cell == "C3"


@pytest.mark.parametrize("form", [xlsx, xls, ods])
@pytest.mark.parametrize(
    "lines",
    [
        [*TABLE[:2], "0.3 ~9 2.3", ". 1.3"],
        [TABLE[0], "0.2 ~9 2.2", ". 1.2", TABLE[2]],
        [TABLE[0], "0.2 1.2 ~9 2.2", TABLE[2]],
        [TABLE[0], "0.2 ~9 2.2 . 1.2", TABLE[2]],
        [TABLE[0], "0.2 ~9 2.2 1.2", TABLE[2]],
        [TABLE[0], "0.2 ~9 1.2 2.2", TABLE[2]],
        [TABLE[0], "~0.2 ~9 ~9", *TABLE[1:]],
        ["0.1 ~9 1.1 2.1", "0.2 ~9 1.2 2.2", "0.3 ~9 1.3 2.3"],
    ],
    ids=[
        "below",
        "between rows",
        "beside",
        "in the margin",
        "at the end",
        "pushing the row",
        "a row",
        "a column",
    ],
)
def test_a_retyped_value_takes_the_place_of_the_struck_one(form, lines):
    assert rows_read(form(lines)) == [[line.split() for line in TABLE]]


def test_a_struck_value_that_is_not_retyped_moves_no_neighbour():
    assert rows_read(xlsx([TABLE[0], "0.2 ~9 2.2", TABLE[2]]))[0][1] == ["0.2", None, "2.2"]


def test_part_of_a_cell_may_be_struck_and_white_shows_only_on_a_fill():
    sheet = (book := workbook(["1 2 3"])).active
    sheet["A1"] = CellRichText(TextBlock(InlineFont(strike=True), "0.9"), " 0.8")
    sheet["B1"].font = sheet["C1"].font = Font(color="FFFFFF")
    sheet["C1"].fill = PatternFill("solid", fgColor="000000")
    assert seen(saved(book)) == ["Sheet", "0.8 3"]


def test_a_picture_stands_under_its_heading_and_cuts_no_table(pictures):
    sheet = (book := workbook(TABLE)).active
    sheet["A6"], sheet["A20"] = "Heun", "End"
    sheet.add_image(Image(io.BytesIO(png())), "F2")
    sheet.add_image(Image(io.BytesIO(png(300))), "A7")
    data = saved(book)
    assert seen(data) == ["Sheet", *TABLE, "picture 1: 200x100", "Heun", "picture 2: 300x100", "End"]
    assert (is_quick_to_read(data), is_quick_to_read(xlsx(TABLE))) == (False, True)


def test_a_text_box_is_read():
    source = zipfile.ZipFile(io.BytesIO(xlsx(TABLE)))
    parts = {name: source.read(name) for name in source.namelist()} | {
        "xl/worksheets/_rels/sheet1.xml.rels": '<Relationships><Relationship Id="a" Target="../drawings/drawing1.xml"/></Relationships>',
        "xl/drawings/drawing1.xml": '<wsDr><twoCellAnchor><from><col>0</col><row>9</row></from><sp><txBody><p><r><rPr strike="sngStrike"/><t>9</t></r><r><t>0.65</t></r></p></txBody></sp></twoCellAnchor></wsDr>',
    }
    assert seen(packed(parts)) == ["Sheet", *TABLE, "0.65"]


@pytest.mark.parametrize("cells", [TABLE, ["\n".join(TABLE)]], ids=["a line to a cell", "all in one cell"])
def test_output_pasted_into_a_sheet_is_a_table(cells):
    book = openpyxl.Workbook()
    for text in cells:
        book.active.append([text])
    assert rows_read(saved(book)) == [[line.split() for line in TABLE]]


def test_a_part_of_a_cell_that_calc_strikes_is_withdrawn():
    cell = '<table:table-cell><text:p><text:span text:style-name="T">63.10</text:span> 61.03</text:p></table:table-cell>'
    style = odf_style("T", "text", 'style:text-line-through-type="single"')
    book = odf(
        f"<table:table><table:table-row>{cell * 3}</table:table-row></table:table>", style, kind="spreadsheet"
    )
    assert rows_read(book) == [[["61.03"] * 3]]


def test_huge_repeats_in_ods_are_refused():
    row = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16384" office:value-type="float" office:value="1"/></table:table-row>'
    with pytest.raises(UnreadableError, match="repeat more than"):
        read_file("work", odf(f"<table:table>{row}</table:table>", kind="spreadsheet"))


def test_a_picture_in_an_old_workbook_is_read(pictures):
    image = png()
    store = struct.pack("<HHI17x", 0x6E00, 0xF01E, 17 + len(image)) + image
    records = (
        struct.pack("<HH", 0xEB, 99) + store[:99] + struct.pack("<HH", 0x3C, len(store) - 99) + store[99:]
    )
    book = xlwt.Workbook()
    book.add_sheet("Sheet")
    book._Workbook__useselfs_rec = lambda: records  # xlwt has no way to add a PNG.
    assert seen(saved(book)) == ["Sheet", "picture 1: 200x100"]
