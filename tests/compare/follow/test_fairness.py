"""One mistake costs once, and doubt costs nothing: on random problems, solved without the grader's solver."""

import math
from dataclasses import replace
from random import Random

import pytest

from benchmarks.problems import PROBLEMS, X4, Problem
from benchmarks.students import HABITS, work
from tests.samples import CARRIED, as_text, changed, faults, labelled, marked, with_marking

SEEDS = [*range(20, 45), 74]


class Case:
    """A problem, and the nodes and levels that are asked for and handed in."""

    def __init__(self, seed, whole=False):
        self.random = random = Random(seed)
        base = random.choice(list(PROBLEMS.values()))
        dt = round(base.dt * random.choice([0.5, 0.8, 1]), 6)
        self.problem = problem = replace(base, dt=dt, steps=random.randint(4, 8))
        self.nodes, self.levels = list(range(problem.nodes)), list(range(problem.steps + 1))
        self.rules = []
        if not whole and not problem.rate and random.random() < 0.5:
            self.nodes = sorted(random.sample(problem.computed, random.randint(1, 3)))
            self.rules.append(f"nodes = {self.nodes}")
        if not whole and random.random() < 0.3:
            self.levels = [*self.levels[:-1:2], problem.steps]
            self.rules.append(f"levels = {self.levels}")
        self.cells = [(i, j) for j in self.levels[1:] for i in self.nodes if i in problem.computed]

    def marked(self, table, *rules):
        problem = self.problem
        head = ["t", *(f"x={problem.x[i]}" if problem.nodes > 1 else "y" for i in self.nodes)]
        rows = [[str(problem.t[j]), *(table[j][i] for i in self.nodes)] for j in self.levels]
        return marked([head, *rows], rubric=problem.rubric("\n".join([*self.rules, *rules])))

    def share(self, assessment):
        key = assessment.method
        return 100 / key.marked.sum() + 0.01

    def worked(self, slips):
        return work(self.problem, self.random.choice(HABITS), slips, self.random).table


def check_flawless(seed):
    case = Case(seed)
    found = case.marked(case.worked(0))
    assert (found.score, found.concerns) == (100, ())


def check_one_slip(seed):
    case = Case(seed)
    found = case.marked(case.worked(1))
    assert found.concerns if found.score is None else found.score >= 100 - case.share(found), faults(found)


def check_a_blank(seed):
    case = Case(seed)
    table = case.worked(case.random.randrange(3))
    whole, blanked = case.marked(table), case.marked(changed({case.random.choice(case.cells): ""}, table))
    if whole.score is not None and blanked.score is not None:
        assert blanked.score >= whole.score - 2 * case.share(whole), (faults(whole), faults(blanked))


def check_doubt(seed):
    case = Case(seed)
    table, rules = (
        case.worked(case.random.randrange(3)),
        f"credit = {{ carried = {case.random.choice([1, 0.5])} }}",
    )
    smudged = changed({case.random.choice(case.cells): "0.#"}, table)
    clear, doubted = case.marked(table, rules), case.marked(smudged, rules)
    if clear.score is not None and doubted.score is not None:
        assert doubted.score >= clear.score, (faults(clear), faults(doubted))


@pytest.mark.parametrize("check", [check_flawless, check_one_slip, check_a_blank, check_doubt])
def test_the_rules_hold_on_random_rubrics(check):
    for seed in SEEDS:
        check(seed)


def solved_with(problem, blunders):
    levels = [[value + blunders.get((i, 0), 0) for i, value in enumerate(problem.start())]]
    for j in range(1, problem.steps + 1):
        levels.append(problem.advance(levels[-1], j, {i: by for (i, at), by in blunders.items() if at == j}))
    return as_text(levels)


@pytest.mark.parametrize("scheme", ["explicit", "implicit", "crank-nicolson"])
@pytest.mark.parametrize("cell", [(3, 0), (3, 1), (1, 2)])
def test_a_slip_in_a_node_that_is_not_handed_in_is_charged_once(scheme, cell):
    problem = PROBLEMS[f"x^4, {scheme}"]
    rows = [
        [str(t), level[2]] for t, level in zip(problem.t, solved_with(problem, {cell: 0.03}), strict=True)
    ]
    found = marked([["t", "x=0.4"], *rows], rubric=problem.rubric("nodes = [2]"))
    assert (found.score, found.concerns) == (87.5, ())
    [slip] = [cell.position for cell in found.cells if cell.verdict == "slip"]
    assert {cell.origins for cell in found.cells if cell.verdict == "carried"} == {(slip,)}


def test_invented_numbers_in_one_node_are_not_excused_as_an_unseen_slip():
    rows = zip(X4.t, ["0.0256", "0.0811", "0.0934", "0.2218", "0.2675", "0.2802"], strict=True)
    found = marked([["t", "x=0.4"], *([str(t), u] for t, u in rows)], rubric=X4.rubric("nodes = [2]"))
    assert list(faults(found).values()).count("carried") == 0


@pytest.mark.parametrize("cell", [(2, 3), (1, 7)])
def test_a_blank_at_a_wrong_implicit_equation_costs_only_itself(cell):
    problem = PROBLEMS["x^4, implicit"]
    table = changed({cell: ""}, solved_with(problem, {cell: 0.05}))
    found = marked(labelled(table, problem.x, problem.t), rubric=problem.rubric())
    assert [one.position for one in found.cells if one.cost] == [cell]
    assert found.cell((cell[0] + 1, cell[1])).origins == (cell,)


def test_what_follows_from_an_unsure_cell_keeps_its_credit():
    table = labelled(changed({(4, 2): "0.6?08", **CARRIED}))
    assert marked(table, rubric=with_marking("credit = { carried = 0 }")).score == 24


def test_a_problem_that_is_lopsided_only_in_between_has_no_free_half():
    source = "(x if 0.17 < t < 0.2 else 0)"
    problem = Problem("explicit", "sin(pi*x)", steps=120, source=source)
    half = labelled([level[:3] for level in as_text(problem.solve())], problem.x[:3], problem.t)
    assert marked(half, rubric=problem.rubric()).score == pytest.approx(50, abs=0.5)


@pytest.mark.parametrize(
    ("base", "t", "y", "used", "time"),
    [(1, 2, 1, (0, 1), None), (2, 2, 1, (0, 1), None), (2, 1, 1, (0, 1), None), (2, 3, 2, None, 0.75)],
)
def test_a_wrong_neighbour_in_an_euler_step_is_named(base, t, y, used, time):
    problem = Problem("explicit", "1.3", nodes=1, dt=0.25, steps=3, rate="sin(t + 1) - y^2/3")
    values = [level[0] for level in problem.solve()]
    values[3] = values[base] + 0.25 * (math.sin(0.25 * t + 1) - values[y] ** 2 / 3)
    rows = [[str(at), f"{value:.4f}"] for at, value in zip(problem.t, values, strict=True)]
    diagnosis = marked([["t", "y"], *rows], rubric=problem.rubric()).cell((0, 3)).diagnosis
    assert (diagnosis.cause, diagnosis.used, diagnosis.time) == ("wrong_neighbour", used, time)
