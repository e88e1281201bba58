import pytest

from grader.errors import RubricError
from grader.rubric import parse_rubric, rubric_text
from tests.samples import ROOT, X4, solution_of


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "diffusivity = 1",
            "difusivity = 1",
            "problem.difusivity: is not a known key; did you mean diffusivity",
        ),
        ("diffusivity = 1", "diffusivity = -1", "problem.diffusivity: must be greater than 0"),
        ("diffusivity = 1", "diffusivity = true", "problem.diffusivity: must be a number"),
        ("diffusivity = 1", "diffusivity = nan", "problem.diffusivity"),
        (
            "diffusivity = 1",
            "diffusivity = 1\ndx = 1",
            r"problem.dx: does not belong here; move it under \[method",
        ),
        ('equation = "heat"', 'equation = "sound"', "problem.equation: must be 'heat' or"),
        ('"x^4"', '"y^4"', 'problem.initial: the name "y"'),
        ('"x^4"', '"1/(x - 0.4)"', "problem.initial.*x = 0.4"),
        ('"x^4"', "[1, 2]", "problem.initial: lists 2 values, but there are 6"),
        ("domain = [0, 1]", "domain = [1, 0]", "problem.domain"),
        ("left = { value = 0 }", "left = 0", "problem.left: must be a table"),
        ("left = { value = 0 }", "left = { valu = 0 }", "problem.left.valu"),
        ("left = { value = 0 }", "left = { gradient = 0 }", "problem.left: a gradient needs stencil"),
        ("left = { value = 0 }", 'left = { value = "1/t" }', "problem.left.value.*t = 0"),
        (
            "left = { value = 0 }",
            'left = { gradient = "u^2", stencil = "ghost" }',
            "left.gradient: must be linear",
        ),
        ('scheme = "explicit"', 'scheme = "magic"', "method.scheme: must be 'explicit'"),
        ("dx = 0.2", "dx = 0.3", "method.dx: cuts the domain into 3.33333 parts"),
        ("dx = 0.2", "dx = 1e-9", "method.dx: makes more than"),
        ("dx = 0.2", "", "method.dx: is missing"),
        ("dx = 0.2", "dx = 0,2", "not valid TOML(.|\n)*dx = 0,2"),
        ("dt = 0.02", "dt = 0.02\nr = 0.5", "method: has both dt and r"),
        ("steps = 5", "", "method: needs steps or end_time"),
        ("steps = 5", "steps = 2.5", "method.steps: must be a whole number"),
        ("steps = 5", "steps = 1e12", "method.steps: the limits"),
        ("decimals = 4", "decimals = 4\nsignificant = 3", "marking: has both decimals and significant"),
        ("decimals = 4", "levels = [6]", "marking.levels: 6 is not among the levels, 0 to 5"),
        ("decimals = 4", "nodes = [0]", "marking.nodes: select no cell"),
        ("decimals = 4", "credit = { carried = 2 }", "marking.credit.carried"),
        ("[marking]", "[marks]", "marks: is not a known key; did you mean marking"),
    ],
)
def test_a_wrong_rubric_names_the_key(old, new, message):
    assert old in X4
    with pytest.raises(RubricError, match=message):
        solution_of(X4.replace(f"\n{old}", f"\n{new}", 1) if f"\n{old}" in X4 else X4.replace(old, new, 1))


@pytest.mark.parametrize(
    ("dt", "end_time", "steps"), [(0.1, 100, 1000), (0.3, 100, 334), (0.01, 0.07, 7), (0.1, 0.3, 3)]
)
def test_end_time_is_reached_without_a_step_for_float_noise(dt, end_time, steps):
    text = X4.replace("dt = 0.02", f"dt = {dt}").replace("steps = 5", f"end_time = {end_time}")
    assert parse_rubric(text).steps == steps


def test_r_gives_the_time_step_and_any_number_may_be_a_formula():
    text = X4.replace("dt = 0.02", 'r = "1/4"').replace("diffusivity = 1", 'diffusivity = "4/2"')
    assert parse_rubric(text.replace("[0, 1]", '[0, "2/2"]')).dt == pytest.approx(0.005)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_rubric_opens_however_it_was_saved(tmp_path, encoding):
    text = X4.replace("Heat equation", "Équation à 20 °C").replace("\n", "\r\n")
    (tmp_path / "r.toml").write_bytes(text.encode(encoding))
    assert parse_rubric(rubric_text(tmp_path / "r.toml")).title == "Équation à 20 °C, explicit scheme"


@pytest.mark.parametrize("path", sorted((ROOT / "rubrics").glob("*.toml")), ids=lambda path: path.name)
def test_each_shipped_rubric_solves_without_a_warning(path):
    assert solution_of(path.read_text(encoding="utf-8")).warnings() == []
