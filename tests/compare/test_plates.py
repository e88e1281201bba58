"""Chapra's heated plate, whose nine values are sevenths, in the forms that it is written in."""

import re

import numpy as np
import pytest

from tests.samples import faults, marked, sample

PLATE = sample("laplace")
UPRIGHT = np.array(
    [[550 / 7, 8525 / 112, 975 / 14], [7075 / 112, 56.25, 5875 / 112], [300 / 7, 3725 / 112, 475 / 14]]
)


def drawn(grid):
    return "".join("  ".join(f"{value:.3f}" for value in row) + "\n" for row in grid)


def listed(values, between="\n"):
    return between.join(f"u{n} = {value:.3f}" for n, value in enumerate(values, 1))


FORMS = {
    "y upward": drawn,
    "y downward": lambda grid: drawn(grid[::-1]),
    "x downward": lambda grid: drawn(grid[::-1].T),
    "with its edges": lambda grid: (
        "    100 100 100\n"
        + "".join(f"75  {line}  50\n" for line in drawn(grid).splitlines())
        + "    0 0 0\n"
    ),
    "from the top left": lambda grid: listed(grid.ravel()),
    "from the bottom right": lambda grid: listed(grid.ravel()[::-1], ", "),
    "by columns": lambda grid: listed(grid.T.ravel()),
    "to and fro": lambda grid: listed([*grid[0], *grid[1, ::-1], *grid[2]]),
    "as an array": lambda grid: str(grid[::-1].ravel().round(3).tolist()),
    "by coordinates": lambda grid: "".join(
        f"T({i + 1},{3 - y}) = {v:.3f}\n" for (y, i), v in np.ndenumerate(grid)
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_plate_is_found_any_way_round_and_a_slip_is_placed_by_x_and_y(form):
    found = marked(FORMS[form](UPRIGHT), rubric=PLATE)
    assert (found.score, found.concerns) == (10, ())
    found = marked(FORMS[form](UPRIGHT + np.array([[0, 0, 0], [0, 0, 0], [0, 0, 1]])), rubric=PLATE)
    assert (faults(found), found.concerns) == ({(3, 1): "digit"}, ())


def test_two_values_that_have_changed_places_are_not_forgiven_as_a_numbering():
    grid = UPRIGHT.copy()
    grid[2, :2] = grid[2, 1::-1].copy()
    assert set(faults(marked(drawn(grid), rubric=PLATE))) == {(1, 1), (2, 1)}


def test_half_of_a_symmetric_plate_is_enough():
    """With 75 on both sides, the values are those of the plate and a quarter of the edge's effect more."""
    more = 25 * np.array([[1 / 14, 3 / 16, 3 / 7], [11 / 112, 1 / 4, 59 / 112], [1 / 14, 3 / 16, 3 / 7]])
    found = marked(listed((UPRIGHT + more)[:, :2].ravel()), rubric=PLATE.replace("value = 50", "value = 75"))
    assert (found.score, found.concerns) == (10, ())


def test_one_node_may_be_all_that_is_asked():
    assert marked("u(2,2) = 56.25", rubric=sample("laplace", "levels = [2]\nnodes = [2]")).score == 10


def test_a_plane_satisfies_most_equations_of_a_large_plate_but_is_not_released():
    plane = 20 + 3.217 * np.arange(7)[None] + 6.113 * np.arange(7)[::-1, None]
    assert marked(drawn(plane), rubric=PLATE.replace("dx = 1", "dx = 0.5")).concerns


def test_a_vector_aligned_in_latex():
    lines = (",".join(f"{value:.6f}" for value in row) for row in UPRIGHT)
    found = marked("u=&\\\\\n[&" + ",\\\\\n&".join(lines) + "]^T", rubric=PLATE)
    assert (found.score, found.concerns) == (10, ())


def test_an_edge_held_at_another_value_is_one_misconception():
    found = marked(drawn(UPRIGHT), rubric=PLATE.replace("value = 100", "value = 90"))
    assert (found.method_error.explanation[:28], found.score) == ("You held the top edge at 100", 7.5)


def test_the_last_sweep_alone_is_marked_by_the_convention_that_gives_it():
    rubric = re.sub(r"(?m)^(guess|sweep) = .*", "", sample("liebmann", 'levels = "last"', "until = 0.1"))
    u, change = np.pad(np.zeros((3, 3)), 1, constant_values=((0, 100), (75, 50))), 1
    while change >= 0.1:
        before = u.copy()
        for j, i in np.ndindex(3, 3):
            u[j + 1, i + 1] = (u[j, i + 1] + u[j + 2, i + 1] + u[j + 1, i] + u[j + 1, i + 2]) / 4
        change = np.abs(u - before).max()
    assert marked(listed(u[1:-1, 1:-1].ravel()), rubric=rubric).score == 10
