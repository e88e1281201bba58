import pytest

from grader.errors import UnreadableError
from grader.ingest import read_file
from grader.ingest.preview import lines_of
from tests.ingest.formats.papers import odf, odf_style, png, seen, wmf
from tests.samples import rows_read

STEPS = [["0.1", "0.8"], ["0.2", "0.65"]]
STYLES = "".join(
    odf_style(name, "text", properties)
    for name, properties in {
        "struck": 'style:text-line-through-style="solid"',
        "hidden": 'text:display="none"',
        "white": 'fo:color="#FFFFFF"',
        "raised": 'style:text-position="super 58%"',
    }.items()
)


def odt_table(rows):
    cells = (
        "".join(f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in row)
        for row in rows
    )
    return (
        "<table:table>"
        + "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
        + "</table:table>"
    )


def rtf(body):
    header = r"{\rtf1\ansi\ansicpg1251{\fonttbl{\f0 Arial;}{\f1\fcharset2 Symbol;}{\f2\fcharset128 Mincho;}}{\colortbl;\red255\green255\blue255;}{\*\generator 7.7}"
    return (header + body + "}").encode("latin-1")


def rtf_row(cells, edges=(1000, 2000)):
    return (
        r"\trowd"
        + "".join(rf"\cellx{edge}" for edge in edges)
        + r"\pard\intbl "
        + "".join(rf"{cell}\cell " for cell in cells)
        + r"\row "
    )


def test_odt_tables_and_tabs_are_read_in_order():
    body = f"<text:h>Euler</text:h>{odt_table(STEPS)}<text:p>1<text:tab/>2<text:line-break/>3<text:tab/>4</text:p>"
    assert seen(odf(body)) == ["Euler", "0.1 0.8", "0.2 0.65", "1 2", "3 4"]


def test_odt_leaves_out_what_is_struck_hidden_deleted_or_a_comment():
    spans = "".join(
        f'<text:span text:style-name="{name}">9</text:span>' for name in ("struck", "hidden", "white")
    )
    changes = "<text:tracked-changes><text:deletion><text:p>9</text:p></text:deletion></text:tracked-changes>"
    note = "<office:annotation><text:p>9</text:p></office:annotation>"
    body = f'{changes}<text:p>1.6{spans}{note}×10<text:span text:style-name="raised">-3</text:span></text:p>'
    assert lines_of(odf(body, STYLES))[None] == ["1.6×10^{-3}"]


def test_an_odt_formula_is_read_and_its_picture_is_not(pictures):
    rows = "".join(
        "<mtr>" + "".join(f"<mtd><mn>{text}</mn></mtd>" for text in row) + "</mtr>" for row in STEPS
    )
    formula = f"<math><semantics><mtable>{rows}</mtable><annotation>matrix{{0.1 # 0.8}}</annotation></semantics></math>"
    body = '<text:p><draw:frame><draw:object xlink:href="./Object 1"/><draw:image xlink:href="./a"/></draw:frame></text:p>'
    assert seen(odf(body, parts={"Object 1/content.xml": formula, "a": png()})) == ["0.1 0.8", "0.2 0.65"]


def test_an_odt_picture_is_cropped_as_it_shows(pictures):
    style = odf_style("cut", "graphic", 'fo:clip="rect(0in, 1in, 0in, 0in)"')
    body = '<text:p><draw:frame draw:style-name="cut"><draw:image xlink:href="Pictures/a.png"/></draw:frame></text:p>'
    assert seen(odf(body, style, {"Pictures/a.png": png()})) == ["picture 1: 104x100"]


def test_huge_repeats_in_odt_are_refused():
    body = odt_table(STEPS).replace(
        "<table:table-row>", '<table:table-row table:number-rows-repeated="999999999">'
    )
    with pytest.raises(UnreadableError, match="repeat more than"):
        read_file("work", odf(body))


def test_an_rtf_table_keeps_its_columns_under_a_merged_cell():
    rows = rtf_row(["t", "x", "y"], (1000, 2000, 3000)) + rtf_row(["0.1", "0.8"], (2000, 3000))
    assert rows_read(rtf(rows + rtf_row("123", (1000, 2000, 3000)) + r"\pard End\par")) == [
        [["t", "x", "y"], ["0.1", None, "0.8"], ["1", "2", "3"]]
    ]


def test_an_rtf_table_within_another_is_read_once():
    inner = "".join(
        rf"\pard\intbl\itap2 {a}\nestcell {b}\nestcell{{\*\nesttableprops\trowd\cellx1\cellx2\nestrow}}{{\nonesttables\par}}"
        for a, b in STEPS
    )
    assert rows_read(rtf(rf"\trowd\cellx900{inner}\pard\intbl\cell\row\pard")) == [STEPS]


def test_rtf_leaves_out_what_is_struck_hidden_deleted_or_white():
    body = r"{\header 9}0.6{\strike 9}\striked1 9\striked0{\v 9}{\deleted 9}{\cf1 9}{\field{\*\fldinst 9}{\fldrslt 5}}\par"
    assert seen(rtf(body)) == ["0.65"]


def test_rtf_code_pages_and_escapes_are_decoded():
    body = r"\'d8\'e0\'e3 \u8722\'3f1{\f1\'b4}10{\super -3} {\f2\'83e}\uc0\u-10179\u-8704 \{\par"
    assert lines_of(rtf(body))[None] == ["Шаг −1×10^{-3} テ😀{"]


def test_an_rtf_picture_is_read_and_its_twin_is_not(pictures):
    body = rf"{{\*\shppict{{\pict\pngblip {png().hex()}}}}}{{\nonshppict{{\pict\pngblip {png(300).hex()}}}}}"
    assert seen(rtf(body)) == ["picture 1: 200x100"]


def test_an_rtf_equation_and_text_box_are_read():
    equation = r"{\mmath{\*\moMath{\msSub{\me{\mr y}}{\msub{\mr 1}}}{\mr =0.8}}{\mmathPict{\pict 00}}}\par"
    box = r"{\shp{\*\shpinst{\sp{\sn fFilled}{\sv 1}}{\shptxt 0.65\par}}{\shprslt 0.65\par}}"
    assert lines_of(rtf(equation + box))[None] == ["y_{1}=0.8", "0.65"]


def test_deep_rtf_is_refused_and_less_deep_is_read():
    assert seen(rtf("{" * 245 + "1" + "}" * 245)) == ["1"]
    with pytest.raises(UnreadableError, match="nested more than 250 deep"):
        read_file("work", rtf("{" * 9999))


def test_the_text_of_an_old_metafile_is_read():
    drawing = wmf(
        [(10 + 90 * x, 10 + 30 * y, text) for y, row in enumerate(STEPS) for x, text in enumerate(row)]
    )
    assert rows_read(rtf(rf"{{\pict\wmetafile8 {drawing.hex()}}}")) == [STEPS]


def test_rtf_that_an_editor_saved_again_as_utf_16_is_read():
    assert seen(rtf("0.1 0.8\\\n0.2 0.65").decode().encode("utf-16")) == ["0.1 0.8", "0.2 0.65"]
