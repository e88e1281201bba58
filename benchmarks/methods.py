"""How well misconceptions are named: `python -m benchmarks.methods [--tables N] [--seed S]`."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from random import Random

from benchmarks.formats import FORMATS
from benchmarks.layouts import LAYOUTS, lay_out
from benchmarks.problems import PROBLEMS, Problem
from benchmarks.students import HABITS, work
from grader.compare import assess
from grader.ingest import read_file
from grader.rubric import parse_rubric
from grader.solve import Solution, solve


def _other(random: Random, right: str, *choices: str) -> str:
    return random.choice([choice for choice in choices if choice != right])


def _wrong_end(problem: Problem, random: Random) -> Problem:
    kind, formula = problem.right
    end = ("value", f"{formula} + {random.choice([0.5, -1, 10])}") if kind == "value" else ("value", "0")
    return replace(problem, right=end)


# Each gives the problem that the student solved in place of the rubric's, or None where it cannot arise.
MISCONCEPTIONS: dict[str, Callable[[Problem, Random], Problem | None]] = {
    "wrong_r": lambda p, random: replace(p, diffusivity=random.choice([p.dx, 0.5, 0.8, 1.1])),
    "in_place": lambda p, _: replace(p, in_place=True) if p.scheme == "explicit" else None,
    "centre_term": lambda p, random: (
        replace(p, extra_centre=p.dt / p.dx**2 * random.choice([1, 2, 4])) if p.scheme == "explicit" else None
    ),
    "wrong_scheme": lambda p, random: replace(
        p, scheme=_other(random, p.scheme, "explicit", "implicit", "crank-nicolson")
    ),
    "wrong_boundary": _wrong_end,
    "wrong_initial": lambda p, random: replace(
        p, initial=random.choice([f"2*({p.initial})", f"{p.initial} + x + 1"])
    ),
    "wrong_corner": lambda p, _: (
        other if (other := replace(p, corner_is_initial=True)).solve()[1] != p.solve()[1] else None
    ),
    "wrong_geometry": lambda p, random: (
        replace(p, geometry=_other(random, p.geometry, "slab", "cylinder", "sphere"))
        if p.geometry != "slab"
        else None
    ),
    "wrong_source": lambda p, random: (
        replace(p, source=random.choice(["0", f"-({p.source})"])) if p.source != "0" else None
    ),
}
_HEAT = [problem for problem in PROBLEMS.values() if not problem.rate]


@cache
def _solution(problem: Problem) -> Solution:
    return solve(parse_rubric(problem.rubric()))


def named(truth: str | None, slips: int, count: int, seed: int) -> Iterator[str | None]:
    """What is named in each of `count` tables that have this misconception, or none."""
    for number in range(count):
        random, solved = Random(f"{seed}/{truth}/{slips}/{number}"), None
        while solved is None:
            problem = random.choice(_HEAT)
            solved = MISCONCEPTIONS[truth](problem, random) if truth else problem
        table = work(solved, random.choice(HABITS), slips, random).table
        grid = lay_out(table, problem, random.choice(LAYOUTS), random)
        error = assess([read_file("work", FORMATS["csv"](grid))], _solution(problem)).method_error
        yield error.name if error else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=60)
    parser.add_argument("--seed", type=int, default=2)
    options = parser.parse_args()
    count, seed = options.tables, options.seed
    for truth in MISCONCEPTIONS:
        alone, slipped = (Counter(named(truth, slips, count, seed)) for slips in (0, 1))
        others = {name: n for name, n in (alone + slipped).items() if name != truth}
        print(
            f"{truth:16} alone {alone[truth] / count:.1%}, with a slip {slipped[truth] / count:.1%}", others
        )
    wrongly = Counter(name for slips in (1, 2, 3) for name in named(None, slips, 4 * count, seed) if name)
    print(
        f"Named in {wrongly.total()} of {12 * count} tables with 1 to 3 slips and nothing else", dict(wrongly)
    )


if __name__ == "__main__":
    main()
