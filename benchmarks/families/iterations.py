"""Roots, linear iterations and rules of an instructor's own."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from math import exp, sin

from benchmarks.families.pen import Entry, Pen, Question
from benchmarks.problems import evaluate

Length = int | float
"""A number of steps, or the change below which to stop."""


def length_of(length: Length) -> str:
    return f"steps = {length}" if isinstance(length, int) else f"until = {length}"


def rows(length: Length, pen: Pen, first: int = 1) -> Iterator[int]:
    """Until the answers that were computed with change by less than the tolerance."""
    for j in count(first):
        yield j
        if j - first + 1 == length:
            return
        now, before = pen.used[j], pen.used[j - 1]
        if isinstance(length, float) and before and max(abs(now[i] - before[i]) for i in now) < length:
            return
        if j > 40:
            raise OverflowError


def bracketing(f: str, ends: tuple[float, float], length: Length, is_halved: bool, pen: Pen) -> None:
    a, b = ends
    by_first_signs = pen.random.random() < 0.5
    for j in rows(length, pen):
        fa, fb = (pen.kept(evaluate(f, x=pen.given(j, name, end))) for name, end in (("a", a), ("b", b)))
        x = pen.put(j, "x", (a + b) / 2 if is_halved else (a * fb - b * fa) / (fb - fa), 0)
        pen.given(j, "f(x)", value := evaluate(f, x=x))
        replaces_a = value * evaluate(f, x=ends[0] if by_first_signs else a) > 0
        if is_halved and pen.goes_wrong():
            replaces_a, pen.planted = not replaces_a, Entry(j + 1, "a", "", None)
        a, b = (x, b) if replaces_a else (a, x)


def newton(f: str, slope: Callable[[float], float], x: float, length: Length, pen: Pen) -> None:
    pen.given(0, "x", x, 0)
    for j in rows(length, pen):
        x = pen.put(j, "x", x - pen.put(j, "f(x)", evaluate(f, x=x)) / pen.put(j, "f'(x)", slope(x)), 0)


def secant(f: str, first: tuple[float, float], length: Length, pen: Pen) -> None:
    points = [(pen.given(j, "x", x, 0), pen.given(j, "f(x)", evaluate(f, x=x))) for j, x in enumerate(first)]
    for j in rows(length, pen, 2):
        (x0, f0), (x1, f1) = points[-2:]
        x = pen.put(j, "x", x1 - f1 * (x1 - x0) / (f1 - f0) if x1 != x0 else x1, 0)
        points.append((x, pen.put(j, "f(x)", evaluate(f, x=x))))


def fixed_point(g: str, x: float, length: Length, pen: Pen) -> None:
    pen.given(0, "x", x, 0)
    for j in rows(length, pen):
        x = pen.put(j, "x", evaluate(g, x=x), 0)


def sweeps(
    matrix: Sequence[Sequence[float]], right: Sequence[float], omega: float | None, length: Length, pen: Pen
) -> None:
    """Without an `omega`, by Jacobi."""
    x = [pen.given(0, f"x{i + 1}", 0, i) for i in range(len(right))]
    for j in rows(length, pen):
        known = x if omega else x.copy()
        for i, row in enumerate(matrix):
            new = (right[i] - sum(w * known[k] for k, w in enumerate(row) if k != i)) / row[i]
            x[i] = pen.put(j, f"x{i + 1}", x[i] + (omega or 1) * (new - x[i]), i)


def power_method(pen: Pen) -> None:
    u, v = pen.given(0, "u", 1, 0), pen.given(0, "v", 1, 1)
    for j in range(1, 6):
        p, q = pen.put(j, "p", 3.1 * u + 1.3 * v), pen.put(j, "q", 0.7 * u - 1.9 * v)
        size = pen.put(j, "s", (p * p + q * q) ** 0.5)
        u, v = pen.put(j, "u", p / size, 0), pen.put(j, "v", q / size, 1)


def logistic(pen: Pen) -> None:
    x = pen.given(0, "x", 0.23, 0)
    for j in range(1, 8):
        x = pen.put(j, "x", 3.3 * x * (1 - x) + 0.01 * j, 0)


def _root(scheme: str, function: str, initial: object, length: Length) -> str:
    key = "g" if scheme == "fixed-point" else "f"
    return (
        f'[problem]\nequation = "root"\n{key} = "{function}"\ninitial = {initial}\n'
        f'[method]\nscheme = "{scheme}"\n{length_of(length)}'
    )


def _bracketing(scheme: str, f: str, ends: tuple[float, float], length: Length, decimals: int) -> Question:
    work = partial(bracketing, f, ends, length, scheme == "bisection")
    return Question(_root(scheme, f, list(ends), length), work, decimals)


def _linear(scheme: str, omega: float | None, length: Length) -> Question:
    matrix, right = [[10, -1, 2], [-1, 11, -3], [2, -4, 7]], [6.3, 25, -11]
    rubric = f'[problem]\nequation = "linear"\nmatrix = {matrix}\nright_side = {right}\n'
    rubric += f'[method]\nscheme = "{scheme}"\n{length_of(length)}' + f"\nomega = {omega}" * (scheme == "sor")
    return Question(rubric, partial(sweeps, matrix, right, omega, length))


_CUBIC, _COSINE = "x^3 - 2*x - 5", "cos(x) - x*exp(x)"
ROOTS = {
    "bisection": _bracketing("bisection", _CUBIC, (2, 3), 8, 4),
    "bisection, until": _bracketing("bisection", _COSINE, (0, 1.3), 0.005, 5),
    "false position": _bracketing("false-position", _COSINE, (0, 1), 6, 4),
    "newton": Question(
        _root("newton", _CUBIC, 3.5, 5), partial(newton, _CUBIC, lambda x: 3 * x * x - 2, 3.5, 5), 5
    ),
    "newton, until": Question(
        _root("newton", _COSINE, 2, 1e-4),
        partial(newton, _COSINE, lambda x: -sin(x) - (1 + x) * exp(x), 2, 1e-4),
        6,
    ),
    "secant": Question(_root("secant", _CUBIC, [1.5, 3], 5), partial(secant, _CUBIC, (1.5, 3), 5), 5),
    "fixed point": Question(_root("fixed-point", "exp(-x)", 0.1, 8), partial(fixed_point, "exp(-x)", 0.1, 8)),
    "fixed point, until": Question(
        _root("fixed-point", "(2*x + 5)^(1/3)", 9, 1e-3), partial(fixed_point, "(2*x + 5)^(1/3)", 9, 1e-3)
    ),
}
LINEAR = {
    "jacobi": _linear("jacobi", None, 5),
    "gauss-seidel": _linear("gauss-seidel", 1, 4),
    "sor": _linear("sor", 1.25, 5),
    "jacobi, until": _linear("jacobi", None, 0.01),
}
RULES = {
    "power method": Question(
        '[problem]\nequation = "recurrence"\ninitial = { u = 1, v = 1 }\n[problem.rule]\n'
        'u = "p/s"\nv = "q/s"\np = "3.1*u[-1] + 1.3*v[-1]"\nq = "0.7*u[-1] - 1.9*v[-1]"\n'
        's = "sqrt(p^2 + q^2)"\n'
        "[method]\nsteps = 5",
        power_method,
    ),
    "logistic": Question(
        '[problem]\nequation = "recurrence"\ninitial = { x = 0.23 }\n[problem.rule]\n'
        'x = "3.3*x[-1]*(1 - x[-1]) + 0.01*n"\n[method]\nsteps = 7',
        logistic,
    ),
    "secant": Question(
        '[problem]\nequation = "recurrence"\ninitial = { x = [1.5, 3] }\n[problem.rule]\n'
        f'x = "x[-1] - f[-1]*(x[-1] - x[-2])/(f[-1] - f[-2])"\nf = "{_CUBIC}"\n[method]\nsteps = 4',
        partial(secant, _CUBIC, (1.5, 3), 4),
        5,
    ),
}
