import base64

import pytest

from benchmarks.formats import FORMATS
from grader.errors import UnreadableError
from grader.ingest import read_file
from tests.samples import KEY, ROOT, changed, faults, labelled, marked

GRID = labelled(changed({(4, 2): "0.6008", (2, 4): ""}))
TABLE = FORMATS["html"](GRID).decode().replace("0.0016", "1.6×10<sup>−3</sup>")
PHOTO = base64.b64encode((ROOT / "submissions" / "sample-handwritten.jpg").read_bytes()).decode()


@pytest.fixture
def pdf(browser):
    page = browser.new_page()

    def pdf(html, **options):
        page.set_content(f"<style>td {{ padding: 2px 8px; text-align: center }}</style>{html}")
        return page.pdf(**options)

    yield pdf
    page.close()


@pytest.mark.parametrize(
    "style", ["", "td { border: 1px solid }", "table { transform: rotate(90deg); margin: 300px 0 }"]
)
def test_typed_text_is_read_as_text(pdf, style):
    assessment = marked(pdf(f"<style>{style}</style><p style='break-after: page'>Homework 3</p>{TABLE}"))
    assert faults(assessment) == {(4, 2): "copying", (2, 4): "missing"}
    assert {
        (cell.reading.place.page, cell.reading.place.box) for cell in assessment.cells if cell.reading
    } == {(2, None)}


def test_a_photo_pasted_among_typed_text_is_read(pdf):
    assert (
        marked(pdf(f"<p>My table is below.</p><img width=600 src='data:image/jpeg;base64,{PHOTO}'>")).score
        == 23
    )


def test_text_hidden_behind_a_scan_is_not_trusted(pdf):
    flawless = FORMATS["html"](labelled(KEY)).decode()
    scan = f"<img style='position: fixed; inset: 0; width: 100%; height: 100%' src='data:image/jpeg;base64,{PHOTO}'>"
    assessment = marked(pdf(flawless + scan, landscape=True))
    assert (assessment.score, assessment.concerns) == (23, ())


def test_a_cut_off_pdf_gives_its_reason(pdf):
    with pytest.raises(UnreadableError, match="cut off"):
        read_file("work", pdf(TABLE)[:700])
