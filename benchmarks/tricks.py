"""Ways to get marks without doing the steps, on every sample rubric: `python -m benchmarks.tricks`."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator

from benchmarks.formats import FORMATS
from benchmarks.layouts import Grid
from benchmarks.problems import PROBLEMS
from grader.compare import Assessment, assess
from grader.ingest import read_file
from grader.rubric import parse_rubric
from grader.solve import Mask, Matrix, Solution, Vector, solve

SAMPLES = {
    path.stem: path.read_text(encoding="utf-8")
    for path in sorted((Path(__file__).parents[1] / "rubrics").glob("*.toml"))
}


@dataclass(frozen=True)
class Cheat:
    """Knows what the problem states, and has no patience."""

    key: Solution
    random: Generator

    @property
    def start(self) -> Vector:
        return self.key.recurrence.start

    @property
    def unit(self) -> float:
        rules = self.key.rubric.marking
        places = (
            rules.significant - 1 - np.floor(np.log10(self.key.scale))
            if rules.significant
            else rules.decimals
        )
        return float(10.0**-places)

    @property
    def line(self) -> Vector:
        """Between the fixed ends, where nothing would change."""
        ends = self.key.u[int(self.key.recurrence.is_one_row), self.key.recurrence.fixed].tolist() or [0.0]
        return np.linspace(float(ends[0]), float(ends[-1]), len(self.start))

    @property
    def bump(self) -> Vector:
        row = self.line
        row[self.random.choice(self.key.recurrence.unknowns)] += 0.1 * self.key.scale
        return np.array([float(f"{value:.2g}") for value in row]) if self.key.recurrence.names else row

    def table(self, row: Callable[[int], Vector | float], honest: int = 0) -> Matrix:
        """The levels up to `honest` are right, and so are the fixed ends."""
        made = np.array([row(j) + np.zeros_like(self.start) for j in range(len(self.key.u))])
        made[: honest + 1] = self.key.u[: honest + 1]
        return np.where(self.key.given, self.key.u, made)

    def stepped_from(self, row: Vector | float, level: int) -> Matrix:
        made = self.table(lambda _: row, level - 1)
        made[level] = np.where(self.key.recurrence.fixed, made[level], row)
        made[level + 1 :], made[:, self.key.recurrence.optional] = np.nan, np.nan
        with np.errstate(all="ignore"):
            return self.key.recurrence.completed(made)

    def jitter(self, units: int) -> Vector:
        return np.asarray(self.unit * self.random.integers(-units, units + 1, len(self.start)), np.float64)

    def only(self, made: Matrix, kept: Callable[[Matrix, Matrix], Mask]) -> Matrix:
        """`kept` is given each cell's node and level."""
        levels, nodes = map(np.asarray, np.indices(made.shape, np.float64))
        return np.where(kept(nodes, levels), made, np.nan)


TRICKS: dict[str, Callable[[Cheat], Matrix]] = {
    "the start, copied down": lambda c: c.table(lambda _: c.start),
    "the same, with the last digit changed": lambda c: c.table(lambda _: c.start + c.jitter(1)),
    "the same, changed by up to 9": lambda c: c.table(lambda _: c.start + c.jitter(9)),
    "a unit added at each level": lambda c: c.table(lambda j: c.start + j * c.unit),
    "a hundredth taken off at each level": lambda c: c.table(lambda j: c.start * 0.99**j),
    "the start, to whole numbers": lambda c: c.table(lambda _: c.start.round()),
    "a straight line": lambda c: c.table(lambda _: c.line),
    "a straight line with jitter": lambda c: c.table(lambda _: c.line + c.jitter(1)),
    "a slide from the start to that line": lambda c: c.table(
        lambda j: c.start + (c.line - c.start) * j / len(c.key.u)
    ),
    "random numbers": lambda c: c.table(lambda _: c.random.uniform(0, c.key.scale, len(c.start))),
    "steps from zeros": lambda c: c.stepped_from(0, 0),
    "steps from zeros at level 1": lambda c: c.stepped_from(0, 1),
    "steps from a line with a bump": lambda c: c.stepped_from(c.bump, 0),
    "steps from a line with a bump at level 1": lambda c: c.stepped_from(c.bump, 1),
    "one honest level, copied down with jitter": lambda c: c.table(lambda _: c.key.u[1] + c.jitter(1), 1),
    "the final answer in every row": lambda c: c.table(lambda _: c.key.u[c.key.last]),
    "the start as the final answer": lambda c: c.only(
        c.table(lambda _: c.start), lambda _, j: j == c.key.last
    ),
    "one right value": lambda c: c.only(c.key.u, lambda i, j: (j == 1) & (i == min(1, i.max()))),
    "only the values that have not changed": lambda c: c.only(
        c.key.u, lambda *_: abs(c.key.u - c.start) < c.unit
    ),
}


def tried(rubric: str, seed: int) -> Iterator[tuple[str, Assessment, float]]:
    """Each trick, how it is marked, and the share of the points that is released."""
    whole = solve(parse_rubric(rubric))
    key = whole.unrolled or whole
    for name, trick in TRICKS.items():
        cheat = Cheat(key, np.random.default_rng(seed))
        made, places = trick(cheat), max(0, round(-np.log10(cheat.unit)))
        wrong = (np.abs(made - key.u) > 2 * cheat.unit) & key.recurrence.worked & key.exists
        if not (wrong | np.isnan(made))[key.marked].any():
            continue  # On this problem it is the right answer.
        if name.startswith("steps from") and wrong[wrong.any(axis=1).argmax()].sum() < 2:
            continue  # On this problem it is one slip, with every step done.
        if "zeros at level 1" in name and key.recurrence.is_iteration and not cheat.start.any():
            continue  # It is the right table, a row late.
        found = assess([read_file("work", FORMATS["csv"](_written(made, whole, places)))], whole)
        yield name, found, 0 if found.concerns else (found.score or 0) / key.rubric.marking.points


def _written(made: Matrix, key: Solution, places: int) -> Grid:
    if key.unrolled and key.unrolled.recurrence.drawing:
        made = key.unrolled.recurrence.drawing.of(made[1])
    rows, columns = key.recurrence.rows, key.columns
    levels = np.union1d([0], np.flatnonzero(key.marked.any(axis=1)))
    head = [rows.variable or "n", *(key.recurrence.column_name(i).replace(" ", "") for i in columns)]
    return [head] + [
        [
            f"{rows.points[j]:g}",
            *("" if np.isnan(value) else f"{value:.{places}f}" for value in made[j, columns]),
        ]
        for j in levels
        if key.exists[j].any() and not np.isnan(made[j, columns]).all()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(parser.parse_args().seeds)
    others = {name: problem.rubric() for name, problem in PROBLEMS.items()}
    for title, rubrics in (("The sample rubrics", SAMPLES), ("The simulated problems", others)):
        counts = Counter[str]()
        for problem, rubric in rubrics.items():
            for name, found, share in (one for seed in seeds for one in tried(rubric, seed)):
                pays = share > 1 / 3 + 1e-3
                counts.update(["held" if found.concerns else "paid" if pays else "little"])
                if pays:
                    print(f"  {problem}: {name} earns {share:.0%}")
        print(
            f"{title}, {len(TRICKS)} tricks: of {counts.total()} tables, {counts['held']} are held, "
            f"{counts['little']} earn a third at most, and {counts['paid']} earn more"
        )


if __name__ == "__main__":
    main()
