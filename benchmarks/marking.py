"""How well typed work is marked: `python -m benchmarks.marking [--students N] [--seed S]`."""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from benchmarks.formats import FORMATS
from benchmarks.layouts import LAYOUTS, lay_out
from benchmarks.problems import PROBLEMS
from benchmarks.shares import print_shares
from benchmarks.students import HABITS, work
from grader.compare import Assessment, Verdict, assess
from grader.ingest import read_file
from grader.rubric import parse_rubric
from grader.solve import solve


@dataclass(frozen=True)
class Graded:
    description: str
    data: bytes
    planted: frozenset[tuple[int, int]]
    spoilt: frozenset[tuple[int, int]]
    """Honest cells that a slip has moved away from the answer key."""
    assessment: Assessment


def graded_class(students: int, seed: int) -> Iterator[Graded]:
    """Each student's file goes through reading, placing and marking. A quarter of them make no slip."""
    solutions = {name: solve(parse_rubric(problem.rubric())) for name, problem in PROBLEMS.items()}
    keys = {name: problem.solve() for name, problem in PROBLEMS.items()}
    for student in range(students):
        random = Random(f"{seed}/{student}")
        name, habit, layout, form = (random.choice(list(c)) for c in (PROBLEMS, HABITS, LAYOUTS, FORMATS))
        problem, key = PROBLEMS[name], keys[name]
        done = work(problem, habit, random.randrange(4), random)
        data = FORMATS[form](lay_out(done.table, problem, layout, random))
        spoilt = {
            (i, j)
            for j, level in enumerate(done.table)
            for i, text in enumerate(level)
            if done.slips and abs(float(text) - key[j][i]) >= 10 ** -problem.places(key[j][i])
        }
        assessment = assess([read_file(f"work.{form}", data)], solutions[name])
        description = f"student {student}: {name}; {habit}; {layout}; {form}"
        yield Graded(description, data, done.slips, frozenset(spoilt - done.slips), assessment)


def tally(graded: Graded) -> Counter[str]:
    cells = graded.assessment.cells
    charged = {cell.position for cell in cells if cell.verdict in (Verdict.SLIP, Verdict.MISSING)}
    credited = {cell.position for cell in cells if cell.verdict in (Verdict.CORRECT, Verdict.CARRIED)}
    return Counter(
        students=1,
        planted=len(graded.planted),
        found=len(graded.planted & {cell.position for cell in cells if cell.verdict is Verdict.SLIP}),
        carried=len(graded.spoilt),
        credited=len(graded.spoilt & credited),
        invented=len(charged - graded.planted),
        flawless=int(not graded.planted),
        docked=int(not graded.planted and graded.assessment.score != 100),
        held=int(bool(graded.assessment.concerns)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=4242)
    options = parser.parse_args()
    total = sum(map(tally, graded_class(options.students, options.seed)), Counter[str]())
    print_shares(
        total,
        ("Planted slips found", "found", "planted"),
        ("Carried cells credited", "credited", "carried"),
        ("Honest cells charged, per planted slip", "invented", "planted"),
        ("Flawless tables docked", "docked", "flawless"),
        ("Students held for review", "held", "students"),
    )


if __name__ == "__main__":
    main()
