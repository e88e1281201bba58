"""Plates and boundary-value problems."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks.families.iterations import Length, length_of, rows
from benchmarks.families.pen import Pen, Question
from benchmarks.problems import evaluate
from benchmarks.students import Position, error_in


def solved_at_once(equation: Callable[[int, list[float]], float], count: int, name: str, pen: Pen) -> None:
    """`equation` gives one unknown from the others. A slip is in one equation, or only in the copy."""
    sums = np.array([equation(k, [0] * count) for k in range(count)])
    weights = (
        np.array([[equation(k, unit) for unit in np.eye(count).tolist()] for k in range(count)])
        - sums[:, None]
    )
    values = np.linalg.solve(np.eye(count) - weights, sums)
    if (k := pen.slip) is not None and pen.random.random() < 0.6:
        sums[k], pen.slip = sums[k] + error_in(values[k], pen.decimals, pen.random), None
        values = np.linalg.solve(np.eye(count) - weights, sums)
    for i, value in enumerate(values.tolist()):
        pen.put(1, name, value, i)
    pen.planted = None if k is None else pen.entries[k]


@dataclass(frozen=True)
class Plate:
    """With dx = dy = 1/2."""

    across: int
    up: int
    edges: str
    source: str = "0"
    is_insulated: bool = False
    """On the left."""

    @property
    def places(self) -> tuple[Position, ...]:
        return tuple((i, j) for j in range(1, self.up) for i in range(not self.is_insulated, self.across))

    def edge(self, i: int, j: int) -> float:
        return evaluate(self.edges, x=i / 2, y=j / 2)

    def mean(self, k: int, u: list[float]) -> float:
        i, j = self.places[k]
        four = (abs(i - 1), j), (i + 1, j), (i, j - 1), (i, j + 1)
        total = sum(u[self.places.index(at)] if at in self.places else self.edge(*at) for at in four)
        return (total - evaluate(self.source, x=i / 2, y=j / 2) / 4) / 4

    def swept(self, omega: float | None, length: Length, pen: Pen) -> None:
        across, up = (pen.random.choice([1, -1]) for _ in "xy")
        order = sorted(
            range(len(self.places)), key=lambda k: (up * self.places[k][1], across * self.places[k][0])
        )
        u = [0.0] * len(order)
        for n, k in enumerate(order, 1):
            pen.given(0, f"u{n}", 0, k)
        for j in rows(length, pen):
            known = u if omega else u.copy()
            for n, k in enumerate(order, 1):
                u[k] = pen.put(j, f"u{n}", u[k] + (omega or 1) * (self.mean(k, known) - u[k]), k)

    def question(self, scheme: str = "direct", omega: float | None = None, length: Length = 0) -> Question:
        fixed = f'{{ value = "{self.edges}" }}'
        left = '{ gradient = 0, stencil = "ghost" }' if self.is_insulated else fixed
        rubric = (
            f'[problem]\nequation = "poisson"\ndomain = [[0, {self.across / 2}], [0, {self.up / 2}]]\n'
            f'source = "{self.source}"\nleft = {left}\nright = {fixed}\nbottom = {fixed}\ntop = {fixed}\n'
            f'[method]\nscheme = "{scheme}"\ndx = 0.5\n' + f"omega = {omega}\n" * (scheme == "sor")
        )
        work = (
            partial(self.swept, omega, length)
            if length
            else partial(solved_at_once, self.mean, len(self.places), "u")
        )
        return Question(
            rubric + length_of(length) * bool(length), work, 3, None, self.places, not length, self.edge
        )


def _line(p: str, q: str, r: str, nodes: int, gradient: float | None) -> Question:
    """y'' = p y' + q y + r on [0, 1], from y = 1, to y = 2 or to that gradient."""
    h, count = 1 / (nodes - 1), nodes - 1 - (gradient is None)

    def value(k: int, inner: list[float]) -> float:
        y = [1, *inner, 2 if gradient is None else inner[-2] + 2 * h * gradient]
        slope, own, rest = (evaluate(term, x=(k + 1) * h) for term in (p, q, r))
        return (y[k] + y[k + 2] - slope * h * (y[k + 2] - y[k]) / 2 - h * h * rest) / (2 + h * h * own)

    right = "value = 2" if gradient is None else f'gradient = {gradient}, stencil = "ghost"'
    return Question(
        f'[problem]\nequation = "bvp"\nsecond_derivative = "({p})*dy + ({q})*y + {r}"\ndomain = [0, 1]\n'
        f'left = {{ value = 1 }}\nright = {{ {right} }}\n[method]\nscheme = "direct"\ndx = "1/{nodes - 1}"',
        partial(solved_at_once, value, count, "y"),
        places=tuple((i, 0) for i in range(1, count + 1)),
        is_at_once=True,
    )


SMALL = Plate(3, 3, "20 + 31*x*x + 7*y^3 - 11*x*y")
SQUARE = Plate(4, 4, "10*x*y + 25*y^4", "-9*x")
INSULATED = Plate(3, 4, "100*y^3/8 - 9*x*x", "3", is_insulated=True)
PLATES = {
    "two by two": SMALL.question(),
    "three by three": SQUARE.question(),
    "insulated": INSULATED.question(),
}
SWEEPS = {
    "jacobi": SMALL.question("jacobi", None, 4),
    "gauss-seidel": SQUARE.question("gauss-seidel", 1, 3),
    "sor": INSULATED.question("sor", 1.2, 3),
    "gauss-seidel, until": SMALL.question("gauss-seidel", 1, 0.05),
}
LINES = {
    "fixed ends": _line("3", "-2*x", "14*x - 8", 6, None),
    "a gradient": _line("-x", "4", "9*cos(x)", 5, -1.5),
}
