"""The sheets of an OpenDocument spreadsheet as they look."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from grader.files.encoding import plain
from grader.ingest.formats.flow.blocks import MAX_CELLS, Block, Mark, check_size, text_of
from grader.ingest.formats.office.odf_content import OpenText, lines_of_table
from grader.ingest.formats.office.odf_styles import Style, is_struck, is_unseen
from grader.ingest.formats.office.package import Element, Package, amount, attribute, child, name_of
from grader.ingest.formats.office.sheets import At, Look, sheet_blocks

_NUMERIC = ("float", "percentage", "currency")


def blocks(package: Package, folder: str = "") -> Iterator[Block]:
    """`folder` is where the spreadsheet lies within another document."""
    book = OpenText(package, blocks, folder)
    for sheet in book.body.iterfind("*/{*}table"):
        if book.styles.of(sheet).get("display") != "false":
            found = _Sheet(book, sheet)
            yield from sheet_blocks(folder + found.name, *found.values(), found.look)


class _Sheet:
    def __init__(self, book: OpenText, sheet: Element) -> None:
        self.name, self.look, self._book = attribute(sheet, "name"), Look(), book
        self._spans: list[tuple[range, range, str, bool]] = []
        self._columns = list(lines_of_table(sheet, "table-column"))
        self._ends = list(accumulate(_repeats(column, "columns") for column in self._columns))
        shapes = child(sheet, "shapes")
        self.look.floating += [] if shapes is None else [((MAX_CELLS, 0), book.content(shapes, {}))]
        y = 0
        for row in lines_of_table(sheet, "table-row"):
            ys = range(y, y := y + _repeats(row, "rows"))
            self._read(row, ys)

    def values(self) -> tuple[list[list[str]], At]:
        """Only now is what is repeated written out, once its extent is known to be within the limit."""
        if not self._spans:
            return [], (0, 0)
        top, bottom = self._spans[0][0].start, self._spans[-1][0].stop
        left, right = min(span[1].start for span in self._spans), max(span[1].stop for span in self._spans)
        check_size(f'the sheet "{self.name}"', (bottom - top) * (right - left))
        self._book.note_repeats(max(0, bottom - top - len(self._spans)))
        values = [[""] * (right - left) for _ in range(top, bottom)]
        for ys, xs, text, is_withdrawn in self._spans:
            for y in ys:
                values[y - top][xs.start - left : xs.stop - left] = [text] * len(xs)
                self.look.struck.update((y, x) for x in (xs if is_withdrawn else ()))
        self.look.hidden_columns.update(x for x in range(left, right) if _is_hidden(self._column(x)))
        return values, (top, left)

    def _read(self, row: Element, ys: range) -> None:
        x = 0
        for cell in row:
            xs = range(x, x := x + _repeats(cell, "columns"))
            if not (len(cell) or attribute(cell, "value")):
                continue
            default = attribute(row, "default-cell-style-name") or attribute(
                self._column(xs[0]), "default-cell-style-name"
            )
            style = self._book.styles.of(cell, default)
            drawn = [b for part in cell if name_of(part) != "p" for b in self._book.blocks(part, {})]
            self.look.floating += [((ys[0], xs[0]), drawn)] if drawn else []
            text, is_withdrawn = self._text(cell, style)
            if text and name_of(cell) == "table-cell":
                self._book.note_repeats((len(ys) * len(xs) - 1) * len(text))
                self._spans.append((ys, xs, text, is_withdrawn))
                self.look.hidden_rows.update(ys if _is_hidden(row) else ())

    def _text(self, cell: Element, style: Style) -> tuple[str, bool]:
        """And whether it is all struck out."""
        if attribute(cell, "value-type") in _NUMERIC and (value := attribute(cell, "value")):
            return "" if is_unseen(style) else value.removesuffix(".0"), is_struck(style)
        found = [block for part in cell.iterchildren("{*}p") for block in self._book.blocks(part, style)]
        text = plain(text_of(found)).strip()
        return ("-", True) if not text and Mark.STRUCK in found else (text, False)

    def _column(self, x: int) -> Element | None:
        index = bisect_right(self._ends, x)
        return self._columns[index] if index < len(self._columns) else None


def _repeats(element: Element, kind: str) -> int:
    return min(max(1, int(amount(element, f"number-{kind}-repeated", 1))), MAX_CELLS + 1)


def _is_hidden(line: Element | None) -> bool:
    return attribute(line, "visibility") in ("collapse", "filter")
