import io

import pytest
from docx import Document
from PIL import Image

from benchmarks.formats import FORMATS
from grader.errors import UnreadableError
from grader.ingest import read_file
from grader.ingest.preview import lines_of
from tests.ingest.formats.papers import docx, emf, packed, png, seen
from tests.samples import rows_read

STEPS = [["0.1", "0.8"], ["0.2", "0.65"], ["0.3", "0.54"]]


def run(text, settings=""):
    return f"<w:r><w:rPr>{settings}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraphs(text):
    return text if text.startswith("<") else "".join(f"<w:p>{run(line)}</w:p>" for line in text.split("\n"))


def row(cells, settings=""):
    return f"<w:tr><w:trPr>{settings}</w:trPr>{''.join(f'<w:tc>{paragraphs(cell)}</w:tc>' for cell in cells)}</w:tr>"


def table(rows):
    return f"<w:tbl>{''.join(one if isinstance(one, str) else row(one) for one in rows)}</w:tbl>"


def math(text):
    return text if text.startswith("<") else f"<m:r><m:t>{text}</m:t></m:r>"


def matrix(rows):
    return (
        "<m:m>"
        + "".join(
            "<m:mr>" + "".join(f"<m:e>{math(cell)}</m:e>" for cell in cells) + "</m:mr>" for cells in rows
        )
        + "</m:m>"
    )


def equation(content):
    return f"<w:p><m:oMathPara><m:oMath>{content}</m:oMath></m:oMathPara></w:p>"


def picture(name, crop="", frame=""):
    return f'<w:p><w:r><w:drawing><wp:inline><pic:pic><pic:blipFill><a:blip r:embed="{name}"/><a:srcRect {crop}/></pic:blipFill><pic:spPr><a:xfrm {frame}/></pic:spPr></pic:pic></wp:inline></w:drawing></w:r></w:p>'


def box(content, x=0, y=0):
    text = f"<w:txbxContent>{paragraphs(content)}</w:txbxContent>"
    at = f"<wp:positionH><wp:posOffset>{x}</wp:posOffset></wp:positionH><wp:positionV><wp:posOffset>{y}</wp:posOffset></wp:positionV>"
    return f"<w:r><mc:AlternateContent><mc:Choice><w:drawing><wp:anchor>{at}{text}</wp:anchor></w:drawing></mc:Choice><mc:Fallback><w:pict>{text}</w:pict></mc:Fallback></mc:AlternateContent></w:r>"


WAYS = {
    "a matrix": equation(f"<m:d><m:e>{matrix(STEPS)}</m:e></m:d>"),
    "a matrix of matrices": equation(matrix([[matrix(STEPS[:2])], [matrix(STEPS[2:])]])),
    "a table in a layout table": table([["Result", table(STEPS)]]),
    "console output in one cell": table([["0.1  0.8\n0.2  0.65\n0.3  0.54"]]),
    "console output beside a label": table([["Output:", "0.1  0.8\n0.2  0.65\n0.3  0.54"]]),
    "a line of output in each cell": table([["  ".join(step)] for step in STEPS]),
    "a column in each cell": table([["0.1\n0.2\n0.3", "0.8\n0.65\n0.54"]]),
    "a number wrapped in its cell": table([STEPS[0], ["0.2", "0.6\n5"], STEPS[2]]),
    "a deleted row": table([STEPS[0], row(["0.2", "0.99"], "<w:del/>"), *STEPS[1:]]),
    "content controls": table(
        [f"<w:sdt><w:sdtPr/><w:sdtContent>{row(step)}</w:sdtContent></w:sdt>" for step in STEPS]
    ),
    "a value retyped below": table(
        [STEPS[0], ["0.2", f"<w:p>{run('0.99', '<w:strike/>')}</w:p>"], ["", "0.65"], STEPS[2]]
    ),
    "a table in a text box": f"<w:p>{box(table(STEPS))}</w:p>",
    "a text box for each value": "<w:p>"
    + "".join(box(STEPS[y][x], x * 10**6, y * 10**6) for x in (1, 0) for y in (2, 0, 1))
    + "</w:p>",
}


@pytest.mark.parametrize("way", WAYS)
def test_each_way_of_setting_a_table_gives_it_once(way):
    assert rows_read(docx(WAYS[way])) == [STEPS]
    assert " ".join(seen(docx(WAYS[way]))).count("0.65") == 1


def test_two_values_in_one_cell_are_not_a_new_row():
    assert rows_read(docx(table([STEPS[0], ["0.2", "0.99\n0.65"], STEPS[2]])))[0][1] == ["0.2", "0.99 0.65"]


@pytest.mark.parametrize(
    "unseen",
    [
        run("9", "<w:vanish/>"),
        run("9", "<w:dstrike/>"),
        run("9", '<w:color w:val="FFFFFF"/>'),
        run("9", '<w:rStyle w:val="Child"/>'),
        "<w:del><w:r><w:delText>9</w:delText></w:r></w:del>",
        f"<w:moveFrom>{run('9')}</w:moveFrom>",
    ],
)
def test_what_is_not_drawn_or_is_struck_out_is_not_read(unseen):
    styles = '<w:style w:styleId="Hidden"><w:rPr><w:vanish/></w:rPr></w:style><w:style w:styleId="Child"><w:basedOn w:val="Hidden"/></w:style>'
    assert seen(docx(f"<w:p>{run('0.6')}{unseen}<w:ins>{run('5')}</w:ins></w:p>", styles=styles)) == ["0.65"]


