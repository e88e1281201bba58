"""The ways in which students lay a table out: which way it runs, how it is labelled, and what is left off."""

from collections.abc import Callable
from random import Random

from benchmarks.students import Problem

Grid = list[list[str]]

LAYOUTS = (
    "coordinates",
    "named",
    "from 0",
    "from 1",
    "two labels",
    "underneath",
    "bare",
    "time only",
    "long form",
)

_Labeller = Callable[[str, int, float], str]
_LABELS: dict[str, list[_Labeller]] = {
    "coordinates": [lambda _, k, at: f"{at:g}"],
    "named": [lambda name, k, at: f"{name}={at:g}"],
    "from 0": [lambda _, k, at: str(k)],
    "from 1": [lambda name, k, at: f"{name.upper()}{k + 1}"],
    "two labels": [lambda _, k, at: str(k), lambda _, k, at: f"{at:g}"],
    "underneath": [lambda _, k, at: f"{at:g}", lambda _, k, at: str(k)],
    "bare": [],
    "time only": [lambda _, k, at: f"{at:.3f}"],
}


def lay_out(table: Grid, problem: Problem, layout: str, random: Random) -> Grid:
    """The table in this layout; its direction and its free omissions are chosen at random."""
    nodes = problem.computed if random.random() < 0.3 else list(range(len(problem.x)))
    levels = list(range(random.random() < 0.2, len(problem.t)))
    x, t = problem.x, problem.t
    if layout == "long form":
        if random.random() < 0.5:
            return [["i", "j", "U"], *([str(i), str(j), table[j][i]] for j in levels for i in nodes)]
        return [["x", "t", "T"], *([f"{x[i]:g}", f"{t[j]:g}", table[j][i]] for i in nodes for j in levels)]
    if random.random() < 0.3:
        levels.reverse()
    # Without labels, nobody could tell that a symmetric problem had been written backwards.
    if random.random() < 0.1 and (layout not in ("bare", "time only") or table[0] != table[0][::-1]):
        nodes = nodes[::-1]
    labellers = _LABELS[layout]
    body = [[*(label("t", j, t[j]) for label in labellers), *(table[j][i] for i in nodes)] for j in levels]
    corner = [random.choice(["", "t", "time", "t\\x", "Zeit"]), ""][: len(labellers)]
    headers = [[*corner, *(label("x", i, x[i]) for i in nodes)] for label in labellers]
    if len(problem.x) == 1 and labellers:
        headers = [[*["n", "t"][-len(labellers) :], "y"]]
    elif layout == "time only":
        headers = []
    grid = body + headers if layout == "underneath" and len(problem.x) > 1 else headers + body
    return [list(column) for column in zip(*grid, strict=True)] if random.random() < 0.3 else grid
