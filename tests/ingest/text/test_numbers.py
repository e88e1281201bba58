import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.ingest import Place, reading


def read(text):
    return reading(text, Place("file"))


FORMS = {
    0.25: [".25", "1/4", r"\frac{1}{4}", r"$\dfrac14$", "¼", "+0.25", "０.２５", "٠٫٢٥", "'0.25"],
    6: ["6.", "6.0 °C", "6°", r"$6.0^\circ C$", r"6\,\text{K}", "6 deg C", "6,0"],
    0: ["-0.0", "0", "0."],
    0.0016: [
        "1.6e-3",
        "1.6E-03",
        "1,6E-3",
        r"1.6 \times 10^{-3}",
        "16*10^-4",
        "1.6×10⁻³",
        "1.6 x 10^(-3)",
        r"1.6\cdot10^{−3}",
    ],
    1.5: ["1½", "1 1/2", r"$1\frac{1}{2}$", r"$1\cdot5$"],
    0.001: ["10^{-3}", "1.0D-3"],
    -0.5: ["−0.5", "–0.5", "—0.5", "‐0.5", "- 0.5", "$-$0.5", r"-\frac{1}{2}", "--0.5"],
    0.174: ["0,174", "0{,}174", "0·174", ",174"],
    0.362: [
        "$0.362$",
        "**0.362**",
        r"\mathbf{0.362}",
        r"\(0.362\)",
        "`0.362`",
        r"\textcolor{red}{0.362}",
        "≈ 0.362",
    ]
    + ["U(3,3) = 0.362", "~~0.358~~ 0.362", r"\boxed{0.362}", "<b>0.362</b>"],
    1234.5: ["1,234.5", "1.234,5", "1 234,5", "1'234.5"],
}


@pytest.mark.parametrize(
    ("text", "value"), [(text, value) for value, texts in FORMS.items() for text in texts]
)
def test_each_way_of_writing_a_number_gives_its_value_and_keeps_its_text(text, value):
    assert (read(text).number.value, read(text).text) == (value, text)


@pytest.mark.parametrize("text", ["", " ", "-", "—", "--", "$-$", "NaN", "n/a", "?"])
def test_a_dash_or_an_empty_cell_is_missing(text):
    assert read(text) is None


@pytest.mark.parametrize(
    "text", ["0.6o88", "0.12.5", "1/0", "1e999", "0.1 0.2", "#DIV/0!", "0.5(0.2)", "9" * 400, "50%"]
)
def test_a_garbled_number_is_never_guessed(text):
    assert read(text).number is None


@pytest.mark.parametrize(
    ("text", "decimals"), [("0.174", 3), ("0.1740", 4), ("1.6e-3", 4), ("12", 0), ("1/3", None)]
)
def test_the_last_place_written_is_known(text, decimals):
    assert read(text).number.decimals == decimals


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("t=0.02", 0.02),
        ("X = 0.2", 0.2),
        ("T1", 1),
        ("U_{3,j}", 3),
        ("u(0.4,t)", 0.4),
        ("x_1 = 0,2 m", 0.2),
        ("Step 3:", 3),
        ("1/100", 0.01),
    ],
)
def test_a_label_gives_its_number(text, label):
    assert read(text).label.value == label


def test_a_comma_before_three_digits_keeps_both_meanings_unless_it_follows_a_zero():
    assert [read("1,250").number.value, read("1,250").alternatives[0].value] == [1.25, 1250]
    assert read("0,250").alternatives == ()


@given(
    st.floats(-1e6, 1e6),
    st.sampled_from([".4f", ".3e", ".17g"]),
    st.sampled_from(".,"),
    st.sampled_from("-−–"),
)
def test_any_formatted_number_reads_back(value, form, point, minus):
    text = format(value, form)
    assert read(text.replace(".", point).replace("-", minus)).number.value == float(text)
