import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.rubric import Formula, FormulaError, PowerSeries


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x^4", 16),
        ("-x^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("1 + r*3", 7),
        ("sin(pi/6) + log(e)", 1.5),
        ("min(x, 1, 5) + max(x, 3)", 4),
        ("1 if 0 < x <= 2 else 9", 1),
        ("1 if x < 1 or x > 3 else 9", 9),
        ("1/(x - 2) if x > 2 else 0", 0),
        ("100*(x >= 2)", 100),
        (" 3 − x × 2 ", -1),
    ],
)
def test_a_formula_has_its_textbook_value(text, value):
    assert Formula.parse(text, ["x"])(x=2) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "x.real",
        "[x]",
        "lambda: 1",
        "'a'",
        "2x",
        "0,5",
        "t",
        "sin()",
        "sin(1, 2)",
        "",
        "1j",
        "True",
    ]
    + ["(" * 400 + "1" + ")" * 400, "-" * 900 + "1", "1+" * 600 + "1"],
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(FormulaError):
        Formula.parse(text, ["x"])


@pytest.mark.parametrize("text", ["9^9^9^9", "1/0", "sqrt(-1)", "(-8)^0.5", "1e308*10", "9" * 400])
def test_a_formula_without_a_value_says_so(text):
    with pytest.raises(FormulaError, match="no finite value"):
        Formula.parse(text)()


def test_a_formula_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(Formula.parse("r^2", ["x"])))(x=3) == 9


@given(st.text("x0123456789.+-*/^()<=, sinifelse", max_size=25))
def test_any_text_gives_a_finite_number_or_a_formula_error(text):
    try:
        value = Formula.parse(text, ["x"])(x=0.5)
    except FormulaError:
        return
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("text", "value"),
    [("x > 0 and log(x) < 1", 0), ("x == 0 or 1/x > 2", 1), ("0 < x < 1/x", 0), ("-1 < x < 1 < 2", 1)],
)
def test_a_condition_goes_no_further_than_it_needs(text, value):
    assert Formula.parse(text, ["x"])(x=0) == value


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("exp(2*x)", [1, 2, 2, 4 / 3]),
        ("tan(x) + cos(x)", [1, 1, -1 / 2, 1 / 3]),
        ("1/(1 - x) - x^2", [1, 1, 0, 1]),
        ("ln(1 + x) - atan(x)", [0, 0, -1 / 2, 2 / 3]),
        ("sqrt(1 + 2*x)", [1, 1, -1 / 2, 1 / 2]),
        ("asin(x) + acos(x) + sinh(x) - tanh(x)", [math.pi / 2, 0, 0, 1 / 2]),
        ("(1 + x)^(1 + x)", [1, 1, 1, 1 / 2]),
        ("abs(x - 1) if x < 1 else cosh(x)", [1, -1, 0, 0]),
        ("max(2, x)*10^x", [2 * math.log(10) ** n / math.factorial(n) for n in range(4)]),
        ("log10(10^x) + 7", [7, 1, 0, 0]),
    ],
)
def test_a_formula_expands_to_its_maclaurin_series(text, terms):
    x = PowerSeries((0.0, 1.0, 0.0, 0.0))
    assert Formula.parse(text, "x").expanded(x, {"x": x}).terms == pytest.approx(terms, abs=1e-12)
