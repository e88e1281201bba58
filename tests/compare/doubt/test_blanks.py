"""Empty cells on a photo, with made-up boxes."""

from grader.compare import assess
from grader.ingest import Document, Place, Reading, Table, reading
from tests.samples import CARRIED, changed, faults, labelled, solution_of


def marked(changes, wide=(), strays=()):
    """`wide` cells take up their right neighbour's room too, and `strays` are read but left out of the table."""
    lines, rows = [], []
    for y, row in enumerate(labelled(changed(changes))):
        cells = {}
        for x, text in enumerate(row):
            at = (x - 1, y - 1)
            place = Place("page", box=(100 * x, 40 * y, 100 * x + (170 if at in wide else 70), 40 * y + 24))
            cells[at] = text and (reading(text, place) or Reading(text, place))
        lines.append(tuple(filter(None, cells.values())))
        rows.append(tuple(cell if cell and at not in strays else None for at, cell in cells.items()))
    return assess([Document((Table(tuple(rows)),), lines=tuple(lines))], solution_of())


def test_bare_paper_within_the_table_is_missing():
    assert faults(marked({(2, 3): ""})) == {(2, 3): "missing"}


def test_a_cell_that_its_neighbour_may_have_taken_in_is_not():
    assert faults(marked({(2, 3): ""}, wide=[(1, 3)])) == {(2, 3): "unsure"}


def test_nor_is_one_that_we_failed_to_place_or_what_was_computed_from_it():
    found = marked({(4, 2): "0.6008", **CARRIED}, strays=[(4, 2)])
    assert (faults(found)[4, 2], found.score) == ("unsure", 24)
