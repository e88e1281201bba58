import pytest

from grader.errors import UnreadableError
from grader.ingest import is_quick_to_read, read_file
from tests.ingest.formats.papers import encoded, png, seen
from tests.samples import rows_read

STEPS = [["0.1", "0.8"], ["0.2", "0.65"]]
TABLE = "<table><tr><td>0.1<td>0.8<tr><td>0.2<td>0.65</table>"
ADDRESS = f"data:image/png;base64,{encoded(png())}"


@pytest.mark.parametrize(
    "unseen",
    [
        "<span hidden>9</span>",
        '<span style="DISPLAY: none">9</span>',
        '<span style="visibility:hidden">9</span>',
        '<span class="a draft">9</span>',
        '<span style="text-decoration: line-through">9</span>',
        '<font color="white">9</font>',
        "<del>9</del>",
        "<!-- 9 -->",
        "<script>9</script>",
    ],
)
def test_what_a_page_hides_or_strikes_out_is_not_read(unseen):
    style = "<style>span.draft, #b {display: none} @media print { p {display: none} }</style>"
    assert seen(
        f"<!DOCTYPE html><html><head><title>7</title>{style}</head><body><p>0.6{unseen}5</p></body></html>"
    ) == ["0.65"]


def test_tables_on_one_line_keep_their_order_and_have_their_own_places():
    page = (
        f"<html><h2>Euler</h2>{TABLE}<p>Heun</p>{TABLE.replace('<tr>', '<tr hidden><td>9<td>9<tr>')}</html>"
    )
    assert seen(page) == ["Euler", "0.1 0.8", "0.2 0.65", "Heun", "0.1 0.8", "0.2 0.65"]
    assert [str(table.place) for table in read_file("work", page.encode()).tables] == [
        "work, table 1, cell A1",
        "work, table 2, cell A1",
    ]


@pytest.mark.parametrize(
    ("code", "prompt"),
    [("jp-CodeMirrorEditor jp-Editor", "jp-OutputPrompt"), ("input_area", "prompt output_prompt")],
)
def test_the_code_of_an_exported_notebook_is_not_read(code, prompt):
    page = f'<html><div class="{code}"><pre>y = [0.9, 0.7]</pre></div><div class="{prompt}">Out[3]:</div><pre>0.1 0.8\n0.2 0.65</pre></html>'
    assert seen(page) == ["0.1 0.8", "0.2 0.65"]


@pytest.mark.parametrize(
    "text",
    [
        f'<html><p>Euler<img src="{ADDRESS}\n">End</html>',
        f"Euler\n![shot]({ADDRESS})\nEnd",
        f"Euler\n![][image1]\nEnd\n\n[image1]: <{ADDRESS}>",
    ],
    ids=["page", "markdown", "reference"],
)
def test_a_picture_within_the_text_is_read(pictures, text):
    assert (seen(text), is_quick_to_read(text.encode())) == (["Euler", "picture 1: 200x100", "End"], False)


def test_pictures_do_not_count_as_text(pictures):
    assert seen(f'<html><img src="data:image/png;base64,{encoded(png() + bytes(8_000_000))}">') == [
        "picture 1: 200x100"
    ]


def test_a_picture_on_the_web_is_noted_and_one_beside_the_file_is_not():
    notes = [
        read_file("work", f"![]({address})".encode()).unread
        for address in ("https://example.invalid/a.png", "plot.png")
    ]
    assert [len(one) for one in notes] == [1, 0]


def test_markdown_keeps_its_lines_and_inequalities_among_tags():
    text = "<div>Euler</div>\n\nfor 0<x and y>2\n\n| t | y<br>new |\n|--|--|\n| 0.1 | ~~0.9~~ 0.8 |\n| 0.2 | <s>0.7</s>0.65 |\n<!-- | 0.3 | 9 | -->"
    assert seen(text)[:2] == ["Euler", "for 0 <x and y> 2"]
    assert rows_read(text) == [[["t", "y new"], *STEPS]]


def test_a_deep_page_is_refused_and_a_less_deep_one_is_read():
    assert seen("<html>" + "<div>" * 240 + "1") == ["1"]
    with pytest.raises(UnreadableError, match="nested more than 250 deep"):
        read_file("work", b"<html>" + b"<div>" * 3000 + b"1")


def tabular(body):
    return "\\begin{tabular}{cc}\n" + body + "\n\\end{tabular}\n"


ROWS, DRAFT = "0.1 & 0.8 \\\\\n0.2 & 0.65", tabular("9 & 9")
LATEX = {
    "a comment": "% " + DRAFT.replace("\n", "\n% ") + "\n" + tabular(ROWS),
    "iffalse": f"\\iffalse \\ifx a b \\fi {DRAFT} \\else\n{tabular(ROWS)}\\fi",
    "the comment environment": f"\\begin{{comment}}{DRAFT}\\end{{comment}}\n{tabular(ROWS)}",
    "outside the document": f"\\usepackage[9,9]{{a}}\n\\begin{{document}}\n{tabular(ROWS)}\\end{{document}}\n{DRAFT}",
    "verbatim": "\\begin{verbatim}0.1 0.8\n0.2 0.65\n\\end{verbatim}",
    "siunitx": "\\begin{tabular}{S[table-format=1.1]S}\\SI{0.1}{\\second} & \\num[a=b]{0.8}\\\\ 0.2 & \\sout{9} 0.65\\end{tabular}",
    "within a layout": tabular(tabular(ROWS) + "& Euler"),
}


@pytest.mark.parametrize("way", LATEX)
def test_latex_is_read_as_it_is_drawn(way):
    assert rows_read(LATEX[way]) == [STEPS]
    assert "9" not in "".join(seen(LATEX[way]))


def test_a_heading_broken_over_lines_is_one_cell():
    header = "\\makecell{time\\\\t} & \\begin{tabular}[c]{@{}c@{}}Euler\\\\ y\\end{tabular} \\\\\n"
    assert rows_read(tabular(header + ROWS)) == [[["time t", "Euler y"], *STEPS]]


def test_matrices_on_one_line_have_their_own_places():
    first, second = read_file(
        "work", rb"\begin{bmatrix}1&2\end{bmatrix} \begin{bmatrix}1&2\end{bmatrix}"
    ).tables
    assert first.place != second.place


def test_an_array_of_working_is_seen_once():
    text = "\\begin{array}{ll}\ny_1 &= 1 - 0.2 = 0.8 \\\\\ny_2 &= 0.8 - 0.15 = 0.65\n\\end{array}"
    assert (" ".join(seen(text)).count("0.65"), len(read_file("work", text.encode()).chains)) == (1, 2)


@pytest.mark.parametrize(
    "page",
    [
        '<html><body bgcolor="black"><font color="white">0.65</font>',
        '<html><style>.pane {display: none} .tabs > .open {display: block}</style><div class="tabs"><p class="pane open">0.65',
        "<html><body></body></html>0.65",
    ],
)
def test_what_a_browser_shows_after_all_is_read(page):
    assert seen(page) == ["0.65"]
