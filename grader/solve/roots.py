"""Ways to find a root. Column 0 is the estimate, x; the bracket and the values of f are its stages."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from grader.rubric import Formula, PowerSeries, RootProblem, Rubric
from grader.solve.block import Matrix
from grader.solve.calculator import calculator_mistakes
from grader.solve.equations import Equation, Equations, block_from, first_row
from grader.solve.iteration import ended, limit_of
from grader.solve.recurrence import Axis, Misconception, Recurrence

_TITLES = {
    "bisection": "Bisection",
    "false-position": "False position",
    "newton": "Newton's method",
    "secant": "The secant method",
    "fixed-point": "Fixed-point iteration",
}
_BRACKETING = ("bisection", "false-position")
_NOT_NEAR_ZERO = 1e-6  # Of f's size at the start.

_Mistake = tuple[str, str, dict[str, Any], str, bool]


def root(rubric: Rubric, problem: RootProblem) -> Recurrence:
    function = problem.g or problem.f
    assert function is not None
    search = _Search(rubric, problem, function, rubric.method.scheme)
    # They agree until a slip has lost the root, after which each goes its own way.
    others = ("start", "b") if search.scheme in _BRACKETING else ()
    return replace(
        search.as_set(), conventions=lambda: [replace(search, compared=c).as_set() for c in others]
    )


@dataclass(frozen=True)
class _Search:
    """As the rubric sets it, or as a student has changed it."""

    rubric: Rubric
    problem: RootProblem
    f: Formula
    scheme: str
    compared: str = "a"
    """What the sign of f at the estimate is compared with, to choose the next bracket."""
    keeps_the_wrong_part: bool = False
    sign: float = -1
    """Of the correction that Newton's method and the secant method add."""
    slope: Literal["right", "first", "inverted"] = "right"

    def as_set(self) -> Recurrence:
        first, scheme = self.problem.initial, self.rubric.method.scheme
        given = 2 if scheme == "secant" else 1
        where = ("between " if scheme in _BRACKETING else "from ") + " and ".join(f"{x:g}" for x in first)
        equation = f"x = {self.f.text}" if self.problem.g else f"{self.f.text} = 0"
        names = self._names()
        recurrence = Recurrence(
            description=f"{_TITLES[scheme]} for {equation}, {where}",
            known_as=frozenset([scheme, *{"secant": ["false-position"]}.get(scheme, [])]),
            symbol="x",
            rows=Axis("iteration", ""),
            columns=Axis("column", "", count=len(names) if self.rubric.marking.columns else 1),
            memory=given,
            names=names,
            stages=tuple(range(1, len(names))),
            stated=[(0, j) for j in range(given)],
            begins=dict.fromkeys(range(len(names)), 1) if scheme in _BRACKETING else {},
            is_iteration=True,
            if_unsolvable="problem.initial: iteration {} overflows or divides by 0; start nearer the root",
            **self._blocks(),
        )
        recurrence = ended(recurrence, self.rubric, given)

        def changed(changes: dict[str, Any]) -> Recurrence:
            return replace(recurrence, **replace(self, **changes)._blocks())

        misconceptions = [
            Misconception.exactly(name, title, partial(changed, changes), why, lapse)
            for name, title, changes, why, lapse in self._mistakes()
        ]
        return replace(
            recurrence, misconceptions=lambda: misconceptions, warnings=partial(self._warnings, recurrence)
        )

    def _names(self) -> tuple[str, ...]:
        return {
            "bisection": ("x", "a", "b", "f"),
            "false-position": ("x", "a", "b", "fa", "fb", "f"),
            "newton": ("x", "f", "df"),
            "secant": ("x", "f"),
            "fixed-point": ("x", "f") if self.problem.f else ("x",),
        }[self.rubric.method.scheme]

    def _blocks(self) -> dict[str, Any]:
        names, first, rule = self._names(), self.problem.initial, self._equations()
        rows = [{**rule, "x": Equation(constant=x)} for x in first]
        if self.scheme in _BRACKETING:
            ends = {end: Equation(constant=x) for end, x in zip("ab", sorted(first), strict=True)}
            rows = [{**ends, "x": ends["a"]}, {**rule, **ends}]
        memory = 2 if self.scheme == "secant" else 1
        blocks = [block_from({n: row[n] for n in names if n in row}, names, memory) for row in (*rows, rule)]
        return {
            "start": first_row(blocks[0]),
            "first_block": blocks[0],
            "block": lambda j: blocks[min(j, len(rows))],
        }

    def _equations(self) -> Equations:
        def value_at(column: str, back: int = 0, f: Formula = self.f, name: str = "f") -> Equation:
            return Equation({}, [(column, back)], lambda _, x: f(x=x), lambda _, x: f"{name} at {x}")

        if self.scheme == "fixed-point":
            return {"x": value_at("x", 1, name="g"), "f": value_at("x", f=self.problem.f or self.f)}
        if self.scheme == "newton":
            slope = Equation({}, [("x", 0)], self._derivative, lambda _, x: f"f′ at {x}")
            return {"x": self._newton(), "f": value_at("x"), "df": slope}
        if self.scheme == "secant":
            return {"x": self._secant(), "f": value_at("x")}
        x = Equation({("a", 0): 0.5, ("b", 0): 0.5}) if self.scheme == "bisection" else self._false_position()
        ends = {end: self._end(end) for end in "ab"}
        return {"x": x, **ends, "fa": value_at("a"), "fb": value_at("b"), "f": value_at("x")}

    def _derivative(self, _: float, x: float) -> float:
        along = PowerSeries((self.problem.initial[0] if self.slope == "first" else x, 1.0))
        return self.f.expanded(along, {"x": along}).terms[1]

    def _newton(self) -> Equation:
        def correction(_: float, f: float, slope: float) -> float:
            above, below = (slope, f) if self.slope == "inverted" else (f, slope)
            return above / below if below else above and float("nan")

        return Equation(
            {("x", 1): 1}, [("f", 1), ("df", 1)], correction, lambda _, f, df: f"{f} / {df}", self.sign
        )

    def _secant(self) -> Equation:
        def correction(_: float, x: float, f: float, before: float, f_before: float) -> float:
            if self.slope == "first":
                before, f_before = self.problem.initial[0], self.f(x=self.problem.initial[0])
            if f == f_before:  # It has converged, or the chord is level.
                return 0 if abs(x - before) <= 1e-6 * max(1, abs(x)) else float("nan")
            return f * (x - before) / (f - f_before)

        def written(_: float, x: str, f: str, before: str, f_before: str) -> str:
            return f"{f} × ({x} - {before}) / ({f} - {f_before})"

        return Equation(
            {("x", 1): 1}, [("x", 1), ("f", 1), ("x", 2), ("f", 2)], correction, written, self.sign
        )

    def _false_position(self) -> Equation:
        def crossing(_: float, a: float, b: float) -> float:
            return chord(_, a, b, self.f(x=a), self.f(x=b))

        def chord(_: float, a: float, b: float, fa: float, fb: float) -> float:
            return (a * fb - b * fa) / (fb - fa) if fa != fb else a

        def written(_: float, a: str, b: str, fa: str, fb: str) -> str:
            return f"({a} × {fb} - {b} × {fa}) / ({fb} - {fa})"

        if "fa" not in self._names():
            return Equation({}, [("a", 0), ("b", 0)], crossing, slack=1)
        return Equation({}, [(name, 0) for name in ("a", "b", "fa", "fb")], chord, written)

    def _end(self, end: str) -> Equation:
        def kept(_: float, x: float, f: float, a: float, b: float) -> float:
            other = {"a": a, "b": b, "start": min(self.problem.initial)}[self.compared]
            replaces_a = (f * self.f(x=other) > 0) != (self.compared == "b")
            is_replaced = (replaces_a != self.keeps_the_wrong_part) == (end == "a")
            return x if is_replaced or not f else a if end == "a" else b

        return Equation({}, [(name, 1) for name in ("x", "f", "a", "b")], kept, lambda *_: "")

    def _mistakes(self) -> Iterator[_Mistake]:
        for name, title, change, why in calculator_mistakes([self.f]):
            yield name, title, {"f": change(self.f)}, why, self.scheme == "fixed-point"
        if self.scheme in _BRACKETING:
            [other] = set(_BRACKETING) - {self.scheme}
            why = f"You used {_TITLES[other].lower()}, but {_TITLES[self.scheme].lower()} was asked for."
            yield "wrong_scheme", "Another method", {"scheme": other}, why, False
            why = "You kept the wrong part of the bracket. Keep the one at whose ends f has opposite signs."
            yield "wrong_bracket", "The wrong part of the bracket", {"keeps_the_wrong_part": True}, why, True
        if self.scheme in ("newton", "secant"):
            why = "You added the correction to x. It has to be taken off."
            yield "wrong_sign", "The correction added", {"sign": 1}, why, True
        if self.scheme == "newton":
            why = "You divided the derivative by f. The correction is f divided by its derivative."
            yield "inverted", "The correction upside down", {"slope": "inverted"}, why, True
            why = "You kept the derivative from the first estimate. It has to be worked out again at each."
            yield "fixed_slope", "The derivative never updated", {"slope": "first"}, why, False
        if self.scheme == "secant":
            why = (
                "You drew the chord from the first point, as false position may. Use the last two estimates."
            )
            yield "wrong_points", "The chord from an old point", {"slope": "first"}, why, True

    def _warnings(self, recurrence: Recurrence, _: Matrix) -> list[str]:
        first = self.problem.initial
        if self.scheme in _BRACKETING and self.f(x=first[0]) * self.f(x=first[1]) > 0:
            return [f"The bracket has no sign change: f has the same sign at {first[0]:g} and {first[1]:g}."]
        if (limit := limit_of(recurrence)) is None:
            return [f"{_TITLES[self.scheme]} does not converge from problem.initial: it diverges, or cycles."]
        size = max(abs(self.f(x=x)) for x in first)
        if self.problem.f and abs(self.problem.f(x=limit.item(0))) > _NOT_NEAR_ZERO * max(1, size):
            return [f"The estimates tend to {limit[0]:.6g}, which is no root of f."]
        return []
