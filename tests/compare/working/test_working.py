import io

import docx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.problems import PROBLEMS
from grader.ingest.text.expressions import parse_expression
from tests.samples import KEY, X4, T, X, changed, faults, labelled, marked

NOTATIONS = {
    "latex": lambda i, j: f"U_{{{i},{j}}}",
    "point": lambda i, j: f"U_{{{i}.{j}}}",
    "run together": lambda i, j: f"w_{{{i}{j}}}",
    "brackets": lambda i, j: f"U({i},{j})",
    "array": lambda i, j: f"u[{i}, {j}]",
    "time first": lambda i, j: f"u[{j}][{i}]",
    "superscript": lambda i, j: f"T_{i}^{j}",
    "from 1": lambda i, j: f"U({i + 1},{j + 1})",
    "coordinates": lambda i, j: f"u({X[i]}, {T[j]})",
}


def working(name=NOTATIONS["brackets"], times="*", changes=None):
    lines = {
        (i, j): f"{name(i, j)} = 0.5{times}{name(i - 1, j - 1)} + 0.5{times}{name(i + 1, j - 1)}\n"
        f"  = 0.5{times}({KEY[j - 1][i - 1]}) + 0.5{times}({KEY[j - 1][i + 1]})\n  = {KEY[j][i]}"
        for j in range(1, 6)
        for i in range(1, 5)
    }
    for cell, (old, new) in (changes or {}).items():
        assert old in lines[cell]
        lines[cell] = lines[cell].replace(old, new)
    return "\n".join(lines.values())


def problems(assessment):
    return [(fault.cell, str(fault.problem)) for fault in assessment.working.faults]


@pytest.mark.parametrize("name", NOTATIONS)
@pytest.mark.parametrize("times", ["", r" \times "])
def test_sound_steps_in_any_notation_are_marked_without_a_table(name, times):
    assessment = marked(working(NOTATIONS[name], times))
    assert (assessment.working.steps, problems(assessment), assessment.score, assessment.concerns) == (
        20,
        [],
        24,
        (),
    )


@pytest.mark.parametrize(
    ("old", "new", "problem", "marked_text"),
    [
        ("U(2,3) =", "U(2,2) =", "label", "U(2,2)"),
        ("U(3,2)", "U(4,2)", "index", "U(4,2)"),
        ("0.3152", "0.3512", "operand", "0.3512"),
        ("= 0.174", "= 0.147", "arithmetic", "0.147"),
    ],
)
def test_each_problem_is_found_on_its_true_cell_and_costs_nothing(old, new, problem, marked_text):
    assessment = marked(working(changes={(2, 3): (old, new)}), labelled(KEY))
    assert (problems(assessment), assessment.score) == ([((2, 3), problem)], 24)
    assert [token.text for _, token in assessment.working.faults[0].wrong] == [marked_text]


def test_a_wrong_result_is_one_fault_however_far_it_runs():
    changes = {(2, 4): ("= 0.2098", "= 0.2998"), (1, 5): ("(0.2098)\n  = 0.1049", "(0.2998)\n  = 0.1499")}
    assessment = marked(working(changes=changes))
    assert problems(assessment) == [((2, 4), "arithmetic")]
    assert assessment.working.faults[0].reaches == ((1, 5),)
    assert faults(assessment)[1, 5] == "carried"


def test_a_cell_that_the_table_lacks_takes_the_result_of_its_step():
    assessment = marked(labelled(changed({(2, 5): ""})), "U(2,5) = 0.5(0.087) + 0.5(0.4158) = 0.2514")
    assert (faults(assessment), assessment.concerns) == ({}, ())


def test_a_negative_result_ends_its_step():
    rubric = X4.replace('"x^4"', '"-x^4"')
    assessment = marked("U(1,1) = -0.0128\nU(2,1) = -0.0656", rubric=rubric)
    assert (assessment.working.steps, problems(assessment)) == (2, [])


def test_steps_are_read_from_word():
    document = docx.Document()
    paragraph = document.add_paragraph("U")
    paragraph.add_run("1,1").font.subscript = True
    paragraph.add_run(" = 0.5(0) + 0.5(0.0256) = 0.128")
    document.save(file := io.BytesIO())
    assert problems(marked(file.getvalue(), labelled(KEY))) == [((1, 1), "arithmetic")]


@pytest.mark.parametrize(
    "line",
    ["-u_1 + 10u_2 - u_3 = 56", "U(1,1) = 0.5((,3) + 0.5)(", "r = 0.02/0.04 = 0.5", "U(1,1) = " + "(" * 400],
)
def test_what_is_no_step_or_cannot_be_parsed_is_never_blamed(line):
    assert problems(marked(line, labelled(KEY))) == []


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        (r"U_{i,j+1} = r U_{i-1,j} + (1-2r) U_{i,j} + r U_{i+1,j}", None),
        (r"u_j^{n+1} = u_j^n + \lambda (u_{j+1}^n - 2u_j^n + u_{j-1}^n)", None),
        (r"U(i,j) = (U(i-1,j-1) + U(i+1,j-1))/2", None),
        (r"U_{i,j+1} = r U_{i-1,j} + (1-r) U_{i,j} + r U_{i+1,j}", "That is 1 − r"),
        (
            r"U_{i,j+1} = U_{i,j} + \frac{\Delta t}{\Delta x} (U_{i-1,j} - 2U_{i,j} + U_{i+1,j})",
            "not squared",
        ),
        (r"-r U_{i-1,j+1} + (1+2r) U_{i,j+1} - r U_{i+1,j+1} = U_{i,j}", "implicit"),
        (r"U_{i,j+1} = r U_{i-1,j} - r U_{i+1,j}", "does not give"),
    ],
)
def test_the_general_formula_is_checked_with_numbers(formula, said):
    found = marked(formula, labelled(KEY)).working
    assert bool(found.right_formula) == (said is None)
    assert [(fault.cell, said in fault.explanation) for fault in found.faults] == [(None, True)] * bool(said)


