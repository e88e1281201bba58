import json

import pandas as pd
import pytest

from grader.errors import UnreadableError
from grader.ingest import read_file
from grader.ingest.preview import lines_of
from tests.ingest.formats.papers import encoded, png, seen
from tests.samples import rows_read


def notebook(*cells):
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4}).encode()


def code(*outputs):
    return {"cell_type": "code", "source": ["y = [0.11, 0.22, 0.33]"], "outputs": outputs}


def stream(text, name="stdout"):
    return {"output_type": "stream", "name": name, "text": text}


def shown(bundle):
    return {"output_type": "display_data", "data": bundle}


def test_markdown_and_outputs_are_read_and_code_is_not():
    cells = {"cell_type": "markdown", "source": ["Euler\n", "~~0.7~~ 0.8"]}, code(stream("0.1 0.8\n"))
    assert seen(notebook(*cells)) == ["Euler", "0.8", "0.1 0.8"]


def test_a_stream_split_within_a_number_and_by_a_warning_is_joined():
    outputs = stream("0.1 0.8\n0.2 0.6"), stream("Warning\n", "stderr"), stream(["5\n"])
    assert rows_read(notebook(code(*outputs))) == [[["0.1", "0.8"], ["0.2", "0.65"]]]


def test_output_is_read_as_a_terminal_leaves_it():
    assert seen(notebook(code(stream("0.1 0.7\r\x1b[1;31m0.1 0.8\x1b[0m\x1b[K\r\n0.2 0.66\b5")))) == [
        "0.1 0.8",
        "0.2 0.65",
    ]


def test_the_outputs_of_two_cells_are_two_tables_with_places_of_their_own():
    data = notebook(code(stream("1 2\n3 4\n")), code(stream("5 6\n7 8\n")))
    first, second = read_file("work", data).tables
    assert [lines_of(data)[None][table.place.line - 1] for table in (first, second)] == ["1 2", "5 6"]


def test_a_frame_is_read_once():
    frame = pd.DataFrame({"t": [0.1, 0.2], "y": [0.81, 0.65]})
    data = notebook(code(shown({"text/html": frame._repr_html_(), "text/plain": repr(frame)})))
    assert seen(data) == ["t y", "0 0.1 0.81", "1 0.2 0.65"]


def test_a_frame_that_pandas_shortened_is_noted():
    data = notebook(code(shown({"text/html": pd.DataFrame({"y": range(99)})._repr_html_()})))
    assert "cut short" in read_file("work", data).unread[0]


def test_a_matrix_in_latex_is_a_table():
    bundle = {
        "text/latex": r"$\displaystyle \left[\begin{matrix}1 & 2\\3 & 4\end{matrix}\right]$",
        "text/plain": "Matrix([[1, 2], [3, 4]])",
    }
    assert rows_read(notebook(code(shown(bundle)))) == [[["1", "2"], ["3", "4"]]]


def test_pictures_are_read_once_each_and_where_they_stand(pictures):
    figure = shown({"image/png": encoded(png()) + "\n", "text/plain": "<Figure size 640x480 with 1 Axes>"})
    attached = {
        "my shot.png": {"image/png": encoded(png(300))},
        "unused.png": {"image/png": encoded(png(400))},
    }
    text = {
        "cell_type": "markdown",
        "source": "Heun ![](attachment:my%20shot.png)\nEnd",
        "attachments": attached,
    }
    assert seen(notebook(code(figure, figure), text)) == [
        "picture 1: 200x100",
        "Heun",
        "picture 2: 300x100",
        "End",
    ]


def test_a_notebook_may_be_large_for_its_pictures(pictures):
    assert seen(notebook(code(shown({"image/png": encoded(png() + bytes(8_000_000))})))) == [
        "picture 1: 200x100"
    ]


def test_the_third_format_is_read(pictures):
    outputs = [
        {"output_type": "pyout", "text": ["0.8"]},
        {"output_type": "display_data", "png": encoded(png())},
    ]
    cells = [
        {"cell_type": "heading", "source": ["Euler"]},
        {"cell_type": "code", "input": "1", "outputs": outputs},
    ]
    old = {"metadata": {"name": ""}, "nbformat": 3, "worksheets": [{"cells": cells}]}
    assert seen(json.dumps(old, indent=1).encode("utf-16")) == ["Euler", "0.8", "picture 1: 200x100"]


def test_a_notebook_that_was_never_run_says_so():
    assert "without its outputs" in read_file("work", notebook(code())).unread[0]


@pytest.mark.parametrize(
    ("data", "reason"),
    [(notebook(code())[:-9], "cut off"), (b'{"cells": [{"a": ' + b"[" * 99_999, "nested")],
    ids=["cut", "deep"],
)
def test_a_bad_notebook_gives_its_reason(data, reason):
    with pytest.raises(UnreadableError, match=reason):
        read_file("work", data)
