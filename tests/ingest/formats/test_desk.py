from contextlib import closing

import pytest
from werkzeug.test import Client

from grader.classroom.desk import Desk
from grader.review.app import create_app
from tests.ingest.formats import test_notebook, test_word
from tests.ingest.formats.papers import docx, encoded, odf, png
from tests.ingest.formats.test_open_and_rich_text import odt_table, rtf
from tests.samples import X4, changed, graded, labelled

GRID = labelled(changed({(4, 2): "0.6?88"}))
LINES = ["\t".join(row) for row in GRID]
WORKS = {
    "notebook": test_notebook.notebook(
        test_notebook.code(test_notebook.stream("\n".join(["My answer", *LINES])))
    ),
    "word": docx(test_word.paragraphs("My answer") + test_word.table(GRID)),
    "odt": odf(f"<text:p>My answer</text:p>{odt_table(GRID)}"),
    "rtf": rtf("\\par ".join(["My answer", *LINES])),
}


@pytest.mark.parametrize("form", WORKS)
def test_the_desk_shows_the_work_and_the_value_in_doubt(tmp_path, form):
    graded(tmp_path, {"a": WORKS[form]})
    with closing(Desk(tmp_path / "reports")) as desk:
        page = Client(create_app(desk, "Sample TA")).get("/queue").text
    assert all(text in page for text in ("My answer", "0.6?88", "0.7079", 'class="chosen"'))


def test_a_picture_within_text_is_not_read_again_for_a_new_rubric(tmp_path, pictures):
    work = "\n".join([*LINES, f"![](data:image/png;base64,{encoded(png())})"])
    graded(tmp_path, {"a": work})
    graded(tmp_path, {"a": work}, X4.replace("24", "12"))
    assert len(pictures) == 1
