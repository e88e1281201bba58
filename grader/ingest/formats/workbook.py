"""The visible sheets of XLSX, XLS and ODS workbooks."""

import fnmatch
import io
import re
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from grader.errors import UnreadableError
from grader.files.encoding import plain
from grader.ingest.formats.flow.blocks import MAX_CELLS, Block, Unread, check_size
from grader.ingest.formats.office.package import Package
from grader.ingest.formats.office.sheets import Look, sheet_blocks
from grader.ingest.formats.office.xlsx import Xlsx

_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/][^<]*(?:</(?:\w+:)?f>)?\s*(?:<(?:\w+:)?v>([^<]*))?")
_ODS_FORMULA = re.compile(
    rb"<table:table-cell(?=[^>]*table:formula)(?:[^>]*office:value(?:-type)?=\"([^\"]*))?"
)
_ZEROS = re.compile(rb'formatCode="00+"')
_UNCOMPUTED = "formulas without saved results; open it in a spreadsheet program and save it again"


def blocks(data: bytes, is_embedded: bool = False) -> Iterator[Block]:
    """A workbook within a document shows only the sheet that was open."""
    package = Package(data) if data.startswith(b"PK") else None
    if package is None:
        from grader.ingest.formats.office import xls

        sheets = list(_visible_sheets(data))
        looks = xls.looks(data)
        yield from (block for one in sheets for block in _sheet_blocks(one, looks.get(one.name, Look())))
        yield from xls.pictures(data)
    elif "content.xml" in package.parts:
        from grader.ingest.formats.office import ods

        yield from ods.blocks(package)
    else:
        book = Xlsx(package)
        for sheet in _visible_sheets(data):
            if not is_embedded or sheet.name == book.active:
                yield from _sheet_blocks(sheet, book.look(sheet.name))
        yield from book.in_cells()
    results = list(_formula_results(package)) if package else []
    # Libraries that write formulas without computing them leave each result empty, or make it 0.
    if len(results) > 3 and all(result == b"0" for result in results):
        raise UnreadableError(f"it has {_UNCOMPUTED}")
    if not all(results):
        yield Unread(_UNCOMPUTED)


def sheet_texts(data: bytes) -> list[list[list[str]]]:
    """Every cell as it shows, from A1 on."""
    sheets = {
        sheet.name: [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        for sheet in _visible_sheets(data)
        if sheet.start and sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) <= MAX_CELLS
    }
    if data.startswith(b"PK") and _ZEROS.search(Package(data).read("xl/styles.xml")):
        import openpyxl  # Only it knows that the number 12345 is shown as the id 0012345.

        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for name, rows in sheets.items():
            for cell in (cell for row in book[name].iter_rows() for cell in row):
                if isinstance(cell.value, int) and set(cell.number_format) == {"0"}:
                    rows[cell.row - 1][cell.column - 1] = str(cell.value).zfill(len(cell.number_format))
    return list(sheets.values())


def _visible_sheets(data: bytes) -> Iterator[CalamineSheet]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in workbook.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible:
                sheet = workbook.get_sheet_by_name(about.name)
                check_size(f'the sheet "{sheet.name}"', sheet.height * sheet.width)
                yield sheet
    except PasswordError:
        raise UnreadableError("it is protected by a password; ask for a copy without one") from None
    except CalamineError:
        raise UnreadableError("the workbook is damaged and cannot be opened") from None


def _sheet_blocks(sheet: CalamineSheet, look: Look) -> Iterator[Block]:
    values = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=True)]
    return sheet_blocks(sheet.name, values, sheet.start or (0, 0), look)


def _text(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else plain(str(value))


def _formula_results(package: Package) -> Iterator[bytes]:
    for pattern, name in ((_XLSX_FORMULA, "xl/worksheets/*.xml"), (_ODS_FORMULA, "content.xml")):
        for part in fnmatch.filter(package.parts, name):
            yield from pattern.findall(package.read(part))
