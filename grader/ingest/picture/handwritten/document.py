"""Reads a page of handwriting that has been set upright."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.ingest.model import Document, Ocr, Place, Reading, Table
from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.handwritten.rereading import mended
from grader.ingest.picture.handwritten.rows import Row, corrected, results_in, rows_of
from grader.ingest.picture.handwritten.tables import Cell, crowded_in, grids_in
from grader.ingest.picture.handwritten.upright import Upright
from grader.ingest.picture.handwritten.words import Word
from grader.ingest.picture.handwritten.wrapping import unwrapped
from grader.ingest.picture.handwritten.writing import Writing
from grader.ingest.picture.shown import CUT_OFF, page_of, shown_scale
from grader.ingest.text.grids import tables_in
from grader.ingest.text.numbers import reading

_FEWEST_IN_A_TABLE, _FULL = 3, 0.4  # Numbers, and the share of its grid that they fill.


@dataclass(frozen=True)
class HandwrittenPage:
    upright: Upright
    place: Place
    to_the_page: Image | None = None
    """If it is part of a page that is already shown: the affine map from its pixels to that page's."""

    def read(self, ocr: Ocr) -> Document:
        writing = Writing(self.upright, ocr)
        rows = unwrapped(rows_of(writing.stretches()), writing, self.upright.unruled)
        rows = corrected(mended(corrected(rows), writing))
        readings = {word: self._reading(word) for row in rows for word in row}
        return Document(
            tuple(self._tables(rows, readings)),
            working=tuple(readings[word] for row in rows for word in results_in(row)),
            pages=(page_of(self.upright.picture, self.place),),
            lines=tuple(tuple(readings[word] for word in row) for row in rows),
        )

    @cached_property
    def _scale(self) -> float:
        return shown_scale(self.upright.picture)

    def _placed(self, box: Box) -> Place:
        warp = self._scale * np.eye(2, 3) if self.to_the_page is None else self.to_the_page
        corners = np.array([(x, y, 1) for x in box[::2] for y in box[1::2]]) @ warp.T
        left, top, right, bottom = (
            max(0, round(edge)) for edge in (*corners.min(axis=0), *corners.max(axis=0))
        )
        return replace(self.place, box=(left, top, right, bottom))

    def _reading(self, word: Word) -> Reading:
        place = self._placed(word.box)
        cell = (word.is_number and reading(word.text, place)) or Reading(word.text, place)
        doubt = CUT_OFF if word.is_number and self.upright.is_at_the_edge(word.box) else word.doubt
        return replace(cell, confidence=word.confidence, evidence=word.evidence, doubt=doubt)

    def _tables(self, rows: Sequence[Row], readings: dict[Word, Reading]) -> Iterator[Table]:
        for caption, grid in grids_in(rows):
            doubts = dict.fromkeys(crowded_in(grid), "something else is written in its cell")
            cells = [
                [self._cell(one, readings, doubts.get(one)) if one else None for one in row] for row in grid
            ]
            yield from filter(_is_full, tables_in(cells, caption))

    def _cell(self, cell: Cell, readings: dict[Word, Reading], doubt: str | None) -> Reading:
        if cell.value:
            found = readings[cell.value]
            return replace(found, doubt=found.doubt or doubt)
        text, place = "".join(word.text for word in cell.words), self._placed(cell.box)
        found = reading(text, place) or Reading(text, place)
        return replace(found, confidence=0, doubt=f"it seems to say {text}, but is hard to read")


def _is_full(table: Table) -> bool:
    """The parts of fractions also line up, but leave most of their grid empty."""
    counts = [count for row in table.rows if (count := sum(bool(cell and cell.number) for cell in row))]
    widest = max(counts, default=0)
    is_regular = counts.count(widest) > 1 or len(counts) == 1 or sum(counts) > 4 * _FEWEST_IN_A_TABLE
    return is_regular and sum(counts) >= max(_FEWEST_IN_A_TABLE, _FULL * len(counts) * widest)
