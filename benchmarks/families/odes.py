"""ODEs and systems by each scheme, and DuFort-Frankel."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import cos, factorial, pi, sin

from benchmarks.families.pen import Pen, Question
from benchmarks.problems import evaluate

Values = list[float]


@dataclass(frozen=True)
class Ode:
    rates: Mapping[str, str]
    initial: tuple[float, ...]
    h: float
    steps: int

    def f(self, t: float, y: Sequence[float]) -> Values:
        return [evaluate(rate, t=t, **dict(zip(self.rates, y, strict=True))) for rate in self.rates.values()]

    def question(self, method: str, work: Callable[["Ode", Pen], None], decimals: int = 4) -> Question:
        rates = ", ".join(f'{name} = "{rate}"' for name, rate in self.rates.items())
        initial = ", ".join(f"{name} = {value}" for name, value in zip(self.rates, self.initial, strict=True))
        rubric = (
            f'[problem]\nequation = "ode"\nrate = {{ {rates} }}\ninitial = {{ {initial} }}\n'
            f"[method]\n{method}\ndt = {self.h}\nsteps = {self.steps}"
        )
        return Question(rubric, partial(work, self), decimals, lambda j: round(j * self.h, 9))

    def begin(self, pen: Pen) -> Values:
        return [pen.given(0, name, self.initial[i], i) for i, name in enumerate(self.rates)]

    def answers(self, pen: Pen, j: int, y: Sequence[float]) -> Values:
        return [pen.put(j, name, y[i], i) for i, name in enumerate(self.rates)]

    def stage(self, pen: Pen, j: int, letters: str, name: str, values: Sequence[float]) -> Values:
        return [
            pen.put(j, name.format(letter), value) for letter, value in zip(letters, values, strict=False)
        ]


def _moved(y: Sequence[float], weights: Sequence[float], slopes: Sequence[Values]) -> Values:
    return [y[i] + sum(w * k[i] for w, k in zip(weights, slopes, strict=False)) for i in range(len(y))]


def euler(ode: Ode, pen: Pen) -> None:
    y = ode.begin(pen)
    for j in range(1, ode.steps + 1):
        y = ode.answers(pen, j, _moved(y, [ode.h], [list(map(pen.kept, ode.f((j - 1) * ode.h, y)))]))


def backward_euler(ode: Ode, pen: Pen) -> None:
    y = ode.begin(pen)
    for j in range(1, ode.steps + 1):
        new = y
        for _ in range(200):
            new = [(a + b) / 2 for a, b in zip(new, _moved(y, [ode.h], [ode.f(j * ode.h, new)]), strict=True)]
        y = ode.answers(pen, j, new)


def runge_kutta(a: Sequence[Sequence[float]], b: Sequence[float], ode: Ode, pen: Pen) -> None:
    inside, outside = pen.random.choice([(ode.h, 1), (1, ode.h)])
    y = ode.begin(pen)
    for j in range(1, ode.steps + 1):
        stages: list[Values] = []
        for n, row in enumerate(((), *a), 1):
            slope = ode.f((j - 1 + sum(row)) * ode.h, _moved(y, [outside * w for w in row], stages))
            stages.append(ode.stage(pen, j, "klm", f"{{}}{n}", [inside * one for one in slope]))
        y = ode.answers(pen, j, _moved(y, [outside * w for w in b], stages))


def predictor_corrector(ode: Ode, pen: Pen) -> None:
    y = ode.begin(pen)
    for j in range(1, ode.steps + 1):
        first = ode.stage(pen, j, "fg", "{}", ode.f((j - 1) * ode.h, y))
        guess = ode.stage(pen, j, "".join(ode.rates), "{}*", _moved(y, [ode.h], [first]))
        second = ode.stage(pen, j, "fg", "{}*", ode.f(j * ode.h, guess))
        y = ode.answers(pen, j, _moved(y, [ode.h / 2] * 2, [first, second]))


def taylor(ode: Ode, pen: Pen) -> None:
    """Of order 3, for y' = cos t - y^2."""
    [y] = ode.begin(pen)
    for j in range(1, ode.steps + 1):
        t = (j - 1) * ode.h
        one = cos(t) - y * y
        two = -sin(t) - 2 * y * one
        three = -cos(t) - 2 * one * one - 2 * y * two
        terms = [
            pen.put(j, "y" + "'" * n, d) * ode.h**n / factorial(n) for n, d in enumerate((one, two, three), 1)
        ]
        [y] = ode.answers(pen, j, [y + sum(terms)])


def multistep(
    predictor: tuple[int, Values], corrector: tuple[int, Values] | None, ode: Ode, pen: Pen
) -> None:
    """Each formula is how many steps it spans, and its weights from the newest slope."""
    h, y = ode.h, [ode.begin(pen)]
    slopes = [[pen.given(0, "fg"[i], value) for i, value in enumerate(ode.f(0, y[0]))]]
    for j in range(1, ode.steps + 1):
        if j < max(predictor[0], len(predictor[1])):
            stages: list[Values] = []
            for row in RK4[0]:
                stages = stages or [[pen.kept(h * k) for k in ode.f((j - 1) * h, y[-1])]]
                stages.append(
                    [pen.kept(h * k) for k in ode.f((j - 1 + sum(row)) * h, _moved(y[-1], row, stages))]
                )
            new = _moved(y[-1], RK4[1], stages)
        else:
            new = _moved(y[-predictor[0]], [h * w for w in predictor[1]], slopes[::-1])
            if corrector:
                guess = ode.stage(pen, j, "".join(ode.rates), "{}*", new)
                slope = ode.stage(pen, j, "fg", "{}*", ode.f(j * h, guess))
                new = _moved(y[-corrector[0]], [h * w for w in corrector[1]], [slope, *slopes[::-1]])
        y.append(ode.answers(pen, j, new))
        slopes.append(ode.stage(pen, j, "fg", "{}", ode.f(j * h, y[-1])))


