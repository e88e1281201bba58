"""What an instructor is told of a rubric that cannot be solved, or that may not be what they meant."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.errors import RubricError
from tests.samples import ROOT, sample, solution_of


def edited(name, **keys):
    """Each key takes the place of that line, or with None removes it. Others go under the method."""
    text = sample(name)
    for key, value in keys.items():
        line = "" if value is None else f"{key} = {value}"
        text, count = re.subn(rf"(?m)^{key} = .*", lambda _, line=line: line, text)
        text = text if count else text.replace("[method]", f"[method]\n{line}")
    return text


INSULATED = '{ gradient = 0, stencil = "ghost" }'


@pytest.mark.parametrize(
    ("rubric", "message"),
    [
        (edited("heun", scheme='"modified-euler"'), 'method.scheme: .*"heun".*"midpoint"'),
        (edited("taylor", order=None), "method.order: is missing"),
        (edited("taylor", order=9), "method.order: the limit"),
        (edited("midpoint", order=2), 'method.order: has no meaning for "ode" by "midpoint"'),
        (edited("adams", steps=3), "method.steps: the first 3 only start"),
        (edited("milne", starter="[1, 2]"), "method.starter: must list the 3 values"),
        (edited("adams-bashforth", starter='"exact"'), "needs problem.exact"),
        (edited("runge-kutta", a="[[1, 1], [0, 1], [1, 1, 1]]"), "method.tableau: must be explicit"),
        (edited("system", initial="{ y = 1 }"), "problem.initial: needs a value for each of y, z"),
        (edited("system", rate='{ y = "z", z = "w" }'), 'problem.rate.z: the name "w"'),
        (edited("system", steps=9000), "method.steps: the limit"),
        (edited("ralston", rate='"y^2"', initial=5, steps=40), "method.dt: the values overflow|problem.rate"),
        (edited("implicit-euler", rate='"y^2 + 9"'), "method.dt: .* step 1, or its equation has no solution"),
        (
            edited("laplace", **dict.fromkeys(("left", "right", "top", "bottom"), INSULATED)),
            "singular; give one",
        ),
        (edited("laplace", dx=0.1), "method.dx: makes more than 625 nodes"),
        (edited("laplace", domain="[0, 1]"), "problem.domain: must be the ends in x and then in y"),
        (edited("laplace", top='{ value = "1/(x - 2)" }'), "problem.top.value.*x = 2"),
        (edited("liebmann", guess="[1, 2]"), "method.guess: lists 2 values, but there are 9"),
        (edited("liebmann", guess='"five-point"', left=INSULATED), "method.guess"),
        (edited("bvp", second_derivative='"y*dy"'), "problem.second_derivative: must be linear"),
        (edited("bvp", second_derivative="1", left=INSULATED, right=INSULATED), "singular; fix the value"),
        (edited("fin", source='"u^2"'), "problem.source: must be linear in u"),
        (edited("bisection", initial=2), "problem.initial: must be two different numbers"),
        (edited("newton", f='"x^2 + 1"', initial=0), "problem.initial|method.until"),
        (edited("newton", f='"x^2 + 1"', initial=0.3), 'method.until: ".*" is not met within 1,000'),
        (edited("newton", until='"x - x[-1]"'), "method.until: .* is no test"),
        (edited("newton", until='"y < 1"'), 'method.until: the name "y"'),
        (edited("newton", steps=3), "method: has both steps and until"),
        (edited("fixed-point", g='"x*x"', initial=3, steps=50), "problem.(g|initial)"),
        (edited("sor", omega=None), "method.omega: is missing"),
        (edited("sor", matrix="[[1, 2, 3], [2, 4, 6], [1, 1, 1]]"), "problem.matrix: is singular"),
        (edited("sor", matrix="[[0, 2, 3], [2, 4, 6], [1, 1, 1]]"), "row 1 has 0 on the diagonal; reorder"),
        (edited("recurrence", f='"slope + 1"'), r"problem.rule.\w+: is in a cycle.*write \w+\[-1\]"),
        (edited("recurrence", x='"x[-2]"'), "problem.initial.x: .* list 2 of them"),
        (edited("recurrence", f='"f[-1] + 1"'), "problem.initial.(f|slope): is missing"),
        (edited("recurrence", x='"x[1]"'), r"problem.rule.x: .*write x\[-1\]"),
        (edited("recurrence", x='"x[-1].real"'), "problem.rule.x: .*cannot be used"),
        (edited("recurrence", steps=5000), "method.steps: the limit is 1,000"),
        (sample("heun", 'columns = ["k7"]'), 'marking.columns: there is no column "k7"; they are y, k1'),
        (sample("secant", 'levels = "first"'), "marking.levels: must be a list"),
    ],
    ids=lambda value: value[:40] if "\n" not in value else "",
)
def test_an_error_names_the_key_and_the_remedy(rubric, message):
    with pytest.raises(RubricError, match=message):
        solution_of(rubric)


@pytest.mark.parametrize(
    ("rubric", "warning"),
    [
        (edited("bisection", initial="[3, 4]"), "no sign change"),
        (edited("fixed-point", g='"3*x - 1"'), "does not converge"),
        (edited("false-position", f='"1/(x - 0.3)"'), "does not converge|no root"),
        (edited("gauss-seidel", matrix="[[1, 3, 0], [3, 1, 0], [0, 0, 1]]"), "diverges.* by 9"),
        (edited("implicit-euler", scheme='"heun"'), "unstable"),
        (edited("system", dt=2.5), "unstable"),
        (edited("rk4", decimals=3), "cannot be told from the exact solution"),
        (edited("runge-kutta", b="[1, 1, 1, 1]"), "add up to 4"),
        (edited("recurrence", x='"x[-1]*1e5"'), "diverge"),
    ],
    ids=lambda value: value[:40] if "\n" not in value else "",
)
def test_a_doubtful_rubric_is_solved_with_a_warning(rubric, warning):
    assert re.search(warning, " ".join(solution_of(rubric).warnings()))


VALUES = st.sampled_from(
    [
        "0",
        "-1",
        "2",
        "1e300",
        "1e-300",
        "true",
        "[]",
        "[1]",
        "[[1]]",
        "[0, 0]",
        "{}",
        "{ y = 1 }",
        '""',
        '"x"',
        '"1/x"',
    ]
)


@settings(max_examples=250, derandomize=True, deadline=None)
@given(st.sampled_from(sorted(path.stem for path in (ROOT / "rubrics").glob("*.toml"))), st.data())
def test_a_sample_with_any_value_changed_is_solved_or_refused(name, data):
    key = data.draw(st.sampled_from(re.findall(r"(?m)^(\w+) = ", sample(name))))
    with suppress(RubricError):
        solution = solution_of(edited(name, **{key: data.draw(VALUES)}))
        assert solution.marked.any() and all(warning.endswith(".") for warning in solution.warnings())
