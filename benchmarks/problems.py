"""Problems for simulated students, solved node by node as a textbook does, without the grader's solver."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Level = list[float]
_NEW_SHARE = {"explicit": 0, "implicit": 1, "crank-nicolson": 0.5}


def evaluate(formula: str, **variables: float) -> float:
    names: dict[str, Any] = {"sin": math.sin, "cos": math.cos, "exp": math.exp, "pi": math.pi, **variables}
    return float(eval(formula.replace("^", "**"), names))  # Only ever the literals of the benchmarks.


@dataclass(frozen=True)
class Problem:
    scheme: str
    initial: str
    left: tuple[str, str] = ("value", "0")
    right: tuple[str, str] = ("value", "0")
    """A kind ("value", "ghost" or "one-sided") and its formula."""
    nodes: int = 6
    steps: int = 5
    dx: float = 0.2
    dt: float = 0.016
    geometry: str = "slab"
    source: str = "0"
    decimals: int = 4
    significant: int | None = None
    rate: str | None = None
    """Given for forward Euler, which has one node."""
    # The rest are never the rubric's; they describe a student's misconception.
    diffusivity: float = 1
    extra_centre: float = 0
    in_place: bool = False
    corner_is_initial: bool = False

    def rubric(self, extra: str = "") -> str:
        digits = f"significant = {self.significant}" if self.significant else f"decimals = {self.decimals}"
        problem, dx = f'equation = "ode"\nrate = "{self.rate}"', ""
        if not self.rate:
            left, right = (
                f'{{ value = "{text}" }}'
                if kind == "value"
                else f'{{ gradient = "{text}", stencil = "{kind}" }}'
                for kind, text in (self.left, self.right)
            )
            problem = (
                f'equation = "heat"\ngeometry = "{self.geometry}"\nsource = "{self.source}"\n'
                f"diffusivity = 1\ndomain = [0, {self.x[-1]}]\nleft = {left}\nright = {right}"
            )
            dx = f"dx = {self.dx}\n"
        return (
            f'[problem]\n{problem}\ninitial = "{self.initial}"\n'
            f'[method]\nscheme = "{self.scheme}"\n{dx}dt = {self.dt}\nsteps = {self.steps}\n'
            f"[marking]\npoints = 100\n{digits}\n{extra}\n"
        )

    @property
    def x(self) -> Level:
        return [round(i * self.dx, 10) for i in range(self.nodes)]

    @property
    def t(self) -> Level:
        return [round(j * self.dt, 10) for j in range(self.steps + 1)]

    @property
    def computed(self) -> list[int]:
        """The nodes that are not fixed."""
        fixed = [i for i, (kind, _) in self._ends().items() if kind == "value"]
        return [i for i in range(self.nodes) if i not in fixed]

    def places(self, value: float) -> int:
        if self.significant and abs(value) > 1e-12:
            return self.significant - 1 - math.floor(math.log10(abs(value)))
        return self.decimals

    def start(self) -> Level:
        values = [evaluate(self.initial, x=x) for x in self.x]
        for i, (kind, formula) in self._ends().items():
            if kind == "value" and not self.corner_is_initial:
                values[i] = evaluate(formula, t=0)
        return values

    def advance(self, old: Level, j: int, blunder: dict[int, float] | None = None) -> Level:
        """Level `j`. A `blunder` upsets some nodes' equations, each by enough to move that node so far."""

        def residual(new: Level) -> Level:
            return [self._equation(i, old, new, j) for i in range(self.nodes)]

        zero = np.array(residual([0.0] * self.nodes))
        inverse = np.linalg.inv(np.array([residual(unit.tolist()) - zero for unit in np.eye(self.nodes)]).T)
        for i, size in (blunder or {}).items():
            zero[i] -= size / inverse[i, i]
        return [float(f"{value:.12g}") if abs(value) > 1e-11 else 0.0 for value in inverse @ -zero]

    def next_level(
        self, levels: list[Level], blunder: dict[int, float], keep: Callable[[float], float]
    ) -> Level:
        return self.advance(levels[-1], len(levels), blunder)

    def solve(self, keep: Callable[[float], float] = float) -> list[Level]:
        levels = [list(map(keep, self.start()))]
        for j in range(1, self.steps + 1):
            levels.append(list(map(keep, self.advance(levels[-1], j))))
        return levels

    def _ends(self) -> dict[int, tuple[str, str]]:
        return {} if self.rate else {0: self.left, self.nodes - 1: self.right}

    def _equation(self, i: int, old: Level, new: Level, j: int) -> float:
        before, now = (j - 1) * self.dt, j * self.dt
        if self.rate:
            return new[0] - old[0] - self.dt * evaluate(self.rate, t=before, y=old[0])
        kind, formula = self._ends().get(i, ("inner", ""))
        if kind == "value":
            return new[i] - evaluate(formula, t=now)
        if kind == "one-sided":
            rise = self.dx * evaluate(formula, t=now, u=new[i])
            return new[0] - new[1] + rise if i == 0 else new[i] - new[i - 1] - rise
        share = _NEW_SHARE[self.scheme]
        if self.in_place and i and (i > 1 or self.left[0] != "one-sided"):
            old = [*new[:i], *old[i:]]
        change = share * self._rate_of_change(i, new, now) + (1 - share) * self._rate_of_change(
            i, old, before
        )
        return new[i] - (1 + self.extra_centre) * old[i] - self.dt * change

    def _rate_of_change(self, i: int, u: Level, t: float) -> float:
        dx, x, m = self.dx, i * self.dx, ("slab", "cylinder", "sphere").index(self.geometry)
        below = u[i - 1] if i else u[1] - 2 * dx * evaluate(self.left[1], t=t, u=u[0])
        above = u[i + 1] if i < self.nodes - 1 else u[i - 1] + 2 * dx * evaluate(self.right[1], t=t, u=u[i])
        second = (below - 2 * u[i] + above) / dx**2
        spatial = second + m / x * (above - below) / (2 * dx) if x else (m + 1) * second
        return self.diffusivity * spatial + evaluate(self.source, x=x, t=t)


