from dataclasses import replace

import pytest

from benchmarks import problems
from benchmarks.formats import FORMATS
from benchmarks.problems import PROBLEMS
from tests.samples import KEY, T, X, as_text, changed, faults, labelled, marked, with_marking

SLIPPED = changed({(4, 2): "0.6008"})
GRID = labelled(SLIPPED)
LONGER = changed({(4, 2): "0.6008"}, as_text(replace(problems.X4, steps=8).solve()))


def transposed(grid):
    return [list(column) for column in zip(*grid, strict=True)]


def text(grid):
    return FORMATS["csv"](grid).decode()


LAYOUTS = {
    "fractions": labelled(SLIPPED, [f"{i}/5" for i in range(6)], [f"{j}/50" for j in range(6)]),
    "other units": labelled(SLIPPED, [f"{20 * i} cm" for i in range(6)], [f"{20 * j} ms" for j in range(6)]),
    "numeric corner": [["0", *X], *GRID[1:]],
    "labels on the right": [[*row[1:], row[0]] for row in GRID],
    "a mistyped label": labelled(SLIPPED, t=["0", "0.02", "0.4", "0.06", "0.08", "0.1"]),
    "a mistyped last label": labelled(SLIPPED, t=[*T[:5], "0.01"]),
    "a label twice": labelled(SLIPPED, t=["0", "0.02", "0.04", "0.04", "0.08", "0.1"]),
    "a label in words": labelled(SLIPPED, t=["initial", *T[1:]]),
    "a blank label": labelled(SLIPPED, ["0", "0.2", "", "0.6", "0.8", "1"]),
    "a remark in a label": labelled(SLIPPED, t=[*T[:5], "0.1 (exact to 4 dp)"]),
    "letters for nodes": labelled(SLIPPED, "ABCDEF"),
    "extra levels": labelled(LONGER, t=[round(0.02 * j, 2) for j in range(9)]),
    "extra levels, bare, upward": LONGER[::-1],
    "extra columns": [
        [*GRID[0], "exact", "error"],
        *([*row, "0.31", f"0.00{n}7"] for n, row in enumerate(GRID[1:])),
    ],
    "extra columns in another language": [
        [*GRID[0], "virhe"],
        *([*row, f"0.{n * n}7"] for n, row in enumerate(GRID[1:])),
    ],
    "reversed and bare": [row[::-1] for row in SLIPPED],
    "inner nodes, bare": [row[1:-1] for row in SLIPPED],
    "long form with everything": [["i", "j", "x", "t", "U", "exact"]]
    + [
        [str(i), str(j), X[i], T[j], SLIPPED[j][i], f"{float(KEY[j][i]) + 0.003:.4f}"]
        for j in range(6)
        for i in range(6)
    ],
    "long form without a header": [[T[j], X[i], SLIPPED[j][i]] for j in range(6) for i in range(6)],
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("turn", [list, transposed], ids=["down", "across"])
def test_each_layout_is_marked_like_the_plain_one(name, turn):
    assessment = marked(turn(LAYOUTS[name]))
    assert (faults(assessment), assessment.concerns) == ({(4, 2): "copying"}, ())


@pytest.mark.parametrize("labels", [T, list("012345"), list("123456"), None])
@pytest.mark.parametrize("skipped", [1, 3, 5])
def test_a_skipped_level_is_missing_and_later_rows_do_not_shift(labels, skipped):
    grid = labelled(KEY, t=labels) if labels else list(KEY)
    del grid[skipped + bool(labels)]
    assert faults(marked(grid)) == {(i, skipped): "missing" for i in range(1, 5)}


@pytest.mark.parametrize(
    "work",
    [
        text(GRID[:4]) + "\nPage 2\n\n" + text(GRID[:1] + GRID[4:]),
        text(GRID[:4]) + text(GRID[:1] + GRID[4:]),
        text(GRID[:4]) + "continued\n" + text(GRID[4:]),
        text(SLIPPED[:3]) + "continued\n" + text(SLIPPED[3:]),
        text([row[:4] for row in GRID]) + "\n" + text([row[:1] + row[4:] for row in GRID]),
        text(GRID) + "\n" + text(GRID),
        "Exact solution\n" + text(labelled(changed({(2, 2): "0.1199"}))) + "\nMy table\n" + text(GRID),
        "The matrix A\n"
        + text(
            [
                ["0", "0.5", "0", "0"],
                ["0.5", "0", "0.5", "0"],
                ["0", "0.5", "0", "0.5"],
                ["0", "0", "0.5", "0"],
            ]
        )
        + "\nAnswer\n"
        + text(GRID),
    ],
    ids=["next page", "header again", "no second header", "bare", "by columns", "twice", "exact", "matrix"],
)
def test_several_tables_make_one_answer(work):
    assessment = marked(work)
    assert (faults(assessment), assessment.concerns) == ({(4, 2): "copying"}, ())


@pytest.mark.parametrize(
    "works",
    [
        [GRID, labelled(KEY)],
        [text(labelled(KEY)) + "\n" + text(GRID)],
        [text(KEY) + "\n" + text(SLIPPED)],
        [text(KEY) + text(SLIPPED)],
        [[[*left, "", *right] for left, right in zip(labelled(KEY), GRID, strict=True)]],
    ],
    ids=["two files", "stacked", "bare", "bare with no gap", "side by side"],
)
def test_tables_that_disagree_go_to_a_person(works):
    assessment = marked(*works)
    assert faults(assessment) == {(4, 2): "unsure"}
    assert "two tables disagree" in str(assessment.concerns[0])


@pytest.mark.parametrize(
    "work",
    [
        [KEY[5]],
        [KEY[5][1:-1]],
        [X, KEY[5]],
        [["x", "U", "exact"], *([x, u, "0.3"] for x, u in zip(X, KEY[5], strict=True))],
        [[u] for u in KEY[5]],
    ],
)
def test_the_last_level_may_stand_alone(work):
    assert marked(work, rubric=with_marking("levels = [5]")).score == 24


@pytest.mark.parametrize("labels", [True, False])
def test_every_tenth_level_is_placed(labels):
    problem = replace(problems.X4, dt=0.002, steps=50)
    table = as_text(problem.solve()[::10])
    rubric = problem.rubric("levels = [10, 20, 30, 40, 50]")
    assert marked(labelled(table, t=problem.t[::10]) if labels else table, rubric=rubric).score == 100


def test_values_in_the_wrong_cells_are_not_moved_to_the_right_ones():
    assert set(faults(marked(changed({(2, 5): "0.4454", (3, 5): "0.2514"})))) == {(2, 5), (3, 5)}


def test_labels_that_contradict_their_values_go_to_a_person():
    assert "labels" in str(marked(labelled(KEY, X[::-1])).concerns[0])


def test_a_table_on_another_grid_needs_review_and_has_no_score():
    other = replace(problems.X4, nodes=5, dx=0.25, dt=0.03125, steps=2)
    assessment = marked(labelled(as_text(other.solve()), other.x, other.t))
    assert assessment.score is None
    assert "fits the rubric's 6 levels of 6 nodes" in str(assessment.concerns[0])


def test_a_value_that_stands_only_in_the_working_is_not_charged_as_missing():
    assessment = marked(labelled(changed({(2, 5): ""})), "so the middle value is = 0.2514")
    assert (faults(assessment), assessment.score) == ({(2, 5): "unsure"}, 24)


def test_a_comma_may_group_thousands():
    problem = replace(
        problems.X4, initial="1250", left=("value", "1250"), right=("value", "1850"), steps=2, decimals=0
    )
    assert (
        marked(
            FORMATS["tsv"]([[f"{v:,.0f}" for v in level] for level in problem.solve()]),
            rubric=problem.rubric(),
        ).score
        == 100
    )


def test_euler_is_found_among_its_slopes_and_the_exact_solution():
    problem = PROBLEMS["linear Euler"]
    y = [level[0] for level in problem.solve()]
    rows = [[n, t, y[n], t - 2 * y[n], y[n + 1], y[n] + 0.01] for n, t in enumerate(problem.t[:-1])]
    grid = [["n", "t", "y(n)", "f", "y(n+1)", "exact"], *as_text(rows)]
    assessment = marked(grid, rubric=problem.rubric())
    assert (assessment.score, assessment.concerns) == (100, ())