def test_white_text_on_a_dark_ground_is_read():
    white = run("0.65", '<w:color w:val="FFFFFF"/>')
    assert seen(docx(f'<w:p><w:pPr><w:shd w:val="clear" w:fill="1E1E1E"/></w:pPr>{white}</w:p>')) == ["0.65"]


def test_an_equation_array_is_working():
    label = f"<m:sSub><m:e>{math('𝑈')}</m:e><m:sub>{math('1,')}{math('1')}</m:sub></m:sSub>"
    half = f"<m:f><m:num>{math('1')}</m:num><m:den>{math('2')}</m:den></m:f>"
    lines = f"<m:e>{label}{math('&amp;=')}{half}<m:d><m:e>{math('0.0256')}</m:e></m:d></m:e><m:e>{math('&amp;=0.0128')}</m:e>"
    data = docx(equation(f"<m:eqArr>{lines}</m:eqArr>"))
    assert lines_of(data)[None] == [r"U_{1,1} =\frac{1}{2}(0.0256)", " =0.0128"]
    assert [len(chain.sides) for chain in read_file("work", data).chains] == [3]


def test_tables_and_pictures_stand_among_the_prose(pictures):
    data = docx(
        paragraphs("Euler") + table(STEPS[:1]) + paragraphs("Heun") + picture("a") + paragraphs("End"),
        {"a": png()},
    )
    assert seen(data) == ["Euler", "0.1 0.8", "Heun", "picture 1: 200x100", "End"]
    assert lines_of(data)[None] == ["Euler", "[table 1]", "Heun", "[picture 1]", "", "End"]


def test_a_picture_is_cropped_and_turned_as_it_shows(pictures):
    image = Image.new("RGB", (200, 100), "white")
    image.paste("red", (50, 0, 60, 10))
    image.save(file := io.BytesIO(), "PNG")
    read_file("work", docx(picture("a", 'l="25000" b="20000"', 'rot="5400000"'), {"a": file.getvalue()}))
    assert (pictures[0].size, pictures[0].getpixel((79, 0))) == ((80, 150), (255, 0, 0))


def test_past_the_limit_the_smallest_pictures_are_noted_and_icons_do_not_count(pictures):
    parts = {f"p{n}": png(100 + n, 30) for n in range(60)} | {"icon": png(16, 16)}
    document = read_file("work", docx("".join(map(picture, parts)), parts))
    assert sorted(image.width for image in pictures) == list(range(120, 160))
    assert document.unread == ("20 of its 60 pictures (the limit is 40)",)


def test_a_damaged_picture_is_noted_and_the_rest_is_read():
    document = read_file("work", docx(table(STEPS) + picture("a"), {"a": png()[:60]}))
    assert (len(document.tables), document.unread[0][:9]) == (1, "picture 1")


def test_cells_pasted_as_a_metafile_are_read_as_text():
    drawing = emf(
        [(20 + 100 * x, 5 + 30 * y, text) for y, step in enumerate(STEPS) for x, text in enumerate(step)]
    )
    assert rows_read(docx(picture("a"), {"a": drawing})) == [STEPS]


def test_an_embedded_workbook_is_read_in_place_of_its_picture(pictures):
    body = '<w:p><w:r><w:object><v:shape><v:imagedata r:id="a"/></v:shape><o:OLEObject r:id="b"/></w:object></w:r></w:p>'
    first, second = read_file("work", docx(body * 2, {"a": png(), "b": FORMATS["xlsx"](STEPS)})).tables
    assert ([[cell.text for cell in cells] for cells in first.rows], pictures) == (STEPS, [])
    assert first.place != second.place


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (
            packed({"word/document.xml": '<!DOCTYPE d [<!ENTITY a "aa">]><d><body>&a;</body></d>'}),
            "XML entities",
        ),
        (docx("<w:sdt>" * 300 + "</w:sdt>" * 300), "nested more than 250 deep"),
        (docx("<w:p>"), "damaged"),
    ],
    ids=["entities", "deep", "damaged"],
)
def test_a_bad_document_gives_its_reason(data, reason):
    with pytest.raises(UnreadableError, match=reason):
        read_file("work", data)


def test_nesting_within_the_limit_is_read():
    assert seen(docx("<w:p>" + "<m:d><m:e>" * 120 + run("1") + "</m:e></m:d>" * 120 + "</w:p>"))
    assert seen(docx("<w:p><w:r>" * 120 + "<w:t>1</w:t>" + "</w:r></w:p>" * 120)) == ["1"]
    assert seen(docx("<w:sdt>" * 245 + paragraphs("1") + "</w:sdt>" * 245)) == ["1"]


def test_the_items_of_a_list_have_their_labels():
    document = Document()
    for text in ("Euler", "Heun"):
        document.add_paragraph(text)._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = 5
    document.save(file := io.BytesIO())
    assert lines_of(file.getvalue())[None] == ["1. Euler", "2. Heun"]


def test_no_number_of_a_long_cell_is_lost():
    assert "0.65" in " ".join(seen(docx(table([["Result", "and so on " * 40 + "0.65"]]))))