X4 = Problem("explicit", "x^4", right=("value", "1"), dt=0.02)

_SETTINGS: dict[str, dict[str, Any]] = {
    "x^4": {"initial": "x^4", "right": ("value", "1"), "steps": 7},
    "sine": {"initial": "sin(pi*x)", "nodes": 9, "dx": 0.125, "dt": 0.005},
    "insulated": {
        "initial": "100 - 30*x^2",
        "left": ("value", "20"),
        "right": ("one-sided", "0"),
        "decimals": 2,
    },
    "convective": {
        "initial": "80",
        "left": ("ghost", "2*(u - 20)"),
        "right": ("ghost", "-0.7*u"),
        "dt": 0.012,
        "decimals": 3,
    },
    "driven": {
        "initial": "x*(1.3 - x)",
        "left": ("value", "sin(9*t)"),
        "right": ("value", "0.3"),
        "source": "5*x - 7*t",
    },
    "cylinder": {
        "initial": "30 + 9*x^3",
        "geometry": "cylinder",
        "source": "100",
        "left": ("one-sided", "0"),
        "right": ("value", "30"),
        "significant": 5,
    },
    "sphere": {
        "initial": "50 - 20*x^2",
        "geometry": "sphere",
        "left": ("ghost", "0"),
        "right": ("ghost", "-u"),
        "dt": 0.005,
        "decimals": 3,
    },
}


def _in_scheme(scheme: str, settings: dict[str, Any]) -> Problem:
    """Implicit schemes are set with a longer step, as that is their point."""
    dt = settings.get("dt", Problem.dt) * (1 if scheme == "explicit" else 3)
    return Problem(scheme, **settings | {"dt": round(dt, 10)})


PROBLEMS = {
    f"{name}, {scheme}": _in_scheme(scheme, settings)
    for name, settings in _SETTINGS.items()
    for scheme in _NEW_SHARE
} | {
    "x^4, r = 1/2": X4,
    "linear Euler": Problem("explicit", "1", nodes=1, dt=0.1, steps=10, rate="t - 2*y"),
    "logistic Euler": Problem("explicit", "0.3", nodes=1, dt=0.25, steps=8, rate="y*(1 - y/2)"),
}