def test_the_real_transcripts_have_their_known_faults_and_no_others(examples):
    a, b, notes = (
        marked((examples / "transcripts" / f"{n}.txt").read_bytes())
        for n in ("student-a", "student-b", "lecture-notes")
    )
    assert problems(a) == [((4, 1), "operand"), ((3, 2), "index"), ((4, 2), "index"), ((4, 3), "label")]
    too_low = [(2, 1), (3, 1), (4, 1), (1, 2), (2, 2), (3, 2), (4, 2), (1, 3)]
    operands = [(3, 1), (4, 1), (1, 2), (2, 2), (3, 2), (4, 2), (2, 3), (3, 3)]
    assert set(problems(b)) == {
        *((cell, "label") for cell in too_low),
        *((cell, "operand") for cell in operands),
        ((2, 1), "arithmetic"),
        ((3, 1), "index"),
        ((2, 4), "arithmetic"),
    }
    assert (len(b.working.astray), a.working.astray) == (6, ())
    assert a.working.right_formula and b.working.right_formula
    assert [(fault.chain.place.line, fault.problem) for fault in notes.working.faults] == [(80, "formula")]
    implicit = marked(
        (examples / "transcripts" / "lecture-notes.txt").read_bytes(),
        rubric=X4.replace('= "explicit"', '= "implicit"'),
    )
    assert implicit.working.right_formula.place.line == 80


SUMS = st.recursive(
    st.integers(1, 9).map(str),
    lambda part: st.tuples(part, st.sampled_from("+-*"), part).map(lambda p: f"({''.join(p)})"),
    max_leaves=8,
)


@given(SUMS)
def test_a_sum_has_the_value_that_python_gives_it(text):
    assert parse_expression(text).evaluate() == eval(text)


PIECES = [
    "U_{1,1}",
    "U(9,99)",
    "U_{i,j+1}",
    "U_{i-1,j}",
    "u_1",
    "=",
    "0.5",
    "9^9^9",
    "1e999",
    "(",
    ")",
    "+",
    "/",
    "0",
    "\n",
    "when i=2",
    "for j=1",
    "x=0.2",
    r"\frac",
    "{",
    "}",
    " ",
    "r",
]


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_no_working_changes_the_mark_of_a_flawless_table(text):
    assessment = marked(text + "\nend", labelled(KEY))
    assert assessment.score == 24


@pytest.mark.parametrize(
    "text",
    [
        "U(1,1) = 0.5(0) + 0.5(0.0256) = 0.0128, U(2,1) = 0.5(0.0016) + 0.5(0.1296) = 0.0656",
        "U(1,1) = 0.5(0.0256) = 0.0128 at t = 0.02\nU(2,1) = 0.5(0.0016 + 0.1296) = 0.0656, error = 0.001",
        "U(1,1) = 0.5(0) +\n 0.5(0.0256) = 0.0128\nU_{2,1} &= 0.5(0.0016) \\\\\n&\\quad + 0.5(0.1296) \\\\\n&= 0.0656",
        "U(1,1) = 0,5(0) + 0,5(0,0256) = 0,0128\nU(2,1) = 0,5(0,0016) + 0,5(0,1296) = 0,0656",
        "u₁,₁ = 0.5 x 0.0256 = 0.0128 (4 d.p.)\nU2,1 = 0.5\\*0.1312 => 0.0656 ≈ 0.07",
    ],
    ids=["one line", "remarks", "broken sums", "decimal commas", "notes"],
)
def test_steps_as_people_type_them_give_their_results(text):
    assessment = marked(text, labelled(changed({(1, 1): "", (2, 1): ""})))
    assert (assessment.working.steps, problems(assessment), faults(assessment)) == (2, [], {})


@pytest.mark.parametrize("name", [lambda n: f"y{n}", lambda n: f"y_{n}", lambda n: f"y({n / 10:g})"])
def test_euler_steps_are_marked_by_index_or_by_time(name):
    euler = PROBLEMS["linear Euler"]
    y = [f"{level[0]:.4f}" for level in euler.solve()]
    steps = [f"{name(n + 1)} = {y[n]} + 0.1({n / 10} - 2({y[n]})) = {y[n + 1]}" for n in range(10)]
    assessment = marked("\n".join(steps), rubric=euler.rubric())
    assert (assessment.score, problems(assessment), assessment.concerns) == (100, [], ())