def dufort_frankel(pen: Pen) -> None:
    """u_t = u_xx - u + x, from sin(pi x) + x, with an explicit first step."""
    r, dt, x = 0.4, 0.016, [i / 5 for i in range(6)]
    u = [[pen.kept(pen.given(0, "U", sin(pi * at) + at, i)) for i, at in enumerate(x)]]
    for j in range(1, 6):
        now, level = u[-1], [pen.given(j, "U", 0, 0)]
        for i in range(1, 5):
            sides, source = r * (now[i - 1] + now[i + 1]), dt * (x[i] - now[i])
            new = (1 - 2 * r) * now[i] + sides + source
            if j > 1:
                new = ((1 - 2 * r) * u[-2][i] + 2 * sides + 2 * source) / (1 + 2 * r)
            level.append(pen.put(j, "U", new, i))
        u.append([*level, pen.given(j, "U", 1, 5)])


RK4: tuple[list[Values], Values] = ([[0.5], [0, 0.5], [0, 0, 1]], [1 / 6, 1 / 3, 1 / 3, 1 / 6])
_BASHFORTH = 1, [w / 24 for w in (55, -59, 37, -9)]
_MOULTON = 1, [w / 24 for w in (9, 19, -5, 1)]
_MILNE, _SIMPSON = (4, [8 / 3, -4 / 3, 8 / 3]), (2, [1 / 3, 4 / 3, 1 / 3])
GROWTH = Ode({"y": "y - t^2 + 1"}, (0.5,), 0.2, 8)
RICCATI = Ode({"y": "cos(t) - y^2"}, (0.3,), 0.25, 5)
COOLING = Ode({"T": "-0.07*(T - 20)"}, (95,), 2, 5)
SPRING = Ode({"y": "z", "z": "-2*y - 0.3*z + sin(t)"}, (1, 0.5), 0.2, 5)
PREY = Ode({"x": "x*(1.1 - 0.4*y)", "y": "y*(0.3*x - 0.7)"}, (3, 1.5), 0.25, 6)

_THREE_EIGHTHS = 'tableau = { a = [["1/3"], ["-1/3", 1], [1, -1, 1]], b = ["1/8", "3/8", "3/8", "1/8"] }'
ONE_STEP = {
    "implicit": RICCATI.question('scheme = "implicit"', backward_euler),
    "heun": GROWTH.question('scheme = "heun"', predictor_corrector),
    "heun by k": COOLING.question('scheme = "heun"', partial(runge_kutta, [[1]], [0.5, 0.5]), 3),
    "midpoint": RICCATI.question('scheme = "midpoint"', partial(runge_kutta, [[0.5]], [0, 1])),
    "ralston 2/3": GROWTH.question('scheme = "ralston"', partial(runge_kutta, [[2 / 3]], [1 / 4, 3 / 4])),
    "ralston 3/4": RICCATI.question('scheme = "ralston"', partial(runge_kutta, [[3 / 4]], [1 / 3, 2 / 3]), 5),
    "rk4": GROWTH.question('scheme = "rk4"', partial(runge_kutta, *RK4), 6),
    "tableau": RICCATI.question(
        f'scheme = "runge-kutta"\n{_THREE_EIGHTHS}',
        partial(runge_kutta, [[1 / 3], [-1 / 3, 1], [1, -1, 1]], [1 / 8, 3 / 8, 3 / 8, 1 / 8]),
        6,
    ),
    "taylor": RICCATI.question('scheme = "taylor"\norder = 3', taylor, 5),
}
SYSTEMS = {
    "euler": SPRING.question('scheme = "explicit"', euler),
    "implicit": SPRING.question('scheme = "implicit"', backward_euler),
    "heun": PREY.question('scheme = "heun"', predictor_corrector),
    "rk4": SPRING.question('scheme = "rk4"', partial(runge_kutta, *RK4), 5),
    "midpoint": PREY.question('scheme = "midpoint"', partial(runge_kutta, [[0.5]], [0, 1])),
}
MULTISTEP = {
    "adams": GROWTH.question('scheme = "adams"', partial(multistep, _BASHFORTH, _MOULTON), 6),
    "milne": GROWTH.question('scheme = "milne"', partial(multistep, _MILNE, _SIMPSON), 5),
    "two-step": RICCATI.question(
        'scheme = "adams-bashforth"\norder = 2', partial(multistep, (1, [1.5, -0.5]), None)
    ),
    "four-step": PREY.question('scheme = "adams-bashforth"\norder = 4', partial(multistep, _BASHFORTH, None)),
}
DUFORT_FRANKEL = Question(
    '[problem]\nequation = "heat"\ndiffusivity = 1\ndomain = [0, 1]\ninitial = "sin(pi*x) + x"\n'
    'source = "x - u"\nleft = { value = 0 }\nright = { value = 1 }\n'
    '[method]\nscheme = "dufort-frankel"\ndx = 0.2\nr = 0.4\nsteps = 5',
    dufort_frankel,
    times=lambda j: round(0.016 * j, 9),
    places=tuple((i, 0) for i in range(6)),
)
