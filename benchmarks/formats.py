"""Saves a grid of text as each kind of file that students hand in, with the usual library for it."""

import csv
import html
import io
from collections.abc import Callable

from benchmarks.layouts import Grid


def _delimited(grid: Grid, delimiter: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(grid)
    return text.getvalue().encode()


def _continental(grid: Grid) -> bytes:
    return _delimited([[cell.replace(".", ",") for cell in row] for row in grid], ";")


def _markdown(grid: Grid) -> bytes:
    lines = [f"| {' | '.join(row)} |" for row in grid]
    return "\n".join(["My results:", "", lines[0], "|---" * len(grid[0]) + "|", *lines[1:]]).encode()


def _latex(grid: Grid) -> bytes:
    rows = "".join(" & ".join(cell and f"${cell}$" for cell in row) + " \\\\ \\hline\n" for row in grid)
    return f"\\begin{{tabular}}{{{'|c' * len(grid[0])}|}}\n\\hline\n{rows}\\end{{tabular}}\n".encode()


def _html(grid: Grid) -> bytes:
    rows = "".join(f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row)}</tr>\n" for row in grid)
    return f"<html><body><h1>Results</h1>\n<table>\n{rows}</table></body></html>".encode()


def _aligned(grid: Grid) -> bytes:
    width = max(len(cell) for row in grid for cell in row) + 2
    return "\n".join("".join(cell.rjust(width) for cell in row) for row in grid).encode()


def _value(text: str) -> float | str | None:
    try:
        return float(text)
    except ValueError:
        return text or None


def _saved(save: Callable[[io.BytesIO], object]) -> bytes:
    save(file := io.BytesIO())
    return file.getvalue()


def _xlsx(grid: Grid) -> bytes:
    import openpyxl

    workbook = openpyxl.Workbook()
    for row in grid:
        workbook.active.append([_value(cell) for cell in row])
    return _saved(workbook.save)


def _xls(grid: Grid) -> bytes:
    import xlwt

    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Sheet1")
    for y, row in enumerate(grid):
        for x, cell in enumerate(row):
            sheet.write(y, x, _value(cell))
    return _saved(workbook.save)


def _ods(grid: Grid) -> bytes:
    import pandas

    frame = pandas.DataFrame([[_value(cell) for cell in row] for row in grid], dtype=object)
    return _saved(lambda file: frame.to_excel(file, engine="odf", header=False, index=False))


def _docx(grid: Grid) -> bytes:
    import docx

    document = docx.Document()
    document.add_paragraph("My results")
    table = document.add_table(len(grid), len(grid[0]))
    for row, cells in zip(grid, table.rows, strict=True):
        for text, cell in zip(row, cells.cells, strict=True):
            cell.text = text
    return _saved(document.save)


FORMATS: dict[str, Callable[[Grid], bytes]] = {
    "csv": lambda grid: _delimited(grid, ","),
    "tsv": lambda grid: _delimited(grid, "\t"),
    "semicolons": _continental,
    "md": _markdown,
    "tex": _latex,
    "html": _html,
    "txt": _aligned,
    "xlsx": _xlsx,
    "xls": _xls,
    "ods": _ods,
    "docx": _docx,
}
