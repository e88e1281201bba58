from random import Random

import pytest

from benchmarks import problems
from benchmarks.students import HABITS, work
from grader import compare
from tests.samples import CARRIED, changed, labelled, marked


def shared_slips(students):
    return compare.shared_slips({name: compare.wrong_values(cells) for name, cells in students.items()})


@pytest.fixture(scope="module")
def independent():
    random = Random(5)
    tables = (work(problems.X4, random.choice(HABITS), random.randrange(4), random).table for _ in range(300))
    return {f"s{n}": marked(labelled(table)).cells for n, table in enumerate(tables)}


def test_independent_students_are_not_grouped(independent):
    assert len(shared_slips(independent)) <= 1


def test_two_unusual_values_in_common_stand_out_even_in_a_large_class(independent):
    copied = marked(labelled(changed({(4, 2): "0.6008", (2, 0): "0.028"}))).cells
    groups = shared_slips(independent | {"a": copied, "b": copied})
    assert (("a", "b"), ((2, 0), (4, 2))) in [(group.students, group.cells) for group in groups]


def test_carried_cells_are_no_evidence():
    cells = marked(labelled(changed({(4, 2): "0.6008", **CARRIED}))).cells
    assert shared_slips({"a": cells, "b": cells}) == []


def test_the_real_students_share_two_slips(examples):
    students = {
        name: marked((examples / "transcripts" / f"student-{name}.txt").read_bytes()).cells for name in "ab"
    }
    assert [(group.students, group.cells) for group in shared_slips(students)] == [
        (("a", "b"), ((2, 0), (4, 2)))
    ]
