import io
import zipfile

import docx
import openpyxl
import pytest

from benchmarks.formats import FORMATS
from grader.errors import UnreadableError
from grader.ingest import read_file
from tests.samples import KEY, changed, faults, labelled, marked, rows_read

GRID = labelled(changed({(4, 2): "0.6008"}))


def saved(document):
    document.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods", "docx"])
def test_the_kind_of_a_file_is_taken_from_its_bytes(form):
    [table] = read_file("WORK.CSV", FORMATS[form](GRID)).tables
    assert [[cell.text for cell in row] for row in table.rows] == GRID
    assert table.rows[3][5].place.cell == "F4"


def test_a_table_is_found_far_down_a_later_sheet():
    workbook = openpyxl.Workbook()
    workbook.active.append(["dx", 0.2])
    sheet = workbook.create_sheet("Answer")
    for y, row in enumerate(GRID):
        for x, text in enumerate(row):
            sheet.cell(y + 10, x + 27, text)
    [slip] = [cell for cell in marked(saved(workbook)).cells if cell.cause]
    assert str(slip.reading.place) == "work0, sheet Answer, cell AF13"


def with_formulas(result):
    workbook = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"](labelled(KEY))))
    for column in "CDEF":
        workbook.active[f"{column}7"] = "=1+1"
    results = iter(result)
    with (
        zipfile.ZipFile(io.BytesIO(saved(workbook))) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w") as copy,
    ):
        for name in source.namelist():
            first, *rest = (
                source.read(name).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>").split(b"<v/>")
            )
            copy.writestr(name, first + b"".join(f"<v>{next(results)}</v>".encode() + part for part in rest))
    return file.getvalue()


def test_formulas_are_read_by_their_saved_results():
    assert marked(with_formulas(KEY[5][1:5])).score == 24


def test_formulas_that_were_never_computed_are_held_and_not_charged():
    assessment = marked(with_formulas([""] * 4))
    assert assessment.score == 24
    assert "formulas without saved results" in str(assessment.concerns[0])
    with pytest.raises(UnreadableError, match="formulas without saved results"):
        marked(with_formulas([0] * 4))


def test_word_keeps_powers_and_drops_what_is_struck_out():
    document = docx.Document()
    first, second = (cell.paragraphs[0] for cell in document.add_table(1, 2).rows[0].cells)
    first.add_run("1.6×10")
    first.add_run("-3").font.superscript = True
    second.add_run("0.6008").font.strike = True
    second.add_run(" 0.6088")
    assert rows_read(saved(document)) == [[["1.6×10^{-3}", "0.6088"]]]


def test_a_table_typed_into_word_paragraphs_is_read():
    document = docx.Document()
    for row in GRID:
        document.add_paragraph("\t".join(row))
    assert faults(marked(saved(document))) == {(4, 2): "copying"}


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (bytes(range(256)) * 9, "damaged"),
        (FORMATS["xlsx"](GRID)[:900], "cut off"),
        (FORMATS["xls"](GRID)[:900], "damaged"),
        (b"{\\rtf1 0.5", "cut off"),
        (b"1," * 60_000, "line 1 is longer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gives_its_reason(data, reason):
    with pytest.raises(UnreadableError, match=reason):
        read_file("work", data)
