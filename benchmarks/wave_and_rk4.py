"""Simulated students on the wave equation and RK4: `python -m benchmarks.wave_and_rk4 [--students N]`."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from benchmarks.formats import FORMATS
from benchmarks.layouts import LAYOUTS, lay_out
from benchmarks.problems import Level, evaluate
from benchmarks.shares import print_shares
from benchmarks.students import HABITS, work
from grader.compare import Assessment, assess
from grader.ingest import read_file
from grader.rubric import parse_rubric
from grader.solve import solve


@dataclass(frozen=True, kw_only=True)
class _Stepped:
    dt: float
    steps: int = 5
    decimals: int = 4

    @property
    def t(self) -> Level:
        return [round(j * self.dt, 10) for j in range(self.steps + 1)]

    def places(self, value: float) -> int:
        return self.decimals

    def _method_and_marking(self, scheme: str, method: str, marking: str) -> str:
        return (
            f'[method]\nscheme = "{scheme}"\ndt = {self.dt}\nsteps = {self.steps}\n{method}\n'
            f"[marking]\ndecimals = {self.decimals}\n{marking}\n"
        )


@dataclass(frozen=True, kw_only=True)
class Wave(_Stepped):
    """A string from 0 to 1, solved node by node."""

    initial: str
    rate: str = "0"
    speed: float = 1
    nodes: int = 6
    left: str = "0"
    right_is_free: bool = False
    # The rest are the student's, and never in the rubric.
    first_share: float = 0.5
    power: int = 2
    before_last: float = 1

    @property
    def x(self) -> Level:
        return [round(i / (self.nodes - 1), 10) for i in range(self.nodes)]

    @property
    def computed(self) -> list[int]:
        return list(range(1, self.nodes - (not self.right_is_free)))

    def rubric(self, marking: str = "", method: str = "") -> str:
        right = 'gradient = 0, stencil = "ghost"' if self.right_is_free else "value = 0"
        return (
            f'[problem]\nequation = "wave"\nspeed = {self.speed}\ndomain = [0, 1]\n'
            f'initial = "{self.initial}"\ninitial_rate = "{self.rate}"\n'
            f'left = {{ value = "{self.left}" }}\nright = {{ {right} }}\n'
        ) + self._method_and_marking("explicit", f"dx = {self.x[1]}\n{method}", marking)

    def start(self) -> Level:
        return self._with_ends([evaluate(self.initial, x=self.x[i]) for i in self.computed], 0)

    def next_level(
        self, levels: list[Level], blunder: dict[int, float], keep: Callable[[float], float]
    ) -> Level:
        ratio, u = (self.speed * self.dt / self.x[1]) ** self.power, [*levels[-1], levels[-1][-2]]

        def value(i: int) -> float:
            bend = ratio * (u[i - 1] - 2 * u[i] + u[i + 1])
            if len(levels) == 1:
                return u[i] + self.dt * evaluate(self.rate, x=self.x[i]) + self.first_share * bend
            return 2 * u[i] - self.before_last * levels[-2][i] + bend

        return self._with_ends([value(i) + blunder.get(i, 0) for i in self.computed], len(levels) * self.dt)

    def _with_ends(self, computed: Level, t: float) -> Level:
        return [round(u, 11) + 0.0 for u in [evaluate(self.left, t=t), *computed, 0][: self.nodes]]


@dataclass(frozen=True, kw_only=True)
class RungeKutta(_Stepped):
    rate: str
    initial: float
    stages_hold_dt: bool = True
    """Whether the student writes each k as dt f, or as f."""
    weights: tuple[float, ...] = (1, 2, 2, 1)

    @property
    def x(self) -> Level:
        return [0]

    @property
    def computed(self) -> list[int]:
        return [0]

    def rubric(self, marking: str = "") -> str:
        problem = f'[problem]\nequation = "ode"\nrate = "{self.rate}"\ninitial = {self.initial}\n'
        return problem + self._method_and_marking("rk4", "", marking)

    def start(self) -> Level:
        return [self.initial]

    def next_level(
        self, levels: list[Level], blunder: dict[int, float], keep: Callable[[float], float]
    ) -> Level:
        [y], t, h = levels[-1], self.t[len(levels) - 1], self.dt
        inside, outside = (h, 1.0) if self.stages_hold_dt else (1.0, h)
        stages = [0.0]
        for part in (0, 0.5, 0.5, 1):
            stages.append(
                keep(inside * evaluate(self.rate, t=t + part * h, y=y + part * outside * stages[-1]))
            )
        mean = sum(weight * k for weight, k in zip(self.weights, stages[1:], strict=True)) / sum(self.weights)
        return [y + outside * mean + blunder.get(0, 0)]


WAVES = {
    "plucked": Wave(initial="x^2*(1 - x)*7", dt=0.1),
    "Courant number 1": Wave(initial="sin(pi*x) + x*(1 - x)^2", speed=2, dt=0.1),
    "symmetric": Wave(initial="sin(pi*x)", nodes=9, dt=0.1),
    "struck": Wave(initial="x*(1 - x)", rate="3*x*sin(pi*x)", dt=0.15, steps=7),
    "driven": Wave(initial="x*(1 - x)", left="sin(3*t)", speed=1.3, dt=0.09),
    "free end": Wave(initial="20*sin(x*pi/2)", rate="x", right_is_free=True, dt=0.16, decimals=3),
    "forward start": Wave(initial="sin(pi*x)*(1 + x)", rate="x*(1 - x)", dt=0.12, first_share=0),
}
RUNGE_KUTTAS = {
    "linear": RungeKutta(rate="y - t^2 + 1", initial=0.5, dt=0.2, steps=10),
    "decay": RungeKutta(rate="-2*y + t^3*exp(-2*t)", initial=1, dt=0.1, decimals=6, stages_hold_dt=False),
    "logistic": RungeKutta(rate="y*(1 - y/2)", initial=0.3, dt=0.5, steps=8),
    "short": RungeKutta(rate="t + y^2", initial=1, dt=0.1, steps=3),
    "long steps": RungeKutta(rate="-0.07*(y - 20)", initial=95, dt=2, decimals=3, stages_hold_dt=False),
}


def graded(
    problems: Mapping[str, Wave | RungeKutta], slips: int, students: int, seed: int
) -> Iterator[tuple[str, frozenset[tuple[int, int]], Assessment]]:
    """Who each student is, their planted slips, and their marks."""
    keys = {name: solve(parse_rubric(problem.rubric())) for name, problem in problems.items()}
    for student in range(students):
        random = Random(f"{seed}/{slips}/{student}")
        name, habit, layout = (random.choice(list(choices)) for choices in (problems, HABITS, LAYOUTS))
        done = None
        while done is None:
            with suppress(ArithmeticError):  # Nobody carries on with a slip that makes the values blow up.
                done = work(problems[name], habit, slips, random)
        data = FORMATS["csv"](lay_out(done.table, problems[name], layout, random))
        found = assess([read_file("work.csv", data)], keys[name])
        yield f"student {student}: {name}; {habit}; {layout}", done.slips, found


def is_exact(planted: frozenset[tuple[int, int]], found: Assessment) -> bool:
    charged = {cell.position for cell in found.cells if cell.cost}
    return charged == planted and not (found.concerns or found.method_error)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=4242)
    options = parser.parse_args()
    for title, problems in (("Wave", WAVES), ("RK4", RUNGE_KUTTAS)):
        for slips, measure in ((0, "flawless tables with full marks"), (1, "only the planted slip charged")):
            outcomes = graded(problems, slips, options.students, options.seed)
            counts = Counter(all=options.students, exact=sum(is_exact(*one[1:]) for one in outcomes))
            print_shares(counts, (f"{title}: {measure}", "exact", "all"))


if __name__ == "__main__":
    main()
